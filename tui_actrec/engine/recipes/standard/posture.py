"""Features in the body's own axes: up, forward and sideways, as in walking.

Stored models depend on these numbers: a change here is a new version of the recipe.
"""

import numpy as np

from tui_actrec.engine.recipes.standard.movement import GAIT, Movement, unit
from tui_actrec.values.arrays import Floats

LEAN_COLUMNS, MOVING_COLUMNS = 5, 103


def still_features(gravity: Floats, unrest: Floats, sway: Floats, axes: Floats) -> Floats:
    """For the fields of Rests, and axes of (n, 3, 3). The first column is the angle to upright."""
    return np.column_stack([*_lean(gravity, axes), unrest, np.einsum("nij,nij->ni", axes @ sway, axes)])


def moving_features(movement: Movement, axes: Floats) -> Floats:
    ahead = np.einsum("nki,ni->nk", movement.pointers, axes[:, 1])
    _up, forward, sideways = np.einsum("nij,nj->in", axes, movement.sway)
    lean = _lean(movement.gravity, axes)
    return np.column_stack([movement.shape, *lean, ahead, forward * forward - sideways * sideways])


def gait_features(movement: Movement, usual: Floats) -> Floats:
    """How a movement differs from the person's usual walk. People differ more than stairs differ from level ground."""
    differences: Floats = np.nan_to_num(movement.shape[:, GAIT] - usual.astype(np.float32))
    return differences / (0.3 + np.abs(differences))


def _lean(gravity: Floats, axes: Floats) -> list[Floats]:
    """Near upright, where a few degrees matter, the scale is finer."""
    up, forward, sideways = np.einsum("nij,nj->in", axes, unit(gravity))
    level = np.sqrt(forward * forward + sideways * sideways)
    angle = np.arctan2(level, up)
    fine = 1 / (level + 0.25)
    return [angle, np.log(angle + 0.1), np.abs(sideways), forward * fine, sideways * fine]
