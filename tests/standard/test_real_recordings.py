import numpy as np

from benchmarks import daily
from benchmarks.accuracy import answers_of, trials
from tests.standard.support import trainer
from tui_actrec.storage.starter import load_starter


def mean_accuracy(tested, same=None):
    return np.mean([np.mean(a.said == a.truth) for a in (answers_of(*trial, same) for trial in tested)])


def test_a_remounted_sensor_on_hapt(real_data):
    assert mean_accuracy(trials("remounted", trainer, [])) >= 0.96


def test_the_starter_on_people_and_loggers_that_it_never_saw(real_data):
    assert mean_accuracy(daily.trials("starter-waist", load_starter(), [])) >= 0.92
