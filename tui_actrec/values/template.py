"""A course: activities in a fixed order, with their usual times."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Station:
    activity: str
    start_s: float
    length_s: float
    movement_g: float | None = None  # the usual SD of the magnitude, if the template comes from a labelled run

    @property
    def end_s(self) -> float:
        return self.start_s + self.length_s


DEFAULT_COURSE = (
    Station("standing", 0, 30),
    Station("stairs_up", 30, 90),
    Station("stairs_down", 150, 90),
    Station("walking", 300, 90),
    Station("walking", 420, 90),
    Station("jogging", 570, 30),
    Station("walking_slow", 690, 30),
    Station("sitting", 780, 30),
    Station("lying", 840, 30),
)


def stopwatch(seconds: float) -> str:
    """Minutes and seconds, such as 2:05."""
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes}:{rest:02}"
