"""Copies of examples, as another day, person or logger might have produced them."""

import numpy as np
from scipy.spatial.transform import Rotation

from tui_actrec.engine.recipes.standard.movement import RATE_HZ
from tui_actrec.engine.recipes.standard.posture import LEAN_COLUMNS
from tui_actrec.engine.training.standard.examples import STRETCH
from tui_actrec.values.arrays import Floats, Ints, Mask

_STRENGTH_SD, _DISTORTION_SD = 0.15, 0.12
_TILT_SD_STILL_DEG, _TILT_SD_MOVING_DEG, _HEADING_SD_DEG = 3.0, 1.3, 12.0
_LOST_HEADING, _ROLLED_OVER = 0.03, 0.1  # shares of the copies
_UNREST_SD = (0.15, 0.2, 0.035)
_SWAY_SD = 0.15
_FIDGET_SD_G, _FIDGET_CUTOFF_HZ = (0.03, 0.13), (0.3, 5.0)
_PEOPLE_TO_TRUST_SWAY = 3


def drawn(weights: Floats, count: int, random: np.random.Generator) -> Ints:
    """Rows, each about as often as its weight says."""
    totals = np.cumsum(weights)
    rows: Ints = np.searchsorted(totals, (np.arange(count) + random.uniform(0.01, 0.99)) / count * totals[-1])
    return rows


def varied_windows(windows: Floats, samples: int, random: np.random.Generator) -> Floats:
    """Faster or slower, stronger or weaker, and a little distorted."""
    count, _axes, wide = windows.shape
    pace = STRETCH ** random.triangular(-1, 0, 1, (count, 1, 1))
    places = ((np.arange(samples) - (samples - 1) / 2) * pace + (wide - 1) / 2).clip(0, wide - 1.001)
    left = places.astype(np.intp)
    part = (places - left).astype(np.float32)
    paced = np.take_along_axis(windows, left, 2) * (1 - part) + np.take_along_axis(windows, left + 1, 2) * part
    gravity = paced.mean(axis=2, keepdims=True)
    distortion = np.eye(3) + random.normal(0, _DISTORTION_SD, (count, 3, 3))
    distortion *= random.lognormal(0, _STRENGTH_SD, (count, 1, 1))
    result: Floats = gravity + distortion.astype(np.float32) @ (paced - gravity)
    return result


def fidgets(gravity: Floats, samples: int, random: np.random.Generator) -> Floats:
    """Windows of slight, irregular movement in a posture. People hold still on a course, but not in daily life."""
    count = len(gravity)
    frequencies = np.fft.rfftfreq(2 * samples, 1 / RATE_HZ)
    low, high = np.log(_FIDGET_CUTOFF_HZ)
    gains = 1 / (1 + (frequencies / np.exp(random.uniform(low, high, (count, 1, 1)))) ** 1.5)
    noise = np.fft.irfft(np.fft.rfft(random.normal(size=(count, 3, 2 * samples))) * gains)[..., :samples]
    since = np.linspace(0, 1, samples) - random.random((count, 1, 1))
    noise *= np.exp(-((since / random.uniform(0.1, 1, (count, 1, 1))) ** 2)) * random.lognormal(0, 0.4, (count, 3, 1))
    noise *= random.uniform(*_FIDGET_SD_G, (count, 1, 1)) / np.sqrt(noise.var(axis=2).sum(axis=1))[:, None, None]
    result: Floats = (gravity[:, :, None] + noise + random.normal(0, 0.003, noise.shape)).astype(np.float32)
    return result


def varied_axes(axes: Floats, moving: Mask, lying: Mask, random: np.random.Generator) -> Floats:
    """A little off. Now and then the heading is wrong altogether, and people also lie on their side or front."""
    angles = random.normal(0, np.where(moving, _TILT_SD_MOVING_DEG, _TILT_SD_STILL_DEG)[:, None], (len(axes), 3))
    angles[:, 0] = random.normal(0, _HEADING_SD_DEG, len(axes))
    anyhow = random.random(len(axes)) < np.where(lying, _ROLLED_OVER, _LOST_HEADING)
    angles[anyhow, 0] = random.uniform(-180, 180, anyhow.sum())
    result: Floats = Rotation.from_rotvec(angles, degrees=True).as_matrix().astype(np.float32) @ axes
    return result


def varied_unrest(unrest: Floats, random: np.random.Generator) -> Floats:
    return unrest + random.normal(0, _UNREST_SD, unrest.shape).astype(np.float32)


def varied_sway(sway: Floats, random: np.random.Generator) -> Floats:
    distortion = (np.eye(3) + random.normal(0, _SWAY_SD, sway.shape)).astype(np.float32)
    varied = distortion @ sway @ distortion.transpose(0, 2, 1)
    result: Floats = varied / np.einsum("nii->n", varied)[:, None, None]
    return result


def with_mixed_up_sway(features: Floats, people: int, random: np.random.Generator) -> Floats:
    """With few people, how a posture sways is mostly chance, so most rows of still features get another row's."""
    mixed = random.random(len(features)) < _PEOPLE_TO_TRUST_SWAY / (_PEOPLE_TO_TRUST_SWAY + people)
    result = features.copy()
    result[mixed, LEAN_COLUMNS:] = features[random.integers(len(features), size=mixed.sum()), LEAN_COLUMNS:]
    return result
