import numpy as np
import pytest

from tests.standard.support import MIDNIGHT
from tests.support.studies import add_recording
from tui_actrec.engine.live.buffer import SignalBuffer
from tui_actrec.engine.signal.array_sensor import ArraySensor
from tui_actrec.engine.signal.calibration import DAY_S, calibrated, calibration_of, fit_calibration
from tui_actrec.values.recording import Calibration, Recording
from tui_actrec.workflows.signals.sensors import open_sensors

GAIN, OFFSET = np.array([1.04, 0.97, 1.02]), np.array([0.05, -0.03, 0.08])


def misread_poses(count=40):
    poses = np.random.default_rng(0).normal(size=(count, 3))
    return (poses / np.linalg.norm(poses, axis=1, keepdims=True) - OFFSET) / GAIN


def sensor_in(poses, noise_g=0.003):
    accel = np.repeat(poses, 200, axis=0)
    accel += np.random.default_rng(1).normal(0, noise_g, accel.shape)
    return ArraySensor("hip", Recording(MIDNIGHT + np.arange(len(accel)) / 10, accel.astype(np.float32)))


def test_gain_and_offset_are_recovered_from_poses_that_lie_days_apart():
    recording = sensor_in(misread_poses()).recording
    times = recording.times + np.arange(len(recording)) // 1000 * DAY_S  # five poses a day
    found = calibration_of(ArraySensor("hip", Recording(times, recording.accel)))
    assert found.gain == pytest.approx(GAIN, abs=0.002) and found.offset == pytest.approx(OFFSET, abs=0.002)


def test_nothing_is_corrected_where_the_data_does_not_allow_it():
    poses = misread_poses()
    assert fit_calibration(poses[poses[:, 2] > 0]) == Calibration()
    assert fit_calibration(np.vstack([np.eye(3), -np.eye(3)]) * 1.05) == Calibration()
    assert fit_calibration(poses * np.random.default_rng(2).uniform(0.9, 1.1, (len(poses), 1))) == Calibration()
    assert sensor_in(poses, noise_g=0.05).calibrations == ()


def test_a_calibrated_sensors_summaries_agree_with_its_samples():
    sensor = calibrated(calibrated(sensor_in(misread_poses())))
    samples, axes = sensor.read(MIDNIGHT, MIDNIGHT + 100), np.arange(16) % 4 < 3
    assert samples.magnitude() == pytest.approx(1, abs=0.02)
    wanted = ArraySensor("hip", samples).seconds(MIDNIGHT, MIDNIGHT + 100).rows
    assert sensor.seconds(MIDNIGHT, MIDNIGHT + 100).rows[:, axes] == pytest.approx(wanted[:, axes], abs=1e-5)


def test_a_live_signal_is_calibrated_on_all_that_has_arrived():
    buffer, recording = SignalBuffer("hip"), sensor_in(misread_poses()).recording
    buffer.add(recording.between(MIDNIGHT, MIDNIGHT + 500))
    assert buffer.calibrations == ()
    buffer.add(recording.between(MIDNIGHT + 500, MIDNIGHT + 700))
    assert calibrated(buffer).read(MIDNIGHT + 600, MIDNIGHT + 700).magnitude() == pytest.approx(1, abs=0.02)


def test_each_logger_of_a_study_has_its_own_calibration_whatever_is_worn_or_asked_for(study):
    recording = sensor_in(misread_poses()).recording
    add_recording(study, "S01", "hip", recording)
    subject = add_recording(study, "S01", "hip", Recording(recording.times + 5 * DAY_S, recording.accel * 1.05))
    (sensor,) = open_sensors(subject)
    sensor = calibrated(sensor.worn_only([(MIDNIGHT + 40, MIDNIGHT + 800)]))
    assert sensor.read(MIDNIGHT, MIDNIGHT + 6 * DAY_S).magnitude() == pytest.approx(1, abs=0.02)
    means = sensor.seconds(MIDNIGHT + 5 * DAY_S + 1, MIDNIGHT + 5 * DAY_S + 9).mean[:, :3]
    assert np.linalg.norm(means, axis=1) == pytest.approx(1, abs=0.005)
