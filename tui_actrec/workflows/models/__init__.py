"""Training models, testing them, and telling whether one fits a subject."""
