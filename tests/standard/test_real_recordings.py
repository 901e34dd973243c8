import numpy as np

from benchmarks.accuracy import answers_of, trials
from tests.standard.support import trainer


def test_a_remounted_sensor_on_hapt(real_data):
    scores = [np.mean(a.said == a.truth) for a in (answers_of(*trial) for trial in trials("remounted", trainer, []))]
    assert len(scores) >= 20 and np.mean(scores) >= 0.96
