"""A subject's results by second, day and phase, and the exports."""

__all__ = ["loader"]
