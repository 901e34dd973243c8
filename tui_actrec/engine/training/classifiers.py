"""The classifiers of the published recipes."""

from typing import Any

import numpy as np
from sklearn.decomposition import TruncatedSVD
from sklearn.naive_bayes import GaussianNB
from sklearn.neighbors import KNeighborsClassifier
from sklearn.neural_network import MLPClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import MinMaxScaler, StandardScaler
from sklearn.svm import SVC
from sklearn.tree import DecisionTreeClassifier

from tui_actrec.engine.training.discriminant import IMAGINED_PER_ACTIVITY, discriminants
from tui_actrec.engine.training.distance_graphs import neighbours_graph, support_vector_graph
from tui_actrec.engine.training.export import to_onnx
from tui_actrec.values.arrays import Floats, Ints
from tui_actrec.values.settings import TrainingSettings

HIDDEN_UNITS = 20
_LEAST_VARIANCE = 1e-4  # of a standardised feature; some are constant within an activity


def fitted(name: str, features: Floats, labels: Ints, settings: TrainingSettings, project: bool = False) -> Any:
    """A pipeline that scales, projects onto the linear discriminants if asked to, and classifies."""
    steps = [(MinMaxScaler() if name == "knn" and not project else StandardScaler()).fit(features)]
    rows = steps[0].transform(features)
    if project:
        # A TruncatedSVD multiplies by its components and nothing else, and skl2onnx can export it.
        components = discriminants(rows, labels).T
        steps.append(TruncatedSVD(len(components)))
        steps[1].components_, steps[1].n_features_in_ = components, rows.shape[1]
        rows = steps[1].transform(rows)
    classifier = _unfitted(name, rows, settings).fit(rows, labels)
    if name == "bayes":
        classifier.var_ += IMAGINED_PER_ACTIVITY / classifier.class_count_[:, None] if project else _LEAST_VARIANCE
    return make_pipeline(*steps, classifier)


def _unfitted(name: str, rows: Floats, settings: TrainingSettings) -> Any:
    match name:
        case "bayes":
            return GaussianNB()
        case "knn":
            return KNeighborsClassifier(min(3, len(rows)))
        case "svm":
            return SVC(C=10.0, gamma=1 / max(float(np.var(rows, axis=0).sum()), 1e-9), decision_function_shape="ovo")
        case "tree":
            return DecisionTreeClassifier(criterion="entropy", min_samples_leaf=2, random_state=settings.seed)
    # Weight decay stands in for the thesis's early stopping, which would cost a short course 15 % of its windows.
    hidden = (settings.hidden_units or HIDDEN_UNITS,)
    return MLPClassifier(hidden, "tanh", solver="lbfgs", alpha=0.01, max_iter=200, random_state=settings.seed)


def exported(pipeline: Any) -> bytes:
    if isinstance(pipeline[-1], KNeighborsClassifier):
        return neighbours_graph(pipeline)
    if isinstance(pipeline[-1], SVC):
        return support_vector_graph(pipeline)
    return to_onnx(pipeline, pipeline.n_features_in_)
