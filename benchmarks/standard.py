"""CPU time and memory of the standard recipe on a simulated 100 Hz sensor: a course, a day, and live answers."""

import time
import tracemalloc

import numpy as np

from benchmarks.recipes import DAY_S, ROUND, timed
from tui_actrec.basics.progress import Progress
from tui_actrec.engine.live.follower import Follower, Judge
from tui_actrec.engine.recipes import RECIPES
from tui_actrec.engine.signal.array_sensor import ArraySensor
from tui_actrec.engine.signal.simulation import consecutive, simulate
from tui_actrec.values.activities import Catalogue
from tui_actrec.values.model import LabelledSubject
from tui_actrec.values.recording import Seconds
from tui_actrec.values.settings import TrainingSettings


class Summarised(ArraySensor):
    """Has its summaries ready, as a sensor in a study does."""

    def prepare(self):
        self.__dict__["rows"] = np.pad(super().seconds(0, DAY_S).rows, ((DAY_S, DAY_S), (0, 0)), constant_values=np.nan)
        assert self.rate_hz and self.stretches

    def seconds(self, start, end):
        return Seconds(start, self.rows[start + DAY_S : end + DAY_S].copy())


def live_times(model, recording):
    follower, judge, times = Follower("hip"), Judge(model, model.threshold), []
    for second in follower.due(recording):
        began = time.process_time()
        judge.answer(follower.buffer, second, second)
        times.append(time.process_time() - began)
    return times


if __name__ == "__main__":
    recipe, spans = RECIPES["standard"], consecutive(0, ROUND * (DAY_S // 900))
    sensor = Summarised("hip", simulate(spans, "hip", rate_hz=100))
    sensor.prepare()
    course = [LabelledSubject("S01", [sensor], spans[: len(ROUND)])]
    model, training_s = timed(recipe.trainer(course, Catalogue(), TrainingSettings(), Progress()).personal, "S01")
    classifier = recipe.classifier(model)
    _answers, day_s = timed(classifier.classify, [sensor], 0, DAY_S)
    tracemalloc.start()
    classifier.classify([sensor], 0, DAY_S)
    peak_mb = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    live_ms = 1000 * np.median(live_times(model, sensor.read(0, 900)))
    print(f"training {training_s:.1f} s, a day {day_s:.1f} s and {peak_mb:.0f} MB of arrays, live {live_ms:.1f} ms")
