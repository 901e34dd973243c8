"""How well predictions agree with labels."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from tui_actrec.i18n import N_, _

SPAN, SPAN_PARTS, RUN, PERSON, RANDOM = "span", "span_parts", "run", "person", "random"
SPLITS = (SPAN, RUN, PERSON, RANDOM)  # those that can be asked for
_TITLES = {
    SPAN: N_("labelled spans left out of training"),
    SPAN_PARTS: N_("spans left out of training, or parts of an activity's only span"),
    RUN: N_("whole runs left out of training"),
    PERSON: N_("people left out of training"),
    RANDOM: N_("random windows, as in the MoveIT thesis (optimistic)"),
}


def split_title(split: str) -> str:
    return _(_TITLES[split]) if split in _TITLES else split


@dataclass(frozen=True)
class Scores:
    """Counts of seconds. A share is None where there is nothing to count; unclassifiable counts as wrong."""

    activities: tuple[str, ...]
    # A row per true activity, a column per predicted one, and a last column for unclassifiable.
    confusion: tuple[tuple[int, ...], ...]
    split: str  # how the test data was split off

    def __post_init__(self) -> None:
        size = len(self.activities)
        if len(self.confusion) != size or any(len(row) != size + 1 or min(row) < 0 for row in self.confusion):
            raise ValueError("the confusion matrix does not fit the activities")

    @staticmethod
    def pooled(parts: Sequence["Scores"], order: Iterable[str] = ()) -> "Scores":
        """The sum of several tests. Activities that `order` names come first."""
        present = dict.fromkeys(name for part in parts for name in part.activities)
        names = [name for name in dict.fromkeys((*order, *present)) if name in present]
        counts = [[0] * (len(names) + 1) for _name in names]
        for part in parts:
            places = [names.index(name) for name in part.activities]
            for true, row in zip(places, part.confusion, strict=True):
                for named, count in zip((*places, -1), row, strict=True):
                    counts[true][named] += count
        split = SPAN_PARTS if any(part.split == SPAN_PARTS for part in parts) else parts[0].split
        return Scores(tuple(names), tuple(map(tuple, counts)), split)

    @property
    def total(self) -> int:
        return sum(map(sum, self.confusion))

    def tested(self, activity: str) -> int:
        return sum(self.confusion[self.activities.index(activity)])

    def named(self, activity: str) -> int:
        column = self.activities.index(activity)
        return sum(row[column] for row in self.confusion)

    def right(self, activity: str) -> int:
        index = self.activities.index(activity)
        return self.confusion[index][index]

    def accuracy(self, activity: str) -> float | None:
        """Recall: how much of the activity was found."""
        return _share(self.right(activity), self.tested(activity))

    def reliability(self, activity: str) -> float | None:
        """Precision: how often the answer was right when it named this activity."""
        return _share(self.right(activity), self.named(activity))

    def f1(self, activity: str) -> float | None:
        return _share(2 * self.right(activity), self.tested(activity) + self.named(activity))

    @property
    def overall_accuracy(self) -> float | None:
        return _share(sum(map(self.right, self.activities)), self.total)

    @property
    def mean_accuracy(self) -> float | None:
        return _mean(map(self.accuracy, self._tested_activities))

    @property
    def mean_reliability(self) -> float | None:
        """An activity that was tested but never named counts as 0, so that silence earns nothing."""
        return _mean(map(self.reliability, self._tested_activities))

    @property
    def macro_f1(self) -> float | None:
        return _mean(map(self.f1, self._tested_activities))

    @property
    def kappa(self) -> float | None:
        """Cohen's, with unclassifiable as one more answer."""
        by_chance = sum(self.tested(name) * self.named(name) for name in self.activities)
        return _share(self.total * sum(map(self.right, self.activities)) - by_chance, self.total**2 - by_chance)

    @property
    def unclassifiable_share(self) -> float | None:
        return _share(sum(row[-1] for row in self.confusion), self.total)

    @property
    def _tested_activities(self) -> list[str]:
        return [name for name in self.activities if self.tested(name)]


def _share(part: float, whole: float) -> float | None:
    return part / whole if whole else None


def _mean(shares: Iterable[float | None]) -> float | None:
    values = [share or 0.0 for share in shares]
    return _share(sum(values), len(values))
