"""Plots, bars and other parts that screens are made of."""
