import numpy as np
import pytest

from tui_actrec.engine.signal.array_sensor import ArraySensor
from tui_actrec.engine.signal.resample import read_evenly
from tui_actrec.values.recording import Recording

START = 1_700_000_000


def tone(times, hertz):
    values = np.sin(2 * np.pi * hertz * times)[:, None].repeat(3, axis=1)
    return ArraySensor("hip", Recording(START + times, values.astype(np.float32)))


@pytest.mark.parametrize(("source_hz", "hertz"), [(25, 11.5), (50, 18), (97.3, 38), (100, 12), (400, 99), (800, 161)])
def test_what_is_too_fast_for_the_new_rate_does_not_come_back_as_slow_movement(source_hz, hertz):
    sensor = tone(np.arange(0, 20, 1 / source_hz), hertz)
    # At 25 Hz, drawing lines between the samples leaves more behind.
    assert np.abs(read_evenly(sensor, 20, START + 2, START + 18)).max() < (0.06 if source_hz == 25 else 0.03)


@pytest.mark.parametrize("source_hz", [19.4, 20.6, 50, 103.1])
def test_movement_keeps_its_size_and_time_on_uneven_timestamps(source_hz):
    times = np.arange(0, 20, 1 / source_hz)
    times += np.random.default_rng(0).uniform(-0.2, 0.2, len(times)) / source_hz
    wanted = np.sin(2 * np.pi * 1.5 * np.arange(40, 360) / 20)
    assert read_evenly(tone(times, 1.5), 20, START + 2, START + 18)[0] == pytest.approx(wanted, abs=0.06)


def test_gaps_stay_gaps_and_pieces_equal_the_whole():
    sensor = tone(np.r_[np.arange(0, 500), np.arange(800, 1500)] / 100, 2)
    whole = read_evenly(sensor, 20, START - 1, START + 16)
    assert np.flatnonzero(~np.isnan(whole[0])).tolist() == [*range(20, 120), *range(180, 320)]
    pieces = np.hstack([read_evenly(sensor, 20, second, second + 1) for second in range(START - 1, START + 16)])
    np.testing.assert_allclose(pieces, whole, atol=1e-6)
