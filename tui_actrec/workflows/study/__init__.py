"""The study as a whole: making and opening it, its settings, its state, and checking it."""
