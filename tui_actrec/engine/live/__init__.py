"""Classifying a signal that is still arriving."""
