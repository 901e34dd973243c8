"""Labelling a subject's signal, and the study's activities."""

__all__ = ["importing"]
