"""How a sensor sits on a segment of the leg."""

from dataclasses import dataclass

import numpy as np

from tui_actrec.values.arrays import Floats


def unit(vectors: Floats) -> Floats:
    """Along the first axis."""
    result: Floats = vectors / np.maximum(np.sqrt(np.einsum("a...,a...->...", vectors, vectors)), 1e-9)
    return result


def main_direction(vectors: Floats, up: Floats) -> Floats:
    """The direction across `up` in which (3, n) vectors are largest. Its sign is arbitrary."""
    first = unit(np.cross(up, np.eye(3)[np.abs(up).argmin()]))
    plane = np.array([first, np.cross(up, first)])
    level = plane @ vectors
    direction: Floats = np.linalg.eigh(level @ level.T)[1][:, -1] @ plane
    return direction


@dataclass(frozen=True, eq=False)
class Axes:
    """Unit vectors in the sensor's coordinates."""

    up: Floats  # while standing
    side: Floats  # along the knee's hinge, to the left or to the right

    @property
    def along(self) -> Floats:
        """Forward or backward."""
        return np.cross(self.side, self.up)

    def mirrored(self) -> "Axes":
        return Axes(self.up, -self.side)


def smoothed(values: Floats, width: int) -> Floats:
    """Three moving means of about `width` samples along the last axis, with zeros beyond the ends."""
    half = width // 2
    for _pass in range(3):
        padded = np.pad(values, [(0, 0)] * (values.ndim - 1) + [(half + 1, half)])
        sums = np.cumsum(padded, axis=-1, dtype=np.float64)
        values = (sums[..., 2 * half + 1 :] - sums[..., : -2 * half - 1]) / (2 * half + 1)
    return values
