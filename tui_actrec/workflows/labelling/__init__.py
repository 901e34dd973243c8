"""Saying what a subject did: by hand, from a file, from a course template or from a model's suggestions."""

__all__ = ["label_files", "label_plan", "label_words", "places"]
