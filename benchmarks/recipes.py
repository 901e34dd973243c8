"""CPU time of the published recipes on a simulated 100 Hz sensor: training a 15-minute course, classifying a day."""

import time
import tracemalloc

from tui_actrec.basics.progress import Progress
from tui_actrec.engine.recipes import RECIPES
from tui_actrec.engine.signal.array_sensor import ArraySensor
from tui_actrec.engine.signal.simulation import consecutive, simulate
from tui_actrec.values.activities import CYCLING, Catalogue
from tui_actrec.values.model import LabelledSubject
from tui_actrec.values.settings import TrainingSettings

DAY_S = 86_400
ROUND = [(activity.id, 100) for activity in Catalogue() if activity.id != CYCLING]  # which is not simulated


def timed(work, *arguments):
    began = time.process_time()
    return work(*arguments), time.process_time() - began


if __name__ == "__main__":
    spans = consecutive(0, ROUND * (DAY_S // 900))
    sensors = [ArraySensor("hip", simulate(spans, "hip", rate_hz=100))]
    assert sensors[0].rate_hz and sensors[0].stretches  # worked out once, before the clock runs
    course = [LabelledSubject("S01", sensors, spans[: len(ROUND)])]
    for name in "moveit", "periodic", "screened":
        trainer = RECIPES[name].trainer(course, Catalogue(), TrainingSettings(), Progress())
        model, training_s = timed(trainer.personal, "S01")
        classifier = RECIPES[name].classifier(model)
        _answers, day_s = timed(classifier.classify, sensors, 0, DAY_S)
        tracemalloc.start()
        classifier.classify(sensors, 0, DAY_S)
        peak_mb = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        print(f"{name:9} training {training_s:.1f} s, a day {day_s:.1f} s and {peak_mb:.0f} MB of arrays")
