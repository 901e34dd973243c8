from datetime import date, timedelta
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tui_actrec.basics.errors import ActrecError
from tui_actrec.basics.text import folder_name, from_folder_name, from_spreadsheet_text, printable, spreadsheet_text
from tui_actrec.basics.time_parsing import parse_instant, parse_offset
from tui_actrec.basics.times import day_bounds, days_between, iso, moment, offset_text, shown
from tui_actrec.values.clocks import Correction
from tui_actrec.values.intervals import blocks, merged, shared, total, without

ZONES = st.sampled_from(["UTC", "Europe/Berlin", "America/Santiago", "Australia/Lord_Howe", "Asia/Kathmandu"]).map(
    ZoneInfo
)
INSTANTS = st.integers(10**12, 4 * 10**12).map(lambda milliseconds: milliseconds / 1000)
INTERVALS = st.lists(
    st.tuples(st.integers(0, 60), st.integers(1, 15)).map(lambda pair: (pair[0], sum(pair))), max_size=6
)


@given(INSTANTS, ZONES, ZONES)
def test_a_written_instant_reads_back_in_any_zone(instant, written_in, read_in):
    assert parse_instant(iso(instant, written_in), read_in) == pytest.approx(instant, abs=1e-6)


@given(st.integers(-4 * 3600, 4 * 3600), st.sampled_from([1743296400, 1761440400]))
def test_a_local_time_near_a_change_is_read_right_or_refused(distance, change):
    zone, instant = ZoneInfo("Europe/Berlin"), change + distance
    if change == 1761440400 and -3600 <= distance < 3600:
        with pytest.raises(ActrecError, match="occurs twice"):
            parse_instant(shown(instant, zone), zone)
    else:
        assert parse_instant(shown(instant, zone), zone) == instant


@given(st.text("0123456789-./:T+ Zap", max_size=28) | st.text(max_size=12))
def test_any_text_is_an_instant_or_a_refusal(text):
    try:
        assert -3e9 < parse_instant(text, ZoneInfo("Europe/Berlin")) < 8e9
    except ActrecError as error:
        assert text.strip(" \t'\xa0") in str(error)


@given(INSTANTS, ZONES)
def test_days_follow_each_other_without_gaps(instant, zone):
    days = list(days_between(instant, instant + 5 * 86_400, zone))
    assert days[0] == moment(instant, zone).date()
    assert all(day_bounds(day, zone)[1] == day_bounds(day + timedelta(1), zone)[0] for day in days)


@pytest.mark.parametrize(("day", "hours"), [(date(2025, 3, 30), 23), (date(2025, 10, 26), 25), (date(2025, 7, 1), 24)])
def test_the_length_of_a_day(day, hours):
    start, end = day_bounds(day, ZoneInfo("Europe/Berlin"))
    assert end - start == hours * 3600


@given(st.integers(-48, 56))
def test_an_offset_reads_back(quarters):
    assert parse_offset(offset_text(quarters * 900)) == quarters * 900


@given(INSTANTS, st.floats(-1e6, 1e6), st.floats(-300, 300), st.floats(0, 1e7))
def test_a_clock_correction_can_be_undone(anchor, offset_s, drift_ppm, later):
    correction = Correction(anchor, offset_s, drift_ppm)
    assert correction.to_study(correction.to_sensor(anchor + later)) == pytest.approx(anchor + later, abs=1e-5)


@given(INTERVALS, INTERVALS, st.integers(1, 20))
def test_intervals_behave_like_sets_of_seconds(first, second, size):
    def seconds(intervals):
        return {each for start, end in intervals for each in range(start, end)}

    assert seconds(without(first, second)) == seconds(first) - seconds(second)
    assert seconds(shared(first, second)) == seconds(first) & seconds(second)
    assert total(merged(first)) == len(seconds(first))
    assert seconds(blocks(first, size)) >= seconds(first)
    assert all(start // size == (end - 1) // size for start, end in blocks(first, size))


@given(st.text(min_size=1, max_size=12) | st.text("./\\%=+-@' \t\x1bCON", min_size=1, max_size=6))
def test_text_stays_text(text):
    name = folder_name(text)
    assert from_folder_name(name) == text and not {"/", "\\", "\0"} & set(name) and not name.startswith(".")
    assert from_spreadsheet_text(spreadsheet_text(text)) == text
    assert not spreadsheet_text(text).lstrip().startswith(("=", "+", "-", "@"))
    assert "\x1b" not in printable(text)
