"""Fitting a network, and adapting it to one person."""

import copy
from dataclasses import dataclass

import numpy as np
from sklearn.neural_network import MLPClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from tui_actrec.engine.training.export import to_onnx
from tui_actrec.progress import Progress
from tui_actrec.values.arrays import Floats, Ints

EPOCHS, ADAPTING_EPOCHS = 6, 4
_BATCH_ROWS = 250
_LEARNING_RATE = 0.007


@dataclass(frozen=True, eq=False)
class Network:
    scaler: StandardScaler
    perceptron: MLPClassifier

    @classmethod
    def untrained(cls, rows: Floats, hidden_units: int, penalty: float, seed: int) -> "Network":
        perceptron = MLPClassifier(
            (hidden_units,),
            alpha=penalty,
            batch_size=_BATCH_ROWS,
            learning_rate_init=_LEARNING_RATE,
            random_state=np.random.RandomState(seed),  # a number would give every pass the same order
        )
        return cls(StandardScaler().fit(rows), perceptron)

    def trained(self, rows: Floats, labels: Ints, classes: Ints, epochs: int, progress: Progress) -> "Network":
        """A copy, after further passes over the rows."""
        perceptron, scaled = copy.deepcopy(self.perceptron), self.scaler.transform(rows)
        weights = []
        for _epoch in range(epochs):
            progress.check()
            perceptron.partial_fit(scaled, labels, classes=classes)
            weights.append([layer.copy() for layer in (*perceptron.coefs_, *perceptron.intercepts_)])
        # Stochastic descent circles around the best weights, and the mean of its later stops is nearer to them.
        for layer, *stops in zip((*perceptron.coefs_, *perceptron.intercepts_), *weights[epochs // 2 :], strict=True):
            layer[:] = np.mean(stops, axis=0)
        return Network(self.scaler, perceptron)

    def graph(self) -> bytes:
        return to_onnx(make_pipeline(self.scaler, self.perceptron), self.scaler.n_features_in_)
