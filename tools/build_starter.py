"""Rebuilds the starter model from HARTH and HAR70+: ACTREC_TEST_DATA=FOLDER python -m tools.build_starter

Its scores come from a second model, built alike without every third person.
"""

from dataclasses import replace

from benchmarks.accuracy import people_of
from tui_actrec.basics.progress import Progress
from tui_actrec.engine.scoring.comparison import score
from tui_actrec.engine.scoring.evidence import scores_of
from tui_actrec.engine.scoring.splits import Fold
from tui_actrec.engine.training.standard.position import Effort
from tui_actrec.engine.training.standard.trainer import Trainer
from tui_actrec.storage.starter import STARTER_PATH, write_starter
from tui_actrec.values.activities import Catalogue
from tui_actrec.values.scores import PERSON
from tui_actrec.values.settings import TrainingSettings
from tui_actrec.version import __version__

EFFORT = Effort(seconds=10**6, rows=200_000, epochs=10, for_starter=True)
# The sets' own labels that count as one of ours; None leaves one out.
AT_HOME = {
    **dict.fromkeys(("shuffling", "lift_up", "lift_down"), "standing"),
    **dict.fromkeys(("cycling_coasting", "cycling_standing"), "cycling"),
    **dict.fromkeys(("sitting_down", "standing_up")),
    "stairs": "walking",
}


def teachers():
    return [person for name in ("harth", "har70") for person in people_of(name, "back", "thigh", same=AT_HOME)]


def starter_from(people):
    model = Trainer(people, Catalogue(), TrainingSettings(), Progress(), None, EFFORT).cohort()
    rate_hz = round(min(sensor.rate_hz for person in people for sensor in person.sensors), 2)
    return replace(model, trained_on=(), trained_rate_hz=rate_hz, app_version=__version__)


def main():
    people = teachers()
    tested = [(person, Fold((), tuple(person.spans), PERSON)) for person in people[2::3]]
    trial = starter_from([person for index, person in enumerate(people) if index % 3 != 2])
    scores = scores_of(score(trial, tested, None, Progress()))
    write_starter(replace(starter_from(people), scores=scores))
    print(f"{STARTER_PATH}: {STARTER_PATH.stat().st_size / 1e6:.2f} MB")


if __name__ == "__main__":
    main()
