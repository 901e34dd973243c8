"""Each feature against a computation that shares no code with it."""

import numpy as np
import pytest
from scipy import signal, stats

from tui_actrec.engine.recipes import features, moveit, periodic, screened
from tui_actrec.engine.recipes.periodic_signal import Segments


def movement(samples, rate_hz, windows=4):
    rng, times = np.random.default_rng(1), np.arange(samples) / rate_hz
    tones = np.sin(2 * np.pi * rng.uniform(0.7, 4, (3, windows, 1)) * times)
    return rng.uniform(-0.6, 0.6, (3, windows, 1)) + 0.7 * tones + rng.normal(0, 0.1, (3, windows, samples))


def burg_by_definition(values, order):
    """Each step recomputes the prediction errors from the filter so far, instead of updating them."""
    taps = np.array([1.0])
    for _step in range(order):
        taps = np.r_[taps, 0]
        forward, backward = np.convolve(values, taps, "valid"), np.convolve(values, taps[::-1], "valid")
        taps = taps - 2 * (forward @ backward) / (forward @ forward + backward @ backward) * taps[::-1]
    return taps[1:]


def peak_amplitude_by_definition(values):
    sign = np.sign(max(values, key=abs))
    heights = list(values * sign)
    for step in range(16):
        passed = [i for i, height in enumerate(heights) if height >= max(heights) * (1 - 0.02 * step)]
        peaks = [i for i in passed if not any(abs(i - j) <= 10 and (heights[j], -j) > (heights[i], -i) for j in passed)]
        if len(peaks) >= 3:
            return sign * np.mean([heights[i] for i in peaks])
    return sign


def test_burg_finds_the_coefficients_of_a_known_process():
    process = signal.lfilter([1], [1, -1.2, 0.7, -0.2], np.random.default_rng(0).normal(size=50_000))
    assert features.burg(process, 3) == pytest.approx([-1.2, 0.7, -0.2], abs=0.02)


def test_moveit():
    windows = movement(120, 20)
    for row, window in zip(moveit.window_features(windows), windows.transpose(1, 0, 2), strict=True):
        wanted = {"magnitude_area": sum(abs(value) for value in window.flat) / 120}
        for axis, values in zip("xyz", window, strict=True):
            power = np.array(
                [abs(values @ np.exp(-2j * np.pi * k * np.arange(120) / 120) / 60) ** 2 for k in range(61)]
            )
            peaks = sorted(signal.find_peaks(power[1:])[0] + 1, key=lambda k, power=power: -power[k])
            own = {"mean": values.mean(), "sd": stats.tstd(values), "max_abs": max(abs(values))}
            own["entropy"] = stats.entropy(power[1:], base=60)
            for rank, coefficient in enumerate(burg_by_definition(values, 3), 1):
                peak = peaks[rank - 1]
                own |= {f"ar{rank}": coefficient, f"peak{rank}_power": power[peak], f"peak{rank}_hz": peak / 6}
            wanted |= {f"{name}_{axis}": value for name, value in own.items()}
        assert dict(zip(moveit.FEATURES, row, strict=True)) == pytest.approx(wanted)


def test_moveit_calls_a_window_dynamic_from_a_tenth_of_a_g():
    windows = np.zeros((3, 2, 120))
    windows[1] = 1 + np.array([[0.098], [0.102]]) * np.tile([1, -1], 60)
    assert moveit.Parameters(6, 0.5, 0.1).describe(windows)[1].tolist() == [0, 1]


@pytest.mark.parametrize("samples", [100, 75])
def test_screened(samples):
    windows = movement(samples, 50)
    for row, window in zip(screened.describe(windows)[0], windows.transpose(1, 0, 2), strict=True):
        hertz, density = signal.periodogram(window, 50, signal.windows.hamming(samples), detrend=False)
        magnitude = np.linalg.norm(window, axis=0)
        wanted = {
            "magnitude_area": np.linalg.norm(window, 1, axis=0).mean(),
            "magnitude_mean": magnitude.mean(),
            "magnitude_variance": stats.tvar(magnitude),
            "mean_energy": density.sum() / 3,
        }
        for axis, values, own in zip("xyz", window, density, strict=True):
            wanted |= {f"mean_{axis}": values.mean(), f"variance_{axis}": stats.tvar(values)}
            wanted |= {f"energy_{axis}": own.sum(), f"entropy_{axis}": stats.entropy(own, base=len(own))}
            wanted[f"dominant_hz_{axis}"] = hertz[own.argmax()]
        for pair, place in {"xy": (0, 1), "xz": (0, 2), "yz": (1, 2)}.items():
            wanted |= {f"covariance_{pair}": np.cov(window)[place], f"correlation_{pair}": np.corrcoef(window)[place]}
        assert len(wanted) == 25
        assert dict(zip(screened.FEATURES, row, strict=True)) == pytest.approx(wanted)


def test_periodic():
    values = movement(2500, 25, 1)[:, 0]
    starts, ends = np.array([0, 80, 160, 700, 1900]), np.array([80, 160, 700, 780, 2500])
    found = periodic.SegmentedSignal(0, values, Segments(starts, ends, np.array([0, 0, 1, 0, 1], bool)))
    shares = [1 / 4, 1 / 4, 1 / 4, 1 / 4, 1]  # the last segment has no neighbour within 30 s
    for row, start, end, share in zip(found.describe(starts, ends), starts, ends, shares, strict=True):
        window = values[:, start:end]
        wanted = {"magnitude_area": abs(window).sum() / (end - start), "periodic_share": share}
        wanted["tilt"] = np.mean([np.degrees(np.arccos(min(max(z, -1), 1))) for z in window[2]])
        for axis, own in zip("xyz", window, strict=True):
            wanted |= {f"ar{rank}_{axis}": value for rank, value in enumerate(burg_by_definition(own, 3), 1)}
            wanted[f"peak_amplitude_{axis}"] = peak_amplitude_by_definition(own)
        assert len(wanted) == 15
        assert dict(zip(periodic.FEATURES, row, strict=True)) == pytest.approx(wanted)


def test_peak_amplitude_with_ties_and_with_too_few_peaks():
    windows = np.random.default_rng(2).integers(-9, 8, (40, 80)) * 0.173
    windows[:5, 30], windows[5:10, 30] = 3, -3
    wanted = [peak_amplitude_by_definition(window) for window in windows]
    assert wanted[:10] == [1] * 5 + [-1] * 5
    assert periodic.peak_amplitude(windows) == pytest.approx(wanted)


@pytest.mark.parametrize("level", [0.0, 0.57735])
def test_a_logger_that_repeats_one_value_gives_finite_features(level):
    windows = np.full((3, 2, 120), level)
    row = dict(zip(moveit.FEATURES, moveit.window_features(windows)[0], strict=True))
    assert row["entropy_x"] == row["peak1_hz_x"] == row["ar2_x"] == 0
    assert np.isfinite(screened.describe(windows)[0]).all()
    assert np.isfinite(periodic.peak_amplitude(windows)).all()
