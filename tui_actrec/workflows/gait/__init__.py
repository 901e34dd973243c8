"""Steps and the knee angle."""

__all__ = ["knee_view"]
