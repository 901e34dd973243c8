"""Noticing swapped sensors on real pairs, as recorded and with the signals exchanged: python benchmarks/swaps.py

ACTREC_TEST_DATA names the recordings. No set has loggers that really changed places: here their signals do, and each
is turned at random with every change, as a logger is when it is put on again.
"""

import numpy as np
from accuracy import people_of
from scipy.spatial.transform import Rotation

from tui_actrec.engine.placement.suspicions import find_swaps
from tui_actrec.engine.signal.array_sensor import ArraySensor
from tui_actrec.values.intervals import shared, total
from tui_actrec.values.recording import Recording

PAIRS = {
    "harlab": ("waist", "tibia"),
    "dsads": ("chest", "leg"),
    "harth": ("back", "thigh"),
    "har70": ("back", "thigh"),
    "hugadb": ("thigh", "tibia"),
    "selfback": ("thigh", "wrist"),
}
PAUSE_S = 600


def changed(sensor, recording):
    return ArraySensor(sensor.position, recording)


def moved(recording, seconds, seed=None):
    accel = recording.accel if seed is None else Rotation.random(random_state=seed).apply(recording.accel)
    return Recording(recording.times + seconds, accel.astype(np.float32))


def late(pair, seconds):
    return [pair[0], changed(pair[1], moved(pair[1].recording, seconds))]


def exchanged(pair):
    return [changed(one, other.recording) for one, other in zip(pair, pair[::-1], strict=True)]


def without_gaps(pair):
    """The time that both recorded, end to end."""
    parts, reached = ([], []), 0
    for start, end in shared(pair[0].stretches, pair[1].stretches):
        for own, sensor in zip(parts, pair, strict=True):
            own.append(moved(sensor.read(start, end), reached - start))
        reached += end - start
    return [changed(sensor, Recording.joined(own)) for sensor, own in zip(pair, parts, strict=True)], reached


def three_times(pair, length_s, pause_s, is_swapped):
    """The recording three times over, and where the second lies."""
    step = length_s + pause_s
    rounds = pair, exchanged(pair) if is_swapped else pair, pair
    sensors = [
        changed(sensor, Recording.joined([moved(rounds[n][i].recording, n * step, 3 * i + n) for n in range(3)]))
        for i, sensor in enumerate(pair)
    ]
    return sensors, (step, step + length_s)


def in_the_middle(pair, length_s, pause_s):
    """Whether just that was found, and how much recorded time is on the wrong side."""
    sensors, truth = three_times(pair, length_s, pause_s, is_swapped=True)
    found = shared(((each.start, each.end) for each in find_swaps(sensors)), sensors[0].stretches)
    right = total(shared(found, [truth]))
    return right > length_s / 2, total(found) + length_s - 2 * right


def judge(pair):
    joined, length_s = without_gaps(pair)
    true = pair, late(pair, 60), three_times(joined, length_s, 0, is_swapped=False)[0]
    found = shared(((each.start, each.end) for each in find_swaps(exchanged(pair))), pair[0].stretches)
    return (
        sum(bool(find_swaps(sensors)) for sensors in true),
        bool(find_swaps(late(pair, -600))),
        total(found) / total(pair[0].stretches) > 0.9,
        *in_the_middle(joined, length_s, PAUSE_S),
        *in_the_middle(joined, length_s, 0),
    )


def main():
    print("False alarms: as recorded, with one clock a minute off, and with the loggers turned twice.")
    print("In brackets: the seconds put on the wrong side, as median and maximum.\n")
    print("| Set | Pair | False alarms | Clock 10 min off | Whole recording | Between two pauses | With no pause |")
    print("| --- " * 7 + "|")
    for name, positions in PAIRS.items():
        alarms, adrift, whole, *middles = np.array([judge(person.sensors) for person in people_of(name, *positions)]).T
        count = len(whole)
        cells = [
            f"{alarms.sum():.0f} in {3 * count}",
            f"{adrift.sum():.0f} in {count}",
            f"{whole.sum():.0f} of {count}",
        ]
        for found, wrong_s in (middles[:2], middles[2:]):
            cells.append(f"{found.sum():.0f} of {count} ({np.median(wrong_s):.0f}, {wrong_s.max():.0f})")
        print(f"| {name} | {', '.join(positions)} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
