"""Two simulated sensors on one body, the second with a clock of its own."""

from dataclasses import replace

import numpy as np

from tests.support.studies import START
from tui_actrec.engine.signal.simulation import consecutive, simulate


def daily_life(seconds, seed=0):
    """Rests and walks of random lengths."""
    rng, bouts = np.random.default_rng(seed), []
    while sum(length for _activity, length in bouts) < seconds:
        bouts.append((str(rng.choice(["sitting", "standing"])), int(rng.integers(20, 120))))
        bouts.append((str(rng.choice(["walking", "stairs_up", "walking_slow"])), int(rng.integers(15, 70))))
    return bouts


def body(bouts, seed=0, start=START):
    spans = consecutive(start, bouts)
    return simulate(spans, "hip", 20.2, seed), simulate(spans, "tibia", 19.7, seed)


def ahead(recording, offset_s, drift_ppm=0.0):
    times = recording.times
    return replace(recording, times=times + offset_s + (times - times[0]) * drift_ppm * 1e-6)
