"""From scikit-learn to ONNX."""

from typing import Any

from skl2onnx import convert_sklearn
from skl2onnx.common.data_types import FloatTensorType
from sklearn.base import is_classifier
from sklearn.pipeline import Pipeline

_OPSETS = {"": 17, "ai.onnx.ml": 3}  # old enough for every onnxruntime that the package allows


def to_onnx(estimator: Any, features: int) -> bytes:
    """A fitted estimator or pipeline. A classifier's last output has a probability for each of its `classes_`."""
    last = estimator[-1] if isinstance(estimator, Pipeline) else estimator
    graph = convert_sklearn(
        estimator,
        name="actrec",  # the default is random, and the same seed must give the same bytes
        initial_types=[("features", FloatTensorType([None, features]))],
        options={id(last): {"zipmap": False}} if is_classifier(last) else None,
        target_opset=_OPSETS,
    )
    # They come out of a set, in an order that changes from run to run.
    opsets = sorted({(opset.domain, opset.version) for opset in graph.opset_import})
    del graph.opset_import[:]
    for domain, version in opsets:
        graph.opset_import.add(domain=domain, version=version)
    content: bytes = graph.SerializeToString(deterministic=True)
    return content
