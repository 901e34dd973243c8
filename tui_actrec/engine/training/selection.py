"""Choosing the features that a classifier gets."""

import heapq
import math
from collections.abc import Callable, Iterable
from functools import cache
from itertools import combinations

import numpy as np

from tui_actrec.engine.training.discriminant import IMAGINED_PER_ACTIVITY, discriminants
from tui_actrec.engine.training.ranking import binned, shared_bits
from tui_actrec.values.arrays import Floats, Ints

Subset = frozenset[int]
Merit = Callable[[Subset], float]

_PATIENCE = 5
_NOTICEABLE = 1e-5
_FOLDS = 3


def best_first(merit: Merit, count: int) -> Subset:
    """Always add a feature to the best subset not yet tried, until five in a row have brought nothing."""
    best, best_merit, stale = Subset(), -math.inf, 0
    waiting: list[tuple[float, list[int]]] = [(0.0, [])]
    seen = {best}
    while waiting and stale < _PATIENCE:
        subset, stale = Subset(heapq.heappop(waiting)[1]), stale + 1
        for larger in (subset | {column} for column in range(count)):
            if larger not in seen:
                seen.add(larger)
                value = merit(larger)
                heapq.heappush(waiting, (-value, sorted(larger)))
                if value > best_merit + _NOTICEABLE:
                    best, best_merit, stale = larger, value, 0
    return best


def by_correlation(features: Floats, labels: Ints) -> Iterable[int]:
    """Hall's method: features that go with the activity and not with each other."""
    columns = [*binned(features, labels).T, labels]
    label = len(columns) - 1

    @cache
    def correlation(first: int, second: int) -> float:
        shared, own, other = shared_bits(columns[first], columns[second])
        return 2 * shared / (own + other) if own + other else 0.0

    def merit(subset: Subset) -> float:
        ordered = sorted(subset)
        among = sum(correlation(*pair) for pair in combinations(ordered, 2))
        return sum(correlation(column, label) for column in ordered) / math.sqrt(len(subset) + 2 * among)

    chosen = set(best_first(merit, label))
    # His last step takes in what tells only a few activities apart, unless a chosen feature says the same.
    for column in sorted(range(label), key=lambda column: -correlation(column, label)):
        if all(correlation(*sorted((column, other))) < correlation(column, label) for other in chosen):
            chosen.add(column)
    return chosen


def by_consistency(features: Floats, labels: Ints) -> Iterable[int]:
    """Liu and Setiono's measure: few examples agree in all these features and differ in their activity."""
    bins, classes = binned(features, labels), int(labels.max()) + 1

    @cache
    def groups(columns: tuple[int, ...]) -> Ints:
        together = bins[:, columns[0]] + (groups(columns[1:]) * len(bins) if columns[1:] else 0)
        numbers: Ints = np.unique(together, return_inverse=True)[1]
        return numbers

    def merit(subset: Subset) -> float:
        group = groups(tuple(sorted(subset)))
        table = np.bincount(group * classes + labels, minlength=(group.max() + 1) * classes).reshape(-1, classes)
        return float(table.max(axis=1).sum() / len(labels))

    return best_first(merit, bins.shape[1])


def forward_backward(features: Floats, labels: Ints) -> Iterable[int]:
    """Add the feature that helps most, drop any that has become a hindrance, and repeat while that helps."""
    merit, count = cache(_held_out_merit(features, labels)), features.shape[1]
    chosen, reached = Subset(), -math.inf

    def improved(candidates: list[Subset]) -> bool:
        nonlocal chosen, reached
        best = max(candidates, key=merit, default=None)
        if best is None or merit(best) <= reached + _NOTICEABLE:
            return False
        chosen, reached = best, merit(best)
        return True

    while improved([chosen | {column} for column in range(count) if column not in chosen]):
        while len(chosen) > 2 and improved([chosen - {column} for column in sorted(chosen)]):
            pass
    return chosen


def _held_out_merit(features: Floats, labels: Ints) -> Merit:
    """The mean probability that LDA and naive Bayes give the true activity, on each third of its examples in turn.

    It is asked hundreds of times, which scikit-learn's checks would make last seconds.
    """
    standard = (features - features.mean(axis=0)) / np.maximum(features.std(axis=0), 1e-9)
    fold = np.empty(len(labels), int)
    for rows in (np.flatnonzero(labels == label) for label in np.unique(labels)):
        fold[rows] = np.arange(len(rows)) * _FOLDS // len(rows) if len(rows) > 1 else _FOLDS

    def merit(subset: Subset) -> float:
        found, columns = 0.0, standard[:, sorted(subset)]
        for turn in range(_FOLDS):
            known, members = columns[fold != turn], labels[fold != turn] == np.unique(labels)[:, None]
            projection, sizes = discriminants(known, labels[fold != turn]), members.sum(axis=1, keepdims=True)
            known, tested = known @ projection, columns[fold == turn] @ projection
            mean = members @ known / sizes
            precision = 1 / (members @ known**2 / sizes - mean**2 + IMAGINED_PER_ACTIVITY / sizes)
            distance = tested**2 @ precision.T - 2 * tested @ (mean * precision).T + (mean**2 * precision).sum(axis=1)
            likelihood = np.log(sizes.T) + 0.5 * (np.log(precision).sum(axis=1) - distance)
            odds = np.exp(likelihood - likelihood.max(axis=1, keepdims=True))
            found += (odds[np.arange(len(odds)), labels[fold == turn]] / odds.sum(axis=1)).sum()
        return found / len(labels)

    return merit


SELECTIONS: dict[str, Callable[[Floats, Ints], Iterable[int]]] = {
    "correlation": by_correlation,
    "consistency": by_consistency,
    "forward-backward": forward_backward,
    "none": lambda features, _labels: range(features.shape[1]),
}
