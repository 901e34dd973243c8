"""ONNX graphs of the classifiers that measure distances to stored examples.

skl2onnx loops over the neighbours one by one, which takes minutes for a week, and exports an SVM's probabilities
only by way of an option that scikit-learn is retiring. Here all distances are one matrix product.
"""

from itertools import combinations
from typing import Any

import numpy as np
from onnx import TensorProto, helper

from tui_actrec.engine.training.export import graph_of
from tui_actrec.values.arrays import Floats

STEEPNESS = 3.0  # an example on the margin between two activities is 95 % the one


class _Builder:
    """Each step takes the result of the one before as its first input."""

    def __init__(self, pipeline: Any) -> None:
        self._nodes: list[Any] = []
        self._constants: dict[str, Any] = {}
        self._pipeline, self.last = pipeline, "features"

    def step(self, operator: str, *inputs: Any, outputs: int = 1, **attributes: Any) -> str:
        """Further inputs are arrays, or the names that earlier steps gave."""
        names = [self.last, *(each if isinstance(each, str) else self.constant(each) for each in inputs)]
        results = [f"step{len(self._nodes)}_{index}" for index in range(outputs)]
        self._nodes.append(helper.make_node(operator, names, results, **attributes))
        self.last = results[-1]
        return self.last

    def constant(self, values: Any) -> str:
        name = f"constant{len(self._constants)}"
        self._constants[name] = np.asarray(values)
        return name

    def closeness(self, examples: Floats) -> str:
        """Scale as the pipeline does, then give 2 x.e - e.e for each example: x.x less the squared distance.

        Postures lie too close together for float32 here. The result is the name of x.
        """
        count, linear = self._pipeline.n_features_in_, self._pipeline[:-1]
        offset = linear.transform(np.zeros((1, count)))
        self.step("Cast", to=TensorProto.DOUBLE)
        scaled = self.step("Gemm", linear.transform(np.eye(count)) - offset, offset)
        self.step("Gemm", 2 * examples.T, -(examples**2).sum(axis=1))
        return scaled

    def finished(self) -> bytes:
        self.step("Cast", to=TensorProto.FLOAT)
        return graph_of(self._nodes, self._constants, self._pipeline.n_features_in_, len(self._pipeline.classes_))


def neighbours_graph(pipeline: Any) -> bytes:
    """The share of each activity among the nearest examples."""
    neighbours, graph = pipeline[-1], _Builder(pipeline)
    graph.closeness(neighbours._fit_X)
    nearest = graph.step("TopK", np.array([neighbours.n_neighbors], np.int64), outputs=2)
    graph.last = graph.constant(np.eye(len(neighbours.classes_), dtype=np.float32)[neighbours._y])
    graph.step("Gather", nearest)
    graph.step("ReduceMean", axes=[1], keepdims=0)
    return graph.finished()


def support_vector_graph(pipeline: Any) -> bytes:
    """The margins of all pairs of activities, joined by the rule of Price and others: p = 1 / (1 + odds against)."""
    machine, graph = pipeline[-1], _Builder(pipeline)
    classes = len(machine.classes_)
    owner = np.repeat(np.arange(classes), machine.n_support_)
    pairs = list(combinations(range(classes), 2))
    dual = machine.dual_coef_
    weights = np.array([dual[j - 1] * (owner == i) + dual[i] * (owner == j) for i, j in pairs]).T
    sign = -1 if classes == 2 else 1  # only with two does a positive margin speak for the second
    against = np.eye(classes)[[i for i, _j in pairs] + [j for _i, j in pairs]]

    scaled = graph.closeness(machine.support_vectors_)
    closeness, graph.last = graph.last, scaled
    own = graph.step("ReduceSumSquare", axes=[1])
    graph.last = closeness
    graph.step("Sub", own)
    graph.step("Mul", machine.gamma)
    graph.step("Exp")
    slope = sign * STEEPNESS
    graph.step("Gemm", slope * np.hstack([-weights, weights]), slope * np.r_[-machine.intercept_, machine.intercept_])
    graph.step("Min", 200.0)
    graph.step("Exp")
    graph.step("Gemm", against, np.ones(classes))
    graph.step("Log")
    graph.step("Neg")
    graph.step("Softmax")
    return graph.finished()
