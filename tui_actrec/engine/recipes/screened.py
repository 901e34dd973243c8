"""The real-time thesis: 25 features of short windows, screened by feature selection, and a choice of classifiers."""

from dataclasses import dataclass

import numpy as np

from tui_actrec.engine.recipes import features
from tui_actrec.engine.recipes.experts import Experts, Overlap, WindowSeconds, parameters_of
from tui_actrec.engine.recipes.windows import WindowClassifier, WindowGrid
from tui_actrec.values.arrays import Floats, Ints
from tui_actrec.values.model import Model

RATE_HZ = 50
KINDS = ("all",)
FEATURES = (
    *features.per_axis("mean", "variance"),
    *(f"{name}_{pair}" for name in ("correlation", "covariance") for pair in features.PAIRS),
    "magnitude_area",
    "magnitude_mean",
    "magnitude_variance",
    *features.per_axis("energy", "entropy", "dominant_hz"),
    "mean_energy",
)


@dataclass(frozen=True)
class Parameters:
    window_s: WindowSeconds
    overlap: Overlap

    @property
    def grid(self) -> WindowGrid:
        return WindowGrid.of(RATE_HZ, self.window_s, self.overlap)


def describe(windows: Floats) -> tuple[Floats, Ints]:
    """A row of FEATURES for each of (3, windows, samples). As in the thesis, gravity stays in the spectrum."""
    length = windows.shape[-1]
    taper = np.hamming(length)
    density = features.power_spectrum(windows * taper) / (RATE_HZ * taper @ taper)
    density[..., 1 : (length + 1) // 2] *= 2  # one side stands for both, except at 0 Hz and at half the rate
    energy, magnitude = density.sum(axis=-1), features.magnitude(windows)
    variance, covariance, correlation = features.covariances(windows)
    rows = [
        windows.mean(axis=-1),
        variance,
        correlation,
        covariance,
        features.magnitude_area(windows),
        magnitude.mean(axis=-1),
        magnitude.var(axis=-1, ddof=1),
        energy,
        features.spectral_entropy(density),
        density.argmax(axis=-1) * RATE_HZ / length,
        energy.mean(axis=0),
    ]
    return np.vstack(rows).T, np.zeros(windows.shape[1], np.intp)


class Classifier(WindowClassifier):
    def __init__(self, model: Model) -> None:
        super().__init__(parameters_of(model, Parameters).grid, describe, Experts(model, FEATURES, KINDS))
