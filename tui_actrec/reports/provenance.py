"""What produced a result: the model and the study's settings, in words."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

from tui_actrec.i18n import _, ngettext, number, percent
from tui_actrec.reports.figures import NOTHING, TextTable
from tui_actrec.times import duration
from tui_actrec.values.activities import Catalogue
from tui_actrec.values.model import Model
from tui_actrec.values.positions import position_name
from tui_actrec.values.scores import Scores
from tui_actrec.values.settings import Settings

Facts = list[tuple[str, str]]


def model_facts(model: Model, threshold: float, positions: Sequence[str]) -> Facts:
    labelled = sum((Counter(source.seconds) for source in model.trained_on), Counter[str]())
    people = len(model.trained_on)
    cohort = ngettext("cohort model of {count} subject", "cohort model of {count} subjects", people)
    origin = _("personal model of {name}").format(name=model.subject) if model.subject else cohort.format(count=people)
    parameters = (
        f"{name} = {value}" for name, value in model.parameters.items() if isinstance(value, str | int | float)
    )
    facts = [
        (_("Model"), origin),
        (_("Recipe"), _("{recipe}, version {version}").format(recipe=model.recipe, version=model.recipe_version)),
        (_("Parameters"), ", ".join(parameters)),
        (_("Trained by"), f"actrec {model.app_version}"),
        (_("Labelled time"), duration(labelled.total())),
        (_("Rate of the training data"), f"{number(model.trained_rate_hz, 1)} Hz"),
        (_("Fingerprint of the training data"), " ".join(source.fingerprint[:8] for source in model.trained_on)),
        (_("Test data"), model.scores.split if model.scores else ""),
        (_("Sensors"), ", ".join(map(position_name, positions))),
        (_("Certainty threshold"), percent(threshold)),
    ]
    return [(name, value) for name, value in facts if value]


def scores_table(scores: Scores, catalogue: Catalogue) -> TextTable:
    """Recall counts unclassifiable as wrong; precision is over what the model did name."""

    def row(title: str, right: int, tested: int, named: int) -> tuple[str, ...]:
        return title, str(tested), *(percent(right / whole, 1) if whole else NOTHING for whole in (tested, named))

    confusion = scores.confusion
    counts = [(own[index], sum(own), sum(each[index] for each in confusion)) for index, own in enumerate(confusion)]
    rows = [row(catalogue[name].title, *own) for name, own in zip(scores.activities, counts, strict=True)]
    overall = row(_("All activities"), *(sum(own[column] for own in counts) for column in range(3)))
    return TextTable((_("Activity"), _("Tested"), _("Recall"), _("Precision")), (*rows, overall))


def settings_facts(settings: Settings) -> Facts:
    """Under the names that they have in the study's file. A model carries the training settings it was made with."""
    return [(name, str(value)) for name, value in _flattened(asdict(settings)) if not name.startswith("training.")]


def _flattened(values: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, object]]:
    for name, value in values.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{name}.")
        elif value is not None and value is not False:
            yield prefix + name, value
