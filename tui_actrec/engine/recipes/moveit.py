"""The MoveIT thesis: the spread of a window decides whether the static or the dynamic network judges it."""

from dataclasses import dataclass
from typing import Annotated

import msgspec
import numpy as np

from tui_actrec.engine.recipes import features
from tui_actrec.engine.recipes.experts import Experts, Overlap, WindowSeconds, parameters_of
from tui_actrec.engine.recipes.windows import WindowClassifier, WindowGrid
from tui_actrec.values.arrays import Floats, Ints
from tui_actrec.values.model import Model

RATE_HZ = 20
KINDS = ("static", "dynamic")
STATIC_FEATURES = features.per_axis("mean", "sd", "max_abs")
FEATURES = (
    *STATIC_FEATURES,
    *features.per_axis("peak1_power", "peak2_power", "peak3_power", "peak1_hz", "peak2_hz", "peak3_hz"),
    *features.per_axis("entropy", "ar1", "ar2", "ar3"),
    "magnitude_area",
)


@dataclass(frozen=True)
class Parameters:
    window_s: WindowSeconds
    overlap: Overlap
    dynamic_sd_g: Annotated[float, msgspec.Meta(gt=0, le=2)]

    @property
    def grid(self) -> WindowGrid:
        return WindowGrid.of(RATE_HZ, self.window_s, self.overlap)

    def describe(self, windows: Floats) -> tuple[Floats, Ints]:
        dynamic = features.magnitude(windows).std(axis=-1, ddof=1) >= self.dynamic_sd_g
        return window_features(windows), dynamic.astype(np.intp)


def window_features(windows: Floats) -> Floats:
    """A row of FEATURES for each of (3, windows, samples)."""
    length = windows.shape[-1]
    power = features.power_spectrum(windows)[..., 1:] * (2 / length) ** 2  # without 0 Hz, which is gravity
    heights, places = features.highest_peaks(power, 3)
    return np.vstack(
        [
            windows.mean(axis=-1),
            windows.std(axis=-1, ddof=1),
            np.abs(windows).max(axis=-1),
            *heights,
            *((places + 1) * RATE_HZ / length),
            features.spectral_entropy(power),
            *features.burg(windows, 3),
            features.magnitude_area(windows),
        ]
    ).T


class Classifier(WindowClassifier):
    def __init__(self, model: Model) -> None:
        parameters = parameters_of(model, Parameters)
        super().__init__(parameters.grid, parameters.describe, Experts(model, FEATURES, KINDS))
