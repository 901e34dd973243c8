"""What `train` and `evaluate` share."""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

import click

from tui_actrec.basics.i18n import N_, _
from tui_actrec.basics.progress import Progress
from tui_actrec.cli import base
from tui_actrec.workflows.models.options import CLASSIFIERS, SELECTIONS, heeds
from tui_actrec.workflows.models.score_tables import Table

F = TypeVar("F", bound=Callable[..., None])

# By the name of the training setting.
_SETTINGS: dict[str, tuple[str, Any, str]] = {
    "classifier": ("--classifier", click.Choice(list(CLASSIFIERS)), N_("The classifier of periodic and screened.")),
    "selection": ("--selection", click.Choice(list(SELECTIONS)), N_("How periodic and screened select features.")),
    "window_s": ("--window", float, N_("The length of a window, in seconds.")),
    "overlap": ("--overlap", float, N_("The share by which windows overlap, from 0 to 0.9.")),
    "hidden_units": ("--hidden-units", int, N_("The size of a network's hidden layer.")),
    "dynamic_sd_g": ("--dynamic-sd", float, N_("The spread, in g, from which moveit takes a window as dynamic.")),
    "from_starter": ("--from-starter/--no-from-starter", bool, N_("Whether standard builds on the starter model.")),
    "seed": ("--seed", int, N_("The same seed and data give the same model.")),
}


def recipe_options(command: F) -> F:
    for name, (flag, kind, text) in reversed(_SETTINGS.items()):
        metavar = "N" if kind in (int, float) else None
        click.option(flag, name, type=kind, default=None, metavar=metavar, help=text)(command)
    text = N_("Only the sensor at this position; may be repeated.")
    return click.option("--position", "positions", multiple=True, metavar="NAME", help=text)(command)


def warn_of_unheeded(recipes: Iterable[str], changes: dict[str, Any], progress: Progress) -> None:
    for recipe in recipes:
        for name, value in changes.items():
            if value is not None and not heeds(recipe, name):
                message = _("The recipe {recipe} does not use {option}.")
                progress.warn(message.format(recipe=recipe, option=_SETTINGS[name][0].partition("/")[0]))


def show_tables(tables: Iterable[Table]) -> None:
    base.show("\n\n".join("\n".join(filter(None, [each.title, *each.lines(), *each.notes])) for each in tables))
