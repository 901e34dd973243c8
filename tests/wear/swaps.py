from dataclasses import replace

from tests.support.studies import START
from tui_actrec.engine.signal.array_sensor import ArraySensor
from tui_actrec.engine.signal.simulation import consecutive, simulate
from tui_actrec.values.recording import Recording

ROUND = [("walking", 100), ("standing", 30), ("sitting", 80), ("standing", 20), ("walking", 100), ("lying", 70)]
ROUND_S = 400


def worn(positions=("hip", "tibia"), rounds=3, start=START):
    spans = consecutive(start, ROUND * rounds)
    return {position: simulate(spans, position) for position in positions}


def exchanged(recordings, start, end, one="hip", other="tibia"):
    def mixed(own, foreign):
        return Recording.joined([own.between(0, start), foreign.between(start, end), own.between(end, float("inf"))])

    return recordings | {
        one: mixed(recordings[one], recordings[other]),
        other: mixed(recordings[other], recordings[one]),
    }


def later(recording, seconds):
    return replace(recording, times=recording.times + seconds)


def sensors_of(recordings):
    return [ArraySensor(position, recording) for position, recording in recordings.items()]
