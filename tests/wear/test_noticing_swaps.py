import itertools

import numpy as np
import pytest

from tests.support.studies import START
from tests.wear.swaps import ROUND_S, exchanged, sensors_of, worn
from tui_actrec.engine.placement.suspicions import _COST_AT_BREAK, _COST_UNMARKED, _swapped, find_swaps
from tui_actrec.engine.signal.simulation import consecutive, simulate, taken_off
from tui_actrec.values.files import ReadOptions
from tui_actrec.values.recording import Recording
from tui_actrec.workflows.signals.reading import load_recording

SECOND_ROUND = START + ROUND_S, START + 2 * ROUND_S


def spans_in(recordings, trusted=None):
    return [(each.positions, each.start, each.end) for each in find_swaps(sensors_of(recordings), trusted)]


def test_a_swap_for_the_whole_recording_is_found_and_rightly_worn_sensors_are_left_alone():
    recordings = worn(rounds=1)
    assert spans_in(recordings) == []
    assert spans_in(exchanged(recordings, START, START + ROUND_S)) == [(("hip", "tibia"), START, START + ROUND_S)]


def test_a_swap_ends_where_its_wear_period_does():
    start, end = START + ROUND_S - 10, START + 2 * ROUND_S - 50
    recordings = {
        position: Recording.joined([own.between(0, start - 40), own.between(start, end), own.between(end + 40, np.inf)])
        for position, own in exchanged(worn(), start, end).items()
    }
    assert spans_in(recordings) == [(("hip", "tibia"), start, end)]


def test_a_change_that_no_break_marks_is_put_where_both_loggers_were_turned():
    night = [("walking", 200), ("lying", 600)]
    spans = consecutive(START, [*night, *night, ("walking", 200)])
    hip, tibia = (simulate(spans, position) for position in ("hip", "tibia"))
    ((_pair, start, end),) = spans_in(exchanged({"hip": hip, "tibia": tibia}, START + 500, START + 1300))
    assert (start, end) == pytest.approx((START + 500, START + 1300), abs=3)


def test_a_logger_on_a_table_beside_somebody_who_walks_is_no_swap():
    recordings = worn()
    assert spans_in(recordings | {"tibia": taken_off(recordings["tibia"], START, START + 2 * ROUND_S)}) == []


def test_among_three_sensors_only_the_swapped_pair_is_named():
    recordings = exchanged(worn(("hip", "thigh", "tibia")), *SECOND_ROUND)
    assert [pair for pair, _start, _end in spans_in(recordings)] == [("hip", "tibia")]


def test_trusted_time_and_unknown_positions_raise_no_suspicion():
    recordings = exchanged(worn(), *SECOND_ROUND)
    assert spans_in(recordings, {("hip", "tibia"): [SECOND_ROUND]}) == []
    assert spans_in({"hip": recordings["hip"], "crutch": recordings["tibia"]}) == []


def test_the_states_are_the_best_of_all_possible_ones():
    rng = np.random.default_rng(0)
    for _case in range(30):
        scores, is_after_break = rng.normal(0, 14, 7), np.r_[True, rng.random(6) < 0.3]
        costs = np.where(is_after_break, _COST_AT_BREAK, _COST_UNMARKED)
        paths = np.array(list(itertools.product((0, 1), repeat=7)))
        best = paths[(paths @ scores - np.abs(np.diff(paths, prepend=0)) @ costs).argmax()]
        assert _swapped(scores, is_after_break).tolist() == best.astype(bool).tolist()


@pytest.mark.parametrize(
    ("person", "one", "other"),
    [
        ("harlab/p002", "waist", "tibia"),
        ("har70/s505", "back", "thigh"),
        ("hugadb/p07", "thigh", "tibia"),
        ("selfback/s026", "thigh", "wrist"),
    ],
)
def test_real_pairs_are_suspected_only_the_wrong_way_round(real_data, person, one, other):
    first, second = (
        load_recording(real_data / person / each / "run1.csv.gz", ReadOptions())[0] for each in (one, other)
    )
    assert spans_in({one: first, other: second}) == []
    assert [pair for pair, _start, _end in spans_in({one: second, other: first})] == [(one, other)]
