from itertools import pairwise, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn import metrics

from tui_actrec.engine import splits
from tui_actrec.engine.simulation import consecutive
from tui_actrec.values.scores import SPAN, SPAN_PARTS, Scores
from tui_actrec.values.span import Span


def test_table_3_2_of_the_thesis():
    scores = Scores(("standing", "walking", "running"), ((10, 0, 0, 0), (0, 6, 1, 0), (0, 3, 8, 0)), SPAN)
    assert scores.total == 28
    assert [*map(scores.accuracy, scores.activities)] == pytest.approx([1, 0.857, 0.727], abs=5e-4)
    assert [*map(scores.reliability, scores.activities)] == pytest.approx([1, 0.667, 0.889], abs=5e-4)
    summary = scores.overall_accuracy, scores.mean_accuracy, scores.mean_reliability
    assert summary == pytest.approx((0.8571, 0.8615, 0.8519), abs=5e-5)


def test_with_unclassifiable_and_an_activity_never_named():
    rng = np.random.default_rng(0)
    true = rng.integers(0, 3, 300)
    named = np.where(rng.random(300) < 0.3, rng.integers(0, 4, 300), true)
    named[named == 2] = 3
    scores = Scores(tuple("abc"), tuple(map(tuple, metrics.confusion_matrix(true, named)[:3].tolist())), SPAN)
    wanted = metrics.precision_recall_fscore_support(true, named, labels=[0, 1, 2], average="macro", zero_division=0)
    assert (scores.mean_reliability, scores.mean_accuracy, scores.macro_f1) == pytest.approx(wanted[:3])
    assert scores.kappa == pytest.approx(metrics.cohen_kappa_score(true, named))
    assert scores.unclassifiable_share == np.mean(named == 3)
    assert scores.reliability("c") is None


def test_nothing_tested_gives_no_figures():
    scores = Scores(("a",), ((0, 0),), SPAN)
    assert scores.overall_accuracy is scores.kappa is scores.macro_f1 is None


def test_pooling_goes_by_name():
    first = Scores(("a", "b"), ((1, 2, 3), (4, 5, 6)), SPAN)
    second = Scores(("c", "a"), ((10, 20, 30), (40, 50, 60)), SPAN_PARTS)
    wanted = Scores(("b", "a", "c"), ((5, 4, 0, 6), (2, 51, 40, 63), (0, 20, 10, 30)), SPAN_PARTS)
    assert Scores.pooled([first, second], ["x", "b"]) == wanted


@given(st.lists(st.tuples(st.sampled_from("abc"), st.integers(1, 90)), min_size=1, max_size=12))
def test_training_keeps_a_window_away_from_the_test_data(bouts):
    spans = consecutive(1.7e9, bouts)
    folds = splits.by_span(spans, 6)
    for fold in folds:
        for known, tested in product(fold.training, fold.test):
            assert max(known.start - tested.end, tested.start - known.end) >= 6 - 1e-6
        assert {span.activity for span in fold.test} <= {span.activity for span in fold.training}
    tested = sorted(span for fold in folds for span in fold.test)
    assert all(first.end <= second.start + 1e-6 for first, second in pairwise(tested))


def test_whole_spans_are_tested_where_an_activity_has_several():
    spans = consecutive(0, [("a", 30), ("b", 30), ("a", 30), ("b", 30)])
    first, second, third = splits.by_span(spans, 6)
    assert (first.test, second.test, third.test) == (tuple(spans[2:]), tuple(spans[:2]), ())
    assert first.split == SPAN
    only = splits.by_span(spans[:2], 6)[0]
    assert [(span.start, span.end) for span in only.test] == [(20, 30), (50, 60)]
    assert only.split == SPAN_PARTS


def test_runs_and_the_random_split():
    morning, evening = ([Span(at, at + 300, "a"), Span(at + 900, at + 1200, "b")] for at in (0, 9000))
    folds = splits.by_run(morning + evening)
    assert [(list(fold.training), list(fold.test)) for fold in folds] == [(evening, morning), (morning, evening)]
    assert splits.by_run(morning) == []
    (fold,) = splits.at_random(morning, seed=0)
    assert [sum(span.length for span in part) for part in (fold.training, fold.test)] == [420, 90]
    assert splits.at_random(morning, seed=0) == [fold] != splits.at_random(morning, seed=1)
