from collections import defaultdict

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tui_actrec.engine.measures.intensity import intensity
from tui_actrec.engine.signal.array_sensor import ArraySensor
from tui_actrec.values.recording import Recording

START = 1_700_002_790  # ten seconds before a full hour, where the work is cut into blocks


def shaky_sensor(start=START):
    random = np.random.default_rng(0)
    times = start + 2.3 + np.cumsum(random.uniform(0.02, 0.06, 2500))
    times = times[(times < start + 41.5) | (times > start + 58.2)]
    return ArraySensor("hip", Recording(times, random.normal((0, 0, 1), 0.3, (len(times), 3)).astype(np.float32)))


@pytest.mark.parametrize("start", [START, -2_208_988_800])
def test_enmo_and_mad_match_their_definitions(start):
    sensor, epochs = shaky_sensor(start), defaultdict(list)
    for time, (x, y, z) in zip(sensor.recording.times.tolist(), sensor.recording.accel.tolist(), strict=True):
        epochs[time // 5].append((x * x + y * y + z * z) ** 0.5)
    expected = np.full((2, 120), np.nan)
    for second in {int(time // 1) for time in sensor.recording.times}:
        values = epochs[second // 5]
        mean = sum(values) / len(values)
        expected[0, second - start] = sum(max(value - 1, 0) for value in values) / len(values)
        expected[1, second - start] = sum(abs(value - mean) for value in values) / len(values)
    np.testing.assert_allclose(intensity(sensor, start, start + 120), expected, atol=1e-6)


@given(st.integers(0, 120))
def test_cutting_time_anywhere_changes_nothing(cut):
    sensor = shaky_sensor()
    parts = intensity(sensor, START, START + cut), intensity(sensor, START + cut, START + 120)
    np.testing.assert_array_equal(np.hstack(parts), intensity(sensor, START, START + 120))


def test_a_sensor_that_reads_too_high_is_calibrated_first():
    poses = np.random.default_rng(0).normal(size=(40, 3))
    accel = np.repeat(poses / np.linalg.norm(poses, axis=1, keepdims=True), 300, axis=0) * 1.04
    sensor = ArraySensor("hip", Recording(START + np.arange(len(accel)) / 10, accel.astype(np.float32)))
    assert intensity(sensor, START, START + 1200)[0].max() < 0.001
