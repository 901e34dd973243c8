"""How well predictions agree with labels."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Scores:
    activities: tuple[str, ...]
    # A row per true activity, a column per predicted one, and a last column for unclassifiable.
    confusion: tuple[tuple[int, ...], ...]
    split: str  # how the test data was split off
