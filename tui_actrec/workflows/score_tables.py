"""Scores in words and tables, the same for commands and screens."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from tui_actrec.i18n import _, number, percent
from tui_actrec.text import printable
from tui_actrec.values.activities import UNCLASSIFIABLE, Catalogue
from tui_actrec.values.model import Model, RankedFeature, recipe_title
from tui_actrec.values.positions import position_name
from tui_actrec.values.scores import PERSON, RUN, Scores, split_title

if TYPE_CHECKING:
    from tui_actrec.workflows.evaluation import Evaluation

_NOTHING = "-"


@dataclass(frozen=True)
class Table:
    title: str
    header: tuple[str, ...]
    rows: Sequence[tuple[str, ...]]
    notes: tuple[str, ...] = ()
    words: int = 1  # so many columns stand on the left; the others hold numbers
    gap: int = 2

    def lines(self) -> list[str]:
        """The header, then the rows."""
        rows = [[printable(cell) for cell in row] for row in (self.header, *self.rows)]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        aligned = (
            [cell.ljust(widths[i]) if i < self.words else cell.rjust(widths[i]) for i, cell in enumerate(row)]
            for row in rows
        )
        return [(" " * self.gap).join(cells).rstrip() for cells in aligned]


def _share(value: float | None) -> str:
    return _NOTHING if value is None else percent(value, 1)


def _decimal(value: float | None) -> str:
    return _NOTHING if value is None else number(value, 2)


def _split_notes(scores: Iterable[Scores | None], simulated: bool) -> tuple[str, ...]:
    splits = dict.fromkeys(each.split for each in scores if each)
    notes = [_("Tested on {split}.").format(split=split_title(split)) for split in splits]
    if simulated:
        notes.append(_("Simulated data: these figures say nothing about real people."))
    elif splits.keys() - {RUN, PERSON}:
        notes.append(_("Expect less on another day, when the sensor has been put on anew."))
    return tuple(notes)


def trained_table(models: Sequence[Model]) -> Table:
    rows = [
        (
            model.subject or _("cohort"),
            recipe_title(model),
            ", ".join(map(position_name, model.positions)),
            _share(model.scores.overall_accuracy if model.scores else None),
            _share(model.scores.mean_reliability if model.scores else None),
        )
        for model in models
    ]
    notes = _split_notes((model.scores for model in models), any(model.simulated for model in models))
    return Table("", (_("Model"), _("Recipe"), _("Sensors"), _("Accuracy"), _("Reliability")), rows, notes, words=3)


def comparison_table(results: Sequence["Evaluation"], simulated: bool) -> Table:
    table = _summary_table(_("Recipe"), ((each.settings.recipe, each.scores) for each in results if each.scores))
    notes = _split_notes((result.scores for result in results), simulated)
    if len({result.scores.total for result in results if result.scores}) > 1:
        notes += (_("The recipes were not tested on the same seconds, so compare them with care."),)
    return replace(table, notes=notes)


def detail_tables(result: "Evaluation", catalogue: Catalogue, top: int | None = None) -> Iterator[Table]:
    if result.scores is None:
        return
    tables = [activity_table(result.scores, catalogue), _confusion_table(result.scores, catalogue)]
    if len(result.by_subject) > 1:
        tables.append(replace(_summary_table(_("Subject"), result.by_subject.items()), title=_("By subject")))
    if result.ranking:
        tables.append(_ranking_table(result.ranking[:top]))
    yield from (replace(table, title=f"{result.settings.recipe}: {table.title}") for table in tables)


def _summary_table(what: str, named: Iterable[tuple[str, Scores]]) -> Table:
    rows = [
        (
            name,
            _share(scores.overall_accuracy),
            _share(scores.mean_reliability),
            _decimal(scores.macro_f1),
            _decimal(scores.kappa),
            _share(scores.unclassifiable_share),
        )
        for name, scores in named
    ]
    return Table("", (what, _("Accuracy"), _("Reliability"), _("Macro F1"), _("Kappa"), _("Unclassifiable")), rows)


def activity_table(scores: Scores, catalogue: Catalogue) -> Table:
    rows = [
        (
            catalogue[name].title,
            str(scores.tested(name)),
            _share(scores.accuracy(name)),
            _share(scores.reliability(name)),
            _decimal(scores.f1(name)),
        )
        for name in scores.activities
        if scores.tested(name) or scores.named(name)
    ]
    means = _share(scores.mean_accuracy), _share(scores.mean_reliability), _decimal(scores.macro_f1)
    header = _("Activity"), _("Tested (s)"), _("Accuracy"), _("Reliability"), "F1"
    notes = (
        _("Accuracy: how much of the activity was found."),
        _("Reliability: how often the model was right when it named the activity."),
    )
    return Table(_("By activity"), header, [*rows, (_("Mean of the activities"), "", *means)], notes)


def _confusion_table(scores: Scores, catalogue: Catalogue) -> Table:
    """Columns go by the activities' keys, so that a dozen fit across a terminal."""
    activities = [catalogue[name] for name in scores.activities]
    rows = [
        (f"{activity.key} {activity.title}", *(str(count or ".").rjust(3) for count in counts))
        for activity, counts in zip(activities, scores.confusion, strict=True)
    ]
    header = _("Labelled as"), *(activity.key for activity in activities), catalogue[UNCLASSIFIABLE].key
    note = _("Seconds by label (rows) and answer (columns); ? is unclassifiable.")
    return Table(_("Confusion matrix"), header, rows, (note,), gap=1)


def _ranking_table(ranking: Sequence[RankedFeature]) -> Table:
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
    header = _("Feature"), _("Sensor"), _("Gain (bits)"), _("Gain ratio"), _("Selected")
    return Table(_("Feature ranking"), header, rows, words=2)
