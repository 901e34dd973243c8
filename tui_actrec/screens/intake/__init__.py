"""Importing recordings, and looking over those that a subject has."""
