"""Linear discriminant analysis as a projection. skl2onnx exports scikit-learn's only as a classifier."""

import numpy as np

from tui_actrec.values.arrays import Floats, Ints

# A short course shows too little of how an activity varies, and would be recognised only where its few examples
# lie. So spreads are widened by the worth of some imagined examples, which matter less the more real ones there are.
IMAGINED_PER_ACTIVITY = 10.0  # with the usual spread within an activity, which is 1 along each discriminant
_IMAGINED_OVERALL = 4.0  # with a standardised feature's whole spread


def discriminants(standardised: Floats, labels: Ints) -> Floats:
    """(features, directions) along which the activities, numbered from 0, lie furthest apart for their spread."""
    members = labels == np.arange(labels.max() + 1)[:, None]
    means = (members @ standardised / members.sum(axis=1, keepdims=True))[labels]
    within, between = standardised - means, means - standardised.mean(axis=0)
    ridge = _IMAGINED_OVERALL / len(labels) * np.eye(standardised.shape[1])
    whitening = np.linalg.inv(np.linalg.cholesky(within.T @ within / len(labels) + ridge)).T
    _spread, directions = np.linalg.eigh(whitening.T @ (between.T @ between) @ whitening)
    result: Floats = whitening @ directions[:, ::-1][:, : len(members) - 1]
    return result
