"""Training models, and comparing recipes."""
