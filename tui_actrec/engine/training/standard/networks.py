"""Fitting a network, and carrying on from one that was stored."""

import copy
from dataclasses import dataclass
from itertools import chain

import numpy as np
import onnx
from sklearn.neural_network import MLPClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from tui_actrec.basics.progress import Progress
from tui_actrec.engine.training.export import to_onnx, with_plain_scaling
from tui_actrec.values.arrays import Floats, Ints

_BATCH_ROWS = 250
_FRESH_RATE, _LATER_RATE = 0.005, 0.002
_UNSEEN_BIAS = -2.0
_LEAST_SCALE = 0.05  # a feature that a course happens to hold constant must not be blown up


@dataclass(frozen=True, eq=False)
class Network:
    scaler: StandardScaler
    perceptron: MLPClassifier
    classes: Ints

    @classmethod
    def untrained(
        cls, rows: Floats, classes: Ints, layers: tuple[int, ...], penalty: float, seed: int, rate: float = _FRESH_RATE
    ) -> "Network":
        perceptron = MLPClassifier(
            layers,
            alpha=penalty,
            batch_size=min(_BATCH_ROWS, len(rows)),
            learning_rate_init=rate,
            random_state=np.random.RandomState(seed),  # a number would give every pass the same order
        )
        scaler = StandardScaler().fit(rows)
        scaler.scale_ = np.maximum(scaler.scale_, _LEAST_SCALE)
        return cls(scaler, perceptron, classes)

    @classmethod
    def resumed(cls, graph: bytes, known: Ints, classes: Ints, penalty: float, seed: int) -> "Network":
        """From the graph of a network whose outputs were `known`, for at least three `classes`."""
        stored = onnx.load_from_string(graph).graph
        arrays = {each.name: onnx.numpy_helper.to_array(each) for each in stored.initializer}
        weights, biases = (
            [arrays[node.input[1]] for node in stored.node if node.op_type == kind] for kind in ("MatMul", "Add")
        )
        offset, scale = (arrays[name].astype(np.float64) for name in ("offset", "scale"))
        blank = np.zeros((_BATCH_ROWS, len(weights[0])), np.float32)
        network = cls.untrained(blank, classes, tuple(map(len, weights[1:])), penalty, seed, _LATER_RATE)
        network.scaler.mean_, network.scaler.scale_ = offset, 1 / scale
        # One step makes scikit-learn lay out the layers.
        perceptron = network.perceptron.partial_fit(blank, np.resize(classes, len(blank)), classes=classes)
        carried = (known[:, None] == classes).astype(np.float32)
        weights[-1], biases[-1] = weights[-1] @ carried, biases[-1] @ carried + _UNSEEN_BIAS * ~carried.any(axis=0)
        for layer, values in zip(network._layers(perceptron), chain(weights, biases), strict=True):
            layer[:] = values.reshape(layer.shape)
        return network

    def damped(self, least_scale: Floats) -> "Network":
        """For an untrained one: a feature that varied less than this in training must not be blown up."""
        self.scaler.scale_ = np.maximum(self.scaler.scale_, least_scale)
        return self

    def trained(self, rows: Floats, labels: Ints, noise_sd: Floats, epochs: int, progress: Progress) -> "Network":
        """A copy, after further passes over the rows. Noise on the scaled features keeps it from hanging on a few."""
        perceptron, scaled = copy.deepcopy(self.perceptron), self.scaler.transform(rows)
        random, weights = np.random.default_rng(len(rows)), []
        noise = random.standard_normal(scaled.shape, np.float32) * noise_sd
        for _epoch in range(epochs):
            progress.check()
            perceptron.partial_fit(scaled + noise[random.permutation(len(noise))], labels, classes=self.classes)
            weights.append([layer.copy() for layer in self._layers(perceptron)])
        # Stochastic descent circles around the best weights, and the mean of its later stops is nearer to them.
        for layer, *stops in zip(self._layers(perceptron), *weights[epochs // 2 :], strict=True):
            layer[:] = np.mean(stops, axis=0)
            layer[np.abs(layer) < 1e-12] = 0  # numbers that have all but died away slow the processor down
        return Network(self.scaler, perceptron, self.classes)

    def favouring(self, odds: Floats) -> "Network":
        """A copy whose classes, at least three, are so many times as likely."""
        perceptron = copy.deepcopy(self.perceptron)
        perceptron.intercepts_[-1] += np.log(odds)
        return Network(self.scaler, perceptron, self.classes)

    def graph(self) -> bytes:
        return with_plain_scaling(to_onnx(make_pipeline(self.scaler, self.perceptron), self.scaler.n_features_in_))

    @staticmethod
    def _layers(perceptron: MLPClassifier) -> list[Floats]:
        return [*perceptron.coefs_, *perceptron.intercepts_]
