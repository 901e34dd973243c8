"""The knee angle."""
