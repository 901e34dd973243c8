"""The report's algorithms, against slow transcriptions of its prose."""

import numpy as np
import pytest

from tui_actrec.engine.recipes.periodic import VOTE_REACH, voted
from tui_actrec.engine.recipes.periodic_signal import periodic_stretches, prepared, segmented, with_peaks
from tui_actrec.engine.signal.array_sensor import ArraySensor
from tui_actrec.values.recording import Recording


@pytest.mark.parametrize("sign", [1, -1])
def test_clipped_peaks_are_rebuilt_from_their_slopes(sign):
    odd = sign * np.array([1.0, 1.5, 2, 2, 2, 2, 2, 1.7, 1.4])
    assert sign * with_peaks(odd, 12)[2:7] == pytest.approx([2, 2.4, 2 + 0.4 * 2**0.5, 2.4, 2])
    even = sign * np.array([1.0, 1.5, 2, 2, 2, 2, 1.7, 1.4])
    assert sign * with_peaks(even, 12)[2:6] == pytest.approx([2, 2.4, 2.8, 2])


@pytest.mark.parametrize(
    "values",
    [
        [0, 0.5, 1, 1, 0.5, 0],
        [1, 2, 2.5, 2.5, 2, 1],
        [1, 1.5, 2, 2, 2.5, 3],
        [1, 1.5, *[2] * 20, 1.5, 1],
        [2, 2, 1],
        [],
    ],
)
def test_other_equal_values_stay(values):
    assert with_peaks(np.array(values, float), 12).tolist() == values


def test_the_signal_is_averaged_over_three_samples():
    values = np.random.default_rng(0).normal(0, 0.2, (250, 3)).astype(np.float32)
    signal = prepared(ArraySensor("hip", Recording(np.arange(250) / 25, values)), 0, 11)
    assert signal[0, 1:249] == pytest.approx(np.convolve(values[:, 0], np.ones(3) / 3, "valid"), abs=1e-6)
    assert np.isnan(signal[:, 250:]).all()
    assert not np.isnan(signal[:, :250]).any()


def stretches_by_definition(signal):
    def alike(first, second):
        one, other = (
            signal[:, at : at + 25] - signal[:, at : at + 25].mean(1, keepdims=True) for at in (first, second)
        )
        return (one * other).sum(1) / np.sqrt((one**2).sum(1) * (other**2).sum(1))

    found, at, size = [], 0, signal.shape[1]
    while at + 75 <= size:
        shift = max(range(25, 51), key=lambda shift, at=at: alike(at, at + shift).max())
        end = at + shift
        while end + 25 <= size and alike(at, end).min() >= 0.75:
            end += shift
        if end == at + shift:
            at += 1
            continue
        end += 25 - shift  # where the last repetition ends
        found += [(at, end)] if end - at >= 100 else []
        at = end
    return found


def gait_between_noise():
    rng = np.random.default_rng(3)
    signal = rng.normal(0, 0.05, (3, 900))
    for first, last, period in (130, 430, 14), (520, 590, 10), (700, 900, 19):
        signal[:, first:last] += np.sin(2 * np.pi * np.arange(last - first) / period + np.arange(3)[:, None])
    return signal


def test_periodic_stretches():
    found = periodic_stretches(gait_between_noise())
    assert found == stretches_by_definition(gait_between_noise())
    assert np.array(found) == pytest.approx(np.array([(130, 430), (700, 900)]), abs=40)


def test_the_rest_is_cut_into_pieces_and_no_segment_crosses_a_gap():
    signal = np.ones((3, 500))
    signal[:, 201:300] = np.nan
    segments = segmented(signal, 80)
    assert list(zip(segments.starts, segments.ends, strict=True)) == [
        (0, 80), (80, 160), (160, 201), (300, 380), (380, 460)
    ]  # fmt: skip
    assert not segments.periodic.any()


def test_the_vote():
    rng = np.random.default_rng(4)
    labels = np.repeat(rng.integers(-1, 3, 40), rng.integers(40, 200, 40))
    answers = np.vstack([0.1 + 0.7 * np.eye(3), np.zeros(3)])[labels]
    samples, wanted = np.arange(400, len(labels) - 400, 25), []
    for sample in samples:
        distance = np.abs(np.arange(len(labels)) - sample)
        weights = np.where((distance > 0) & (distance <= VOTE_REACH), VOTE_REACH - distance + 1, 0)
        votes = [weights[labels == label].sum() for label in range(3)]
        wanted.append(np.argmax(votes) if labels[sample] < 0 or 2 * max(votes) > sum(votes) else labels[sample])
    result = voted(answers, samples)
    assert result.argmax(axis=1).tolist() == wanted
    assert 0 < np.mean(labels[samples] != wanted) < 1
    assert result.sum(axis=1) == pytest.approx(1, abs=1e-4)
