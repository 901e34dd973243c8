"""Fitting the networks."""

import copy
from dataclasses import dataclass

import numpy as np
from sklearn.neural_network import MLPClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from tui_actrec.engine.training.export import to_onnx
from tui_actrec.values.arrays import Floats, Ints

ALPHA = 0.05
EPOCHS = 10


@dataclass(frozen=True, eq=False)
class Network:
    scaler: StandardScaler
    perceptron: MLPClassifier

    @classmethod
    def fitted(cls, rows: Floats, labels: Ints, hidden_units: int, seed: int) -> "Network":
        scaler = StandardScaler().fit(rows)
        perceptron = MLPClassifier(
            (hidden_units,),
            alpha=ALPHA,
            batch_size=256,
            learning_rate_init=0.004,
            random_state=np.random.RandomState(seed),
        )
        scaled = scaler.transform(rows)
        classes = np.unique(labels)
        for _epoch in range(EPOCHS):
            perceptron.partial_fit(
                scaled, labels, classes=classes if len(classes) > 1 else [classes[0], classes[0] + 1]
            )
        return cls(scaler, perceptron)

    def adapted(self, rows: Floats, labels: Ints) -> "Network":
        perceptron, scaled = copy.deepcopy(self.perceptron), self.scaler.transform(rows)
        for _epoch in range(4):
            perceptron.partial_fit(scaled, labels)
        return Network(self.scaler, perceptron)

    def __call__(self, rows: Floats) -> Floats:
        probabilities: Floats = self.perceptron.predict_proba(self.scaler.transform(rows))
        return probabilities

    def graph(self) -> bytes:
        return to_onnx(make_pipeline(self.scaler, self.perceptron), self.scaler.n_features_in_)
