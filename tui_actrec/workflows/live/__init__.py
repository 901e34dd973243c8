"""Live mode: recording, marking and classifying as it happens."""

__all__ = ["limits", "recovery", "session", "words"]
