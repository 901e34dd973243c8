"""A sensor's accelerometer and gyroscope together: where gravity points, however the sensor is shaken."""

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from tui_actrec.engine.gait.axes import smoothed, unit
from tui_actrec.engine.signal.resample import margin_s, resample
from tui_actrec.values.arrays import Floats
from tui_actrec.values.sensor import Sensor

Complex: TypeAlias = NDArray[np.complexfloating[Any, Any]]

_AVERAGING_S = 3.0
_RESTING_SD, _LARGEST_BIAS = np.radians(1.5), np.radians(10)  # per second


@dataclass(frozen=True, eq=False)
class Motion:
    """An unbroken stretch. The arrays are (3, samples), in the sensor's coordinates."""

    rate_hz: int
    accel: Floats
    gyro: Floats  # radians per second, without bias
    gravity: Floats  # of length 1


def read_six_axes(sensor: Sensor, rate_hz: int, start: int, end: int) -> Floats:
    """Acceleration and degrees per second as (6, samples); NaN where either is missing."""
    recording = sensor.read(start - margin_s(rate_hz), end + margin_s(rate_hz))
    gyro = np.full_like(recording.accel, np.nan) if recording.gyro is None else recording.gyro
    return resample(recording.times, np.hstack([recording.accel, gyro]), sensor.rate_hz, rate_hz, start, end)


def motion_of(six_axes: Floats, rate_hz: int) -> Motion:
    """The gyroscope turns each sample into coordinates that stand still. There, movement averages out in seconds.

    The mean looks as far ahead as back, so what is left of the gyroscope's bias cancels instead of adding up.
    """
    accel, gyro = six_axes[:3], np.radians(six_axes[3:])
    gyro -= _bias(gyro, rate_hz)[:, None]
    a, b = _accumulated(*_turns(gyro, rate_hz)).astype(np.complex64)
    steady = smoothed(_rotated(a, b, accel), round(_AVERAGING_S * rate_hz)).astype(np.float32)
    return Motion(rate_hz, accel, gyro, unit(_rotated(a.conj(), -b, steady)))


def _bias(gyro: Floats, rate_hz: int) -> Floats:
    seconds = gyro[:, : gyro.shape[1] // rate_hz * rate_hz].reshape(3, -1, rate_hz)
    mean = seconds.mean(axis=2)
    resting = ((seconds.std(axis=2) < _RESTING_SD) & (np.abs(mean) < _LARGEST_BIAS)).all(axis=0)
    return np.median(mean[:, resting], axis=1) if resting.any() else np.zeros(3, np.float32)


# A rotation is the quaternion w + xi + yj + zk, held as the complex numbers a = w + xi and b = y + zi.


def _turns(gyro: Floats, rate_hz: int) -> tuple[Complex, Complex]:
    """The rotation from each sample to the one before."""
    half = np.zeros(gyro.shape)
    half[:, 1:] = (gyro[:, 1:] + gyro[:, :-1]) / (4 * rate_hz)
    square = np.einsum("an,an->n", half, half)
    half *= 1 + square / 3  # the tangent, near enough
    length = np.sqrt(1 + np.einsum("an,an->n", half, half))
    return (1 + 1j * half[0]) / length, (half[1] + 1j * half[2]) / length


def _product(a: Complex, b: Complex, c: Complex, d: Complex) -> tuple[Complex, Complex]:
    return a * c - b * d.conj(), a * d + b * c.conj()


def _accumulated(a: Complex, b: Complex) -> Complex:
    """The running product as (2, samples). Taking pairs, and pairs of pairs, spares a loop over the samples."""
    result = np.array([a, b])
    if len(a) > 1:
        result[:, 1::2] = _accumulated(*_product(a[:-1:2], b[:-1:2], a[1::2], b[1::2]))
        result[:, 2::2] = _product(result[0, 1:-1:2], result[1, 1:-1:2], a[2::2], b[2::2])
    return result


def _rotated(a: Complex, b: Complex, vectors: Floats) -> Floats:
    first, second = _product(*_product(a, b, 1j * vectors[0], vectors[1] + 1j * vectors[2]), a.conj(), -b)
    return np.array([first.imag, second.real, second.imag])
