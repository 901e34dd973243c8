"""How far a movement lies from the nearest trained activity, by Mahalanobis distance."""

import numpy as np
from onnx import helper

from tui_actrec.engine.training.export import graph_of
from tui_actrec.values.arrays import Floats, Ints, Mask

_SHRINKAGE = 0.02  # of each feature's variance, added to the covariance
_LEAST_SD = 0.04  # a few seconds on a treadmill vary less than the same activity will on another day
_ALLOWANCE = 0.25  # for how much more than one person's course is normal
_SPREAD_IN_LIFE = 0.88  # of that of the rows, which are varied on purpose
_WIDEST = 1.5  # times the usual radius, so that no activity covers everything


def distance_graph_for(rows: Floats, labels: Ints, dynamic: Mask, people: float) -> bytes:
    """It gives the squared distance to the nearest activity's centre, in units of that activity's median."""
    mean, scale = rows.mean(axis=0, dtype=np.float64), rows.std(axis=0, dtype=np.float64) + 1e-3
    scaled, (classes, index) = (rows - mean) / scale, np.unique(labels, return_inverse=True)
    centres = np.array([scaled[index == each].mean(axis=0) for each in range(len(classes))])
    residuals = scaled - centres[index]
    # Fidgets are so varied that, beside them, little would look strange.
    typical = residuals[dynamic] if dynamic.sum() > len(rows) / 2 else residuals
    covariance = typical.T @ typical / len(typical) + np.diag(_SHRINKAGE + (_LEAST_SD / scale) ** 2)
    whitening = np.linalg.cholesky(np.linalg.inv(covariance))
    distances, centres = np.square(residuals @ whitening).sum(axis=1), centres @ whitening
    usual = max(np.median(distances), 1.0)
    radii = np.clip([np.median(distances[index == each]) for each in range(len(classes))], usual / 2, usual * _WIDEST)
    constants = {
        "mean": mean,
        "whitening": whitening / scale[:, None],
        "slopes": -2 * centres.T,
        "offsets": np.square(centres).sum(axis=1),
        "radii": radii * _SPREAD_IN_LIFE * (1 + _ALLOWANCE / people),
    }
    nodes = [
        helper.make_node("Sub", ["features", "mean"], ["centred"]),
        helper.make_node("MatMul", ["centred", "whitening"], ["white"]),
        helper.make_node("ReduceSumSquare", ["white"], ["length"], axes=[1]),
        helper.make_node("Gemm", ["white", "slopes", "offsets"], ["rest"]),
        helper.make_node("Add", ["rest", "length"], ["distances"]),
        helper.make_node("Div", ["distances", "radii"], ["relative"]),
        helper.make_node("ReduceMin", ["relative"], ["nearest"], axes=[1]),
    ]
    return graph_of(nodes, {name: values.astype(np.float32) for name, values in constants.items()}, len(mean), 1)
