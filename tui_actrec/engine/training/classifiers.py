"""The classifiers of the published recipes, unfitted."""

from typing import Any

from sklearn.neural_network import MLPClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from tui_actrec.values.settings import TrainingSettings

HIDDEN_UNITS = 20


def network(settings: TrainingSettings) -> Any:
    """Weight decay stands in for the thesis's early stopping, which would cost a short course 15 % of its windows."""
    hidden = (settings.hidden_units or HIDDEN_UNITS,)
    mlp = MLPClassifier(hidden, "tanh", solver="lbfgs", alpha=0.01, max_iter=200, random_state=settings.seed)
    return make_pipeline(StandardScaler(), mlp)
