"""Unbroken stillness, in pieces of up to ten seconds. How a posture sways shows only over a longer time.

Stored models depend on these numbers: a change here is a new version of the recipe.
"""

from dataclasses import dataclass

import numpy as np

from tui_actrec.engine.recipes.standard.observation import Overview
from tui_actrec.engine.signal.masks import runs
from tui_actrec.values.arrays import Floats, Ints

PIECE_S = 10
REACH_S = 120  # a piece depends on nothing further away
EDGE_REACH_S = 75
_NEIGHBOURS = 9  # pieces on either side
_NOTICEABLE_STEP_G = 0.015  # a larger one counts no more than this
_FLOORS_G = 0.01, 0.002  # within and between seconds; below these, loggers differ more than people
_AXIS_PAIRS = np.array([(0, 0), (1, 1), (2, 2), (0, 1), (0, 2), (1, 2)])
_SYMMETRIC = np.array([[0, 3, 4], [3, 1, 5], [4, 5, 2]])


@dataclass(frozen=True, eq=False)
class Rests:
    """One row for each piece. All but `gravity` describe the stillness around it as well."""

    firsts: Ints  # the piece's first second
    lengths: Ints
    surroundings: Ints  # seconds
    begins: Ints  # the rest around the piece, as far as EDGE_REACH_S
    ends: Ints
    gravity: Floats  # (n, 3)
    unrest: Floats  # (n, 3): the logarithms of the spread within and between seconds, and the vertical share
    sway: Floats  # (n, 3, 3): in which directions the small shifts go; its trace is 1

    @property
    def unrest_and_length(self) -> Floats:
        return np.column_stack([self.unrest, np.log(self.ends - self.begins, dtype=np.float32)])


def rests_in(seen: Overview) -> Rests:
    rows = np.flatnonzero(seen.still)
    new_rest = np.diff(rows, prepend=-2) > 1
    cuts = np.flatnonzero(new_rest | ((rows + seen.start) % PIECE_S == 0))
    firsts, lengths = rows[cuts], np.diff(cuts, append=len(rows))
    sums = np.add.reduceat(_terms(seen) * seen.still, firsts, axis=1).T
    count, within, between, vertical, *products = _pooled(np.column_stack([lengths, sums[:, 3:]]), new_rest[cuts]).T
    # With few shifts to go by, all directions are about equally likely.
    sway = np.array(products).T[:, _SYMMETRIC] + 0.1 * np.eye(3, dtype=np.float32)
    sway /= np.einsum("nii->n", sway)[:, None, None]
    unrest = np.column_stack([within, between, vertical]) / count[:, None]
    gravity = sums[:, :3] / lengths[:, None].astype(np.float32)
    rest = np.cumsum(new_rest[cuts]) - 1
    begins, ends = (edges[rest] for edges in runs(seen.still))
    edges = np.maximum(begins, firsts - EDGE_REACH_S), np.minimum(ends, firsts + lengths + EDGE_REACH_S)
    start = seen.start
    return Rests(
        firsts + start, lengths, count.astype(np.int64), edges[0] + start, edges[1] + start, gravity, unrest, sway
    )


def _terms(seen: Overview) -> Floats:
    """What each second adds to its piece."""
    terms = np.empty((12, len(seen.still)), np.float32)
    jump = np.square(seen.step).sum(axis=0)
    direction = seen.step / np.sqrt(jump + _NOTICEABLE_STEP_G**2)
    terms[:3] = seen.mean
    terms[3] = np.log(np.sqrt(seen.variance) + _FLOORS_G[0])
    terms[4] = np.log(np.sqrt(jump / 2) + _FLOORS_G[1])
    terms[5] = np.minimum((seen.vertical_variance + 1e-6) / (seen.variance + 3e-6), 1)
    terms[6:] = direction[_AXIS_PAIRS[:, 0]] * direction[_AXIS_PAIRS[:, 1]]
    return terms


def _pooled(sums: Floats, new_rest: np.ndarray) -> Floats:
    """Each row added to its neighbours in the same rest."""
    index, starts = np.arange(len(sums)), np.flatnonzero(new_rest)
    rest = np.cumsum(new_rest) - 1
    low = np.maximum(starts[rest], index - _NEIGHBOURS)
    high = np.minimum(np.append(starts[1:], len(sums))[rest], index + _NEIGHBOURS + 1)
    # Whole numbers add up exactly, wherever the running total began.
    totals = np.zeros((len(sums) + 1, sums.shape[1]), np.int64)
    np.cumsum(np.rint(sums * 2.0**24).astype(np.int64), axis=0, out=totals[1:])
    pooled: Floats = ((totals[high] - totals[low]) / 2.0**24).astype(np.float32)
    return pooled
