"""From scikit-learn to ONNX."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from onnx import TensorProto, helper, load_from_string, numpy_helper
from skl2onnx import convert_sklearn
from skl2onnx.common.data_types import FloatTensorType
from sklearn.base import is_classifier
from sklearn.pipeline import Pipeline

from tui_actrec.values.arrays import Floats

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


def with_plain_scaling(content: bytes) -> bytes:
    """For a graph that begins with a Scaler, which takes as long as a whole network. Sub and Mul give the same bits."""
    model = load_from_string(content)
    scaler, *others = model.graph.node
    for each in scaler.attribute:
        model.graph.initializer.append(numpy_helper.from_array(np.array(each.floats, np.float32), each.name))
    nodes = [
        helper.make_node("Sub", [scaler.input[0], "offset"], ["centred"]),
        helper.make_node("Mul", ["centred", "scale"], list(scaler.output)),
        *others,
    ]
    model.graph.ClearField("node")
    model.graph.node.extend(nodes)
    plain: bytes = model.SerializeToString(deterministic=True)
    return plain


def graph_of(nodes: Sequence[Any], constants: Mapping[str, NDArray[Any]], inputs: int, outputs: int) -> bytes:
    """Nodes that lead from rows of "features" to the last one's output."""
    graph = helper.make_graph(
        nodes,
        "actrec",
        [helper.make_tensor_value_info("features", TensorProto.FLOAT, [None, inputs])],
        [helper.make_tensor_value_info(nodes[-1].output[0], TensorProto.FLOAT, [None, outputs])],
        [numpy_helper.from_array(values, name) for name, values in constants.items()],
    )
    model = helper.make_model(graph, ir_version=8, opset_imports=[helper.make_opsetid("", _OPSETS[""])])
    content: bytes = model.SerializeToString(deterministic=True)
    return content


def matrix_graph(matrix: Floats) -> bytes:
    """A model keeps its numbers in graphs, and this is the plainest that holds a table."""
    return graph_of(
        [helper.make_node("MatMul", ["features", "matrix"], ["product"])],
        {"matrix": matrix.astype(np.float32)},
        *matrix.shape,
    )
