"""Whether each sensor was worn, for how long, and in its own place or another's."""

__all__ = ["compliance", "episodes", "plausibility", "swap_words", "swaps"]
