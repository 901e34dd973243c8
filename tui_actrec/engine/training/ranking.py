"""How much a feature tells about the activity, measured after cutting its values into bins."""

import math

import numpy as np

from tui_actrec.values.arrays import Floats, Ints


def entropy(counts: Ints) -> Floats:
    """In bits, along the last axis."""
    shares = counts / np.maximum(counts.sum(axis=-1, keepdims=True), 1)
    bits: Floats = -(shares * np.log2(np.where(shares > 0, shares, 1))).sum(axis=-1)
    return bits


def binned(features: Floats, labels: Ints) -> Ints:
    """Each value's bin, by Fayyad and Irani: cut where it tells most, for as long as a cut pays for describing it."""
    one_hot = labels[:, None] == np.unique(labels)
    bins = np.empty(features.shape, np.intp)
    for index, column in enumerate(features.T):
        order = np.argsort(column, kind="stable")
        below = np.vstack([np.zeros(one_hot.shape[1], int), one_hot[order].cumsum(axis=0)])
        values = column[order]
        steps = np.flatnonzero(values[1:] > values[:-1]) + 1
        cuts, open_ranges = [], [(0, len(values))]
        while open_ranges:
            low, high = open_ranges.pop()
            if cut := _best_cut(below, steps[(steps > low) & (steps < high)], low, high):
                cuts.append(values[cut])
                open_ranges += [(low, cut), (cut, high)]
        bins[:, index] = np.searchsorted(sorted(cuts), column, side="right")
    return bins


def _best_cut(below: Ints, candidates: Ints, low: int, high: int) -> int | None:
    whole, size = below[high] - below[low], high - low
    if not len(candidates) or np.count_nonzero(whole) < 2:
        return None
    left = below[candidates] - below[low]
    remaining = ((candidates - low) * entropy(left) + (high - candidates) * entropy(whole - left)) / size
    best = int(remaining.argmin())
    parts = np.array([whole, left[best], whole - left[best]])
    bits, classes = entropy(parts), np.count_nonzero(parts, axis=1)
    cost = math.log2(size - 1) + math.log2(3 ** int(classes[0]) - 2) - (classes * bits) @ (1, -1, -1)
    return int(candidates[best]) if bits[0] - remaining[best] > cost / size else None


def shared_bits(first: Ints, second: Ints) -> tuple[float, float, float]:
    """The mutual information of two columns of small whole numbers, and the entropy of each."""
    together = first * (second.max() + 1) + second
    own, other, joint = (float(entropy(np.bincount(column))) for column in (first, second, together))
    return max(own + other - joint, 0.0), own, other


def gains(bins: Ints, labels: Ints) -> list[tuple[float, float]]:
    """The information gain and the gain ratio of each column."""
    shared = (shared_bits(column, labels) for column in bins.T)
    return [(gain, gain / own if own else 0.0) for gain, own, _labels in shared]
