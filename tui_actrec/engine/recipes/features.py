"""Features that recipes share. Each works along the last axis of any number of windows."""

import numpy as np

from tui_actrec.values.arrays import Floats, Ints

AXES = ("x", "y", "z")
PAIRS = ("xy", "xz", "yz")
# Less than this is rounding, not movement: a logger at rest repeats one value, and must give zeros instead of noise.
SILENCE = 1e-12


def per_axis(*names: str) -> tuple[str, ...]:
    return tuple(f"{name}_{axis}" for name in names for axis in AXES)


def ratio(numerator: Floats, denominator: Floats) -> Floats:
    """Zero where the denominator is."""
    result: Floats = np.where(denominator > SILENCE, numerator / np.maximum(denominator, SILENCE), 0.0)
    return result


def dot(first: Floats, second: Floats) -> Floats:
    result: Floats = np.einsum("...i,...i->...", first, second)
    return result


def centred(windows: Floats) -> Floats:
    result: Floats = windows - windows.mean(axis=-1, keepdims=True)
    return result


def magnitude(windows: Floats) -> Floats:
    """Of an array whose first axis is x, y, z."""
    result: Floats = np.sqrt(np.einsum("i...,i...->...", windows, windows))
    return result


def magnitude_area(windows: Floats) -> Floats:
    """The mean of |x| + |y| + |z|, for an array whose first axis is x, y, z."""
    result: Floats = np.abs(windows).sum(axis=0).mean(axis=-1)
    return result


def power_spectrum(windows: Floats) -> Floats:
    """The squared amplitudes of the Fourier transform, from 0 Hz to half the rate."""
    spectrum = np.fft.rfft(windows)
    power: Floats = spectrum.real**2 + spectrum.imag**2
    return power


def spectral_entropy(power: Floats) -> Floats:
    """From 0 for a single tone to 1 for a flat spectrum."""
    shares = ratio(power, power.sum(axis=-1, keepdims=True))
    entropy: Floats = -dot(shares, np.log(np.maximum(shares, 1e-300))) / np.log(power.shape[-1])
    return entropy


def highest_peaks(power: Floats, count: int) -> tuple[Floats, Ints]:
    """Height and index of the highest local maxima, in falling order. Missing peaks have height 0 and index -1."""
    inner = power[..., 1:-1]
    peaks = np.where((inner > power[..., :-2]) & (inner >= power[..., 2:]) & (inner > SILENCE), inner, 0.0)
    heights, places = [], []
    for _rank in range(count):
        place = peaks.argmax(axis=-1, keepdims=True)
        height = np.take_along_axis(peaks, place, -1)
        np.put_along_axis(peaks, place, 0.0, -1)
        heights.append(height[..., 0])
        places.append(np.where(height > 0, place + 1, -1)[..., 0])
    return np.stack(heights), np.stack(places)


def burg(windows: Floats, order: int) -> Floats:
    """Burg's estimate of a[1..order] in x[n] + a[1] x[n-1] + ... = noise, along a new first axis."""
    forward, backward = windows[..., 1:], windows[..., :-1]
    coefficients = np.zeros((order, *windows.shape[:-1]))
    for step in range(order):
        reflection = ratio(-2 * dot(forward, backward), dot(forward, forward) + dot(backward, backward))
        coefficients[:step] += reflection * coefficients[:step][::-1]
        coefficients[step] = reflection
        weight = reflection[..., None]
        forward, backward = (forward + weight * backward)[..., 1:], (backward + weight * forward)[..., :-1]
    return coefficients


def covariances(windows: Floats) -> tuple[Floats, Floats, Floats]:
    """The variances of x, y and z, and the covariances and correlations of PAIRS."""
    deviations, first, second = centred(windows), [0, 0, 1], [1, 2, 2]
    variance = dot(deviations, deviations) / (windows.shape[-1] - 1)
    covariance = dot(deviations[first], deviations[second]) / (windows.shape[-1] - 1)
    return variance, covariance, ratio(covariance, np.sqrt(variance[first] * variance[second]))
