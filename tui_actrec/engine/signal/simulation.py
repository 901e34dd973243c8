"""Simulated sensors, for the demo and the tests. The signals are plausible, not real: no accuracy follows from them."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tui_actrec.values.arrays import Floats, Times
from tui_actrec.values.recording import Recording
from tui_actrec.values.span import Span


@dataclass(frozen=True)
class _Movement:
    lean: tuple[float, float, float]  # of trunk, thigh and tibia, in degrees from upright
    steps_per_s: float = 0.0
    bounce_g: float = 0.0
    sharpness: float = 0.0  # how hard the foot lands


_MOVEMENTS = {
    "standing": _Movement((0, 0, 0)),
    "sitting": _Movement((-28, 85, 14)),
    "lying": _Movement((-88, 88, 86)),
    "walking": _Movement((4, 5, -6), 1.85, 0.28, 0.35),
    "walking_slow": _Movement((3, 3, -4), 1.35, 0.17, 0.25),
    "stairs_up": _Movement((14, 28, -16), 1.55, 0.25, 0.05),
    "stairs_down": _Movement((-2, 14, -24), 2.1, 0.42, 0.7),
    "jogging": _Movement((9, 12, -25), 2.7, 0.85, 0.4),
    "sprinting": _Movement((16, 20, -35), 3.5, 1.3, 0.5),
}
_SEGMENT = {"thigh": 1, "tibia": 2, "ankle": 2, "leg": 2}
_NOISE_G = 0.004


def consecutive(start: float, bouts: Sequence[tuple[str, float]]) -> list[Span]:
    """Spans for (activity, seconds) pairs, one straight after the other."""
    edges = (start + np.cumsum([0, *(seconds for _, seconds in bouts)], dtype=float)).tolist()
    return [Span(edges[i], edges[i + 1], activity, "simulated") for i, (activity, _) in enumerate(bouts)]


def simulate(spans: Sequence[Span], position: str, rate_hz: float = 20.0, seed: int = 0) -> Recording:
    """A person, told apart by `seed`, doing the consecutive spans. Upright, x points up, y forward and z sideways."""
    times = spans[0].start + np.arange(int((spans[-1].end - spans[0].start) * rate_hz)) / rate_hz
    person = np.random.default_rng(seed).uniform(0.94, 1.06, 2)
    noise = np.random.default_rng([seed, zlib.crc32(position.encode())])
    accel = noise.normal(0, _NOISE_G, (len(times), 3))
    for index, span in enumerate(spans):
        rows = slice(*np.searchsorted(times, (span.start, span.end)))
        before = _MOVEMENTS[spans[max(index - 1, 0)].activity]
        # The same draws at every position keep the sensors of one body in step.
        body = np.random.default_rng([seed, index])
        accel[rows] += _bout(times[rows] - span.start, _MOVEMENTS[span.activity], before, position, person, body)
    return Recording(times, accel.astype(np.float32))


def _bout(
    elapsed: Times, move: _Movement, before: _Movement, position: str, person: Floats, body: np.random.Generator
) -> Floats:
    segment = _SEGMENT.get(position, 0)
    slow = np.sin(elapsed[:, None] * body.uniform(0.1, 0.9, 3) + body.uniform(0, 6, 3))
    settled = np.clip(elapsed / 1.5, 0, 1)
    lean = before.lean[segment] + (move.lean[segment] - before.lean[segment]) * settled + body.normal(0, 1.5)
    lean = lean + 0.5 * slow[:, 0] + _fidgets(elapsed, body)
    step = 2 * np.pi * move.steps_per_s * person[0] * elapsed + 0.5 * slow[:, 1]
    strength = move.bounce_g * person[1] * (1 + 0.08 * slow[:, 2])
    up = 1 + strength * (np.sin(step) + move.sharpness * (np.sin(2 * step + 0.8) + 0.5 * np.sin(3 * step + 1.9)))
    forward, sideways = 0.5 * strength * np.cos(step + move.sharpness), 0.3 * strength * np.sin(step / 2)
    if segment and move.steps_per_s:
        lean = lean + (14 + 6 * segment) * np.sin(step / 2)
        up = up + segment * strength * np.exp(4 * (np.cos(step / 2 - 1.2) - 1))
        forward = forward + 0.6 * segment * strength * np.cos(step / 2 + 0.4)
    cos, sin = np.cos(np.radians(lean)), np.sin(np.radians(lean))
    return np.column_stack([up * cos - forward * sin, up * sin + forward * cos, sideways])


def _fidgets(elapsed: Times, body: np.random.Generator) -> Floats:
    """Nobody keeps quite still: a small shift, in degrees, about once a minute."""
    period = body.uniform(45, 80)
    since = elapsed % period - period / 2
    shift: Floats = 4 * np.exp(-(since**2)) * np.sin(5 * since)
    return shift


def knocked(recording: Recording, instant: float) -> Recording:
    """With three sharp knocks, as when two loggers are tapped together."""
    since = recording.times[:, None] - (instant + np.array([0.0, 1.1, 2.7]))
    pulses = np.exp(-((np.clip(since, -1, 1) / 0.06) ** 2)) @ np.array([3.0, 2.2, 2.6])
    return Recording(recording.times, (recording.accel + pulses[:, None] * [1.0, 0.5, 0.4]).astype(np.float32))


def taken_off(recording: Recording, start: float, end: float) -> Recording:
    """Lying on a table from `start` to `end`."""
    rows, accel = slice(*np.searchsorted(recording.times, (start, end))), recording.accel.copy()
    accel[rows] = np.random.default_rng(0).normal((0.05, -0.1, 0.99), _NOISE_G, accel[rows].shape)
    return Recording(recording.times, accel)
