"""Loggers that changed places: noticing it, deciding about it, and reading each where it really was."""
