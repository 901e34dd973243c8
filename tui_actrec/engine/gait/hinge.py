"""Finding the knee's hinge in each sensor's coordinates, and which way round it bends."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tui_actrec.engine.gait.axes import Axes, main_direction, smoothed
from tui_actrec.engine.gait.motion import Complex, Motion
from tui_actrec.values.arrays import Floats

POSSIBLE_DEG = (-15.0, 160.0)
_LEAST_TURNING = np.radians(15)  # per second
_SMOOTHING_S = 0.06
_TOLERATED_DEG = 0.3  # mean excess over what is possible, beyond that of the best candidate
_CLEARLY_BETTER = 0.7


@dataclass(frozen=True, eq=False)
class Hinge:
    """Flexion is the thigh's rotation about its side axis, less the tibia's about its own."""

    thigh: Axes
    tibia: Axes

    def bend(self, thigh_gravity: Floats, tibia_gravity: Floats) -> Complex:
        """Flexion as the phase. The length falls from 1 to 0 as the hinge turns upright and gravity tells nothing."""
        bend: Complex = _in_plane(self.thigh, thigh_gravity).conj() * _in_plane(self.tibia, tibia_gravity)
        return bend


def degrees_of(bend: Complex) -> Floats:
    """From -105 to 255, which leaves the same room on both sides of what a knee can do."""
    degrees: Floats = np.degrees(np.angle(bend * np.exp(-1j * np.radians(75)))) + 75
    return degrees


def find_hinge(moves: Sequence[tuple[Motion, Motion]], up: Floats, poses: Floats | None = None) -> Hinge | None:
    """From movements of thigh and tibia, and `up` and `poses` as in a Mounting. None if the leg hardly turned."""
    if not moves:
        return None
    turning = [np.concatenate([_calm(move[side].gyro, move[side]) for move in moves], axis=1) for side in (0, 1)]
    thigh, tibia = (Axes(own_up, main_direction(own, own_up)) for own, own_up in zip(turning, up, strict=True))
    if max(np.abs(thigh.side @ turning[0]).max(), np.abs(tibia.side @ turning[1]).max()) < _LEAST_TURNING:
        return None
    gravity = np.concatenate([[one.gravity, other.gravity] for one, other in moves], axis=2)
    gravity = gravity if poses is None else np.concatenate([gravity, poses], axis=2)

    # Either axis may point left or right. First, a knee does not bend forward.
    candidates = [Hinge(one, other) for one in (thigh, thigh.mirrored()) for other in (tibia, tibia.mirrored())]
    excess, flexion = np.array([_anatomy(each.bend(*gravity)) for each in candidates]).T
    possible = excess <= excess.min() + _TOLERATED_DEG
    # Second, both sensors must agree on how the joint itself moves. Last, hip and ankle usually bend with the knee.
    misfit = np.array([_misfit(each, moves) for each in candidates])
    fitting = possible & (_CLEARLY_BETTER * misfit <= misfit[possible].min())
    return candidates[int(np.where(fitting, flexion, -np.inf).argmax())]


def _in_plane(axes: Axes, vectors: Floats) -> Complex:
    projected: Complex = axes.up @ vectors + 1j * (axes.along @ vectors)
    return projected


def _calm(values: Floats, motion: Motion) -> Floats:
    """Without the shaking of muscle and skin."""
    return smoothed(values, round(_SMOOTHING_S * motion.rate_hz))


def _anatomy(bend: Complex) -> tuple[float, float]:
    """The mean excess over the possible angles, and the mean angle."""
    degrees, weight = degrees_of(bend), np.abs(bend) ** 4 + 1e-9
    excess = np.abs(degrees - degrees.clip(*POSSIBLE_DEG))
    return float(np.average(excess, weights=weight)), float(np.average(degrees, weights=weight))


def _misfit(hinge: Hinge, moves: Sequence[tuple[Motion, Motion]]) -> float:
    """How far the joint's acceleration differs between the sensors, wherever on the segments they may sit."""
    terms = [[*_swing(hinge.thigh, thigh), *_swing(hinge.tibia, tibia)] for thigh, tibia in moves]
    thigh_accel, thigh_lever, tibia_accel, tibia_lever = np.concatenate(terms, axis=1)
    levers, difference = np.column_stack([thigh_lever, tibia_lever]), thigh_accel - tibia_accel
    return float(np.mean(np.abs(difference - levers @ np.linalg.lstsq(levers, difference)[0]) ** 2))


def _swing(axes: Axes, motion: Motion) -> tuple[Complex, Complex]:
    """In the plane of the leg, with up as 1: the acceleration, and what each unit of distance adds to it."""
    upright = _in_plane(axes, motion.gravity).conj()
    rate = _calm(axes.side @ motion.gyro, motion)
    lever = 1j * np.gradient(rate) * motion.rate_hz - rate**2
    return _in_plane(axes, _calm(motion.accel, motion)) * upright, lever * upright
