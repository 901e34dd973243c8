"""Wear time, and sensors that changed places."""
