"""How far a movement lies from the nearest trained activity, by Mahalanobis distance."""

import numpy as np
from onnx import TensorProto, helper, numpy_helper

from tui_actrec.values.arrays import Floats, Ints, Mask

_SHRINKAGE = 0.02  # of each feature's variance, added to the covariance
_LEAST_SD = 0.04  # a few seconds on a treadmill vary less than the same activity will on another day
_ALLOWANCE = 0.25  # for how much more than one person's course is normal
_WIDEST = 1.5  # times the usual radius, so that no activity covers everything


def distance_graph_for(rows: Floats, labels: Ints, dynamic: Mask, people: int) -> bytes:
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
        "radii": radii * (1 + _ALLOWANCE / people),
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
    graph = helper.make_graph(
        nodes,
        "actrec",
        [helper.make_tensor_value_info("features", TensorProto.FLOAT, [None, len(mean)])],
        [helper.make_tensor_value_info("nearest", TensorProto.FLOAT, [None, 1])],
        [numpy_helper.from_array(values.astype(np.float32), name) for name, values in constants.items()],
    )
    model = helper.make_model(graph, ir_version=8, opset_imports=[helper.make_opsetid("", 17)])
    content: bytes = model.SerializeToString(deterministic=True)
    return content
