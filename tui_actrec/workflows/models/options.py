"""What can be chosen for training, and whether it is installed. This imports no numeric library."""

import sys
from dataclasses import replace
from importlib.util import find_spec
from typing import Any

from tui_actrec.basics.errors import ActrecError
from tui_actrec.basics.i18n import N_, _
from tui_actrec.engine.recipes import RECIPES, Recipe, recipe_named
from tui_actrec.storage.study import Study
from tui_actrec.values.settings import TrainingSettings

__all__ = ["RECIPES", "Recipe", "recipe_named"]  # handed on from the layer below

LEARNING_RECIPES = tuple(name for name, recipe in RECIPES.items() if recipe.needs_training)
CLASSIFIERS = {
    "bayes": N_("naive Bayes"),
    "knn": N_("three nearest neighbours"),
    "svm": N_("support vector machine"),
    "tree": N_("decision tree"),
    "mlp": N_("neural network"),
}
SELECTIONS = {
    "correlation": N_("by correlation"),
    "consistency": N_("by consistency"),
    "forward-backward": N_("forward-backward search"),
    "none": N_("all features"),
}
_LIMITS = {
    "window_s": (1, 60),
    "overlap": (0, 0.9),
    "hidden_units": (1, 1024),
    "dynamic_sd_g": (0.001, 2),
    "seed": (0, 2**31 - 1),
}
_HEEDED = {
    "moveit": ("window_s", "overlap", "hidden_units", "dynamic_sd_g", "seed"),
    "periodic": ("window_s", "classifier", "selection", "hidden_units", "seed"),
    "screened": ("window_s", "overlap", "classifier", "selection", "hidden_units", "seed"),
    "standard": ("window_s", "hidden_units", "seed", "from_starter"),
}


def training_available() -> bool:
    return all(find_spec(name) for name in ("sklearn", "skl2onnx"))


def how_to_get_training() -> str:
    if getattr(sys, "frozen", False):
        return _("This standalone program cannot train. Train where actrec has [train], and copy the model here.")
    return _(
        'Training needs tui-actrec[train]. In the folder of actrec\'s source, run: pip install ".[train]". '
        "Classifying with a model trained elsewhere works without it."
    )


def training_settings(study: Study, recipe: str | None = None, **changes: Any) -> TrainingSettings:
    """The study's settings with the changes that are not None, checked."""
    given = {name: value for name, value in changes.items() if value is not None}
    chosen = recipe_named(recipe or study.settings.training.recipe)
    return checked(replace(study.settings.training, recipe=chosen.name, **given))


def checked(settings: TrainingSettings) -> TrainingSettings:
    for name, (low, high) in _LIMITS.items():
        value = getattr(settings, name)
        if value is not None and not low <= value <= high:
            message = _("The training setting {name} is {value}. It must lie between {low} and {high}.")
            raise ActrecError(message.format(name=name, value=value, low=low, high=high))
    for name, known in (("classifier", CLASSIFIERS), ("selection", SELECTIONS)):
        if getattr(settings, name) not in (None, *known):
            message = _("The training setting {name} is '{value}'. Choose one of: {known}.")
            raise ActrecError(message.format(name=name, value=getattr(settings, name), known=", ".join(known)))
    return settings


def heeds(recipe: str, setting: str) -> bool:
    return setting in _HEEDED.get(recipe, ())
