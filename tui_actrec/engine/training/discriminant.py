"""Linear discriminant analysis as a projection. skl2onnx exports scikit-learn's only as a classifier."""

import numpy as np

from tui_actrec.values.arrays import Floats, Ints

# Of the variance within activities, which is 1 along each discriminant. Without it, an activity with few
# examples would be recognised only where those lie.
VARIANCE_FLOOR = 0.1
_RIDGE = 1e-3  # of a standardised feature's variance; some are constant within every activity


def discriminants(standardised: Floats, labels: Ints) -> Floats:
    """(features, directions) along which the activities, numbered from 0, lie furthest apart for their spread."""
    members = labels == np.arange(labels.max() + 1)[:, None]
    means = (members @ standardised / members.sum(axis=1, keepdims=True))[labels]
    within, between = standardised - means, means - standardised.mean(axis=0)
    ridge = _RIDGE * np.eye(standardised.shape[1])
    whitening = np.linalg.inv(np.linalg.cholesky(within.T @ within / len(labels) + ridge)).T
    _spread, directions = np.linalg.eigh(whitening.T @ (between.T @ between) @ whitening)
    result: Floats = whitening @ directions[:, ::-1][:, : len(members) - 1]
    return result
