"""Scores in words and tables, the same for commands and screens."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from tui_actrec.i18n import _, number, percent
from tui_actrec.values.activities import UNCLASSIFIABLE, Catalogue
from tui_actrec.values.model import Model, RankedFeature
from tui_actrec.values.positions import position_name
from tui_actrec.values.scores import Scores, split_title

_NOTHING = "-"


@dataclass(frozen=True)
class Table:
    header: tuple[str, ...]
    rows: Sequence[tuple[str, ...]]
    notes: tuple[str, ...] = ()


def share(value: float | None) -> str:
    return _NOTHING if value is None else percent(value, 1)


def _decimal(value: float | None) -> str:
    return _NOTHING if value is None else number(value, 2)


def split_notes(scores: Iterable[Scores | None], simulated: bool) -> tuple[str, ...]:
    splits = dict.fromkeys(each.split for each in scores if each)
    notes = [_("Tested on: {split}.").format(split=split_title(split)) for split in splits]
    return (*notes, _("Simulated data: these figures say nothing about real people.")) if simulated else tuple(notes)


def trained_table(models: Sequence[Model]) -> Table:
    rows = [
        (
            model.subject or _("cohort"),
            model.recipe,
            ", ".join(map(position_name, model.positions)),
            share(model.scores.overall_accuracy if model.scores else None),
            share(model.scores.mean_reliability if model.scores else None),
        )
        for model in models
    ]
    notes = split_notes((model.scores for model in models), any(model.simulated for model in models))
    return Table((_("Model"), _("Recipe"), _("Sensors"), _("Accuracy"), _("Reliability")), rows, notes)


def summary_table(title: str, named: Iterable[tuple[str, Scores]]) -> Table:
    """Recipes or subjects side by side."""
    rows = [
        (
            name,
            share(scores.overall_accuracy),
            share(scores.mean_reliability),
            _decimal(scores.macro_f1),
            _decimal(scores.kappa),
            share(scores.unclassifiable_share),
        )
        for name, scores in named
    ]
    return Table((title, _("Accuracy"), _("Reliability"), _("Macro F1"), _("Kappa"), _("Unclassifiable")), rows)


def activity_table(scores: Scores, catalogue: Catalogue) -> Table:
    rows = [
        (
            catalogue[name].title,
            str(scores.tested(name)),
            share(scores.accuracy(name)),
            share(scores.reliability(name)),
            _decimal(scores.f1(name)),
        )
        for name in scores.activities
    ]
    means = share(scores.mean_accuracy), share(scores.mean_reliability), _decimal(scores.macro_f1)
    header = _("Activity"), _("Tested (s)"), _("Accuracy"), _("Reliability"), "F1"
    note = _("Accuracy: how much of an activity was found. Reliability: how often that answer was right.")
    return Table(header, [*rows, (_("Mean of the activities"), "", *means)], (note,))


def confusion_table(scores: Scores, catalogue: Catalogue) -> Table:
    """Columns go by the activities' keys, so that a dozen fit across a terminal."""
    activities = [catalogue[name] for name in scores.activities]
    rows = [
        (f"{activity.key} {activity.title}", *(str(count or ".") for count in counts))
        for activity, counts in zip(activities, scores.confusion, strict=True)
    ]
    header = _("Labelled as"), *(activity.key for activity in activities), catalogue[UNCLASSIFIABLE].key
    return Table(
        header, rows, (_("Seconds by label (rows) and by the model's answer (columns); ? is unclassifiable."),)
    )


def ranking_table(ranking: Sequence[RankedFeature]) -> Table:
    rows = [
        (
            feature.name,
            position_name(feature.position),
            number(feature.information_gain, 3),
            number(feature.gain_ratio, 3),
            _("yes") if feature.selected else "",
        )
        for feature in ranking
    ]
    return Table((_("Feature"), _("Sensor"), _("Gain (bits)"), _("Gain ratio"), _("Used")), rows)
