import numpy as np
import pytest

from tests.standard.support import MIDNIGHT
from tui_actrec.engine.array_sensor import ArraySensor
from tui_actrec.engine.calibration import DAY_S, CalibratedSensor, Calibration, calibration_for, fit_calibration
from tui_actrec.values.recording import Recording

GAIN, OFFSET = np.array([1.04, 0.97, 1.02]), np.array([0.05, -0.03, 0.08])


def misread_poses(count=40):
    poses = np.random.default_rng(0).normal(size=(count, 3))
    return (poses / np.linalg.norm(poses, axis=1, keepdims=True) - OFFSET) / GAIN


def sensor_in(poses, noise_g=0.003):
    accel = np.repeat(poses, 200, axis=0)
    accel += np.random.default_rng(1).normal(0, noise_g, accel.shape)
    return ArraySensor("hip", Recording(MIDNIGHT + np.arange(len(accel)) / 10, accel.astype(np.float32)))


def test_gain_and_offset_are_recovered_from_the_whole_day_and_no_other():
    sensor = sensor_in(misread_poses())
    found = calibration_for(sensor, MIDNIGHT + 5, MIDNIGHT + 6)
    assert found.gain == pytest.approx(GAIN, abs=0.002) and found.offset == pytest.approx(OFFSET, abs=0.002)
    assert calibration_for(sensor, MIDNIGHT + DAY_S, MIDNIGHT + DAY_S + 1) == Calibration()


def test_nothing_is_corrected_where_the_data_does_not_allow_it():
    poses = misread_poses()
    assert fit_calibration(poses[poses[:, 2] > 0]) == Calibration()
    assert fit_calibration(np.vstack([np.eye(3), -np.eye(3)]) * 1.05) == Calibration()
    assert fit_calibration(poses * np.random.default_rng(2).uniform(0.9, 1.1, (len(poses), 1))) == Calibration()
    assert calibration_for(sensor_in(poses, noise_g=0.05), MIDNIGHT, MIDNIGHT + 1) == Calibration()


def test_a_calibrated_sensors_summaries_agree_with_its_samples():
    sensor = CalibratedSensor(sensor_in(misread_poses()), Calibration(tuple(GAIN), tuple(OFFSET)))
    samples, axes = sensor.read(MIDNIGHT, MIDNIGHT + 100), np.arange(16) % 4 < 3
    assert samples.magnitude() == pytest.approx(1, abs=0.02)
    wanted = ArraySensor("hip", samples).seconds(MIDNIGHT, MIDNIGHT + 100).rows
    assert sensor.seconds(MIDNIGHT, MIDNIGHT + 100).rows[:, axes] == pytest.approx(wanted[:, axes], abs=1e-5)
