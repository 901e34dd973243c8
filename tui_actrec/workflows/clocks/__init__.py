"""Matching the clocks of a subject's sensors, from their signals or by hand."""

__all__ = ["check", "edits", "elsewhere", "status", "synchronisation", "words"]
