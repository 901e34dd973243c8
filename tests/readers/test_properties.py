import math
from datetime import datetime, timedelta, timezone

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.readers.samples import assert_clean, csv, csv_rows, read
from tools import fuzz_readers
from tui_actrec.basics.time_parsing import parse_stamp
from tui_actrec.basics.times import face_seconds
from tui_actrec.storage.files.encoding import decode_text
from tui_actrec.storage.readers import source
from tui_actrec.storage.readers.text.cells import Cells, number_in
from tui_actrec.storage.readers.text.timestamps import StampReader

CELLS = st.from_regex(r"-?[0-9]{0,8}(\.[0-9]{0,7})?", fullmatch=True) | st.text("0123456789-+.eE x\0", max_size=9)
MOMENTS = st.datetimes(datetime(1900, 1, 2), datetime(2199, 1, 1))


@given(st.lists(st.lists(CELLS, min_size=1, max_size=4), min_size=1, max_size=6), st.integers(1, 3))
def test_numbers_are_exactly_those_of_float(rows, copies):
    cells = Cells("".join(",".join(row) + "\n" for row in rows * copies).encode())
    for column in range(5):
        wanted = [number_in(row[column].encode()) if column < len(row) else math.nan for row in rows * copies]
        np.testing.assert_array_equal(cells.numbers(column), wanted)


@given(st.lists(MOMENTS, min_size=1, max_size=8), st.integers(-12 * 60, 14 * 60))
def test_times_are_those_of_datetime(moments, minutes):
    zone = timezone(timedelta(minutes=minutes))
    moments = [when + timedelta(seconds=later) for when in moments for later in (0, 0.5)]
    reader = StampReader("ymd", 0)
    times = reader(Cells("".join(f"{when.replace(tzinfo=zone).isoformat()},1\n" for when in moments).encode()))
    np.testing.assert_allclose(times, list(map(face_seconds, moments)), atol=2e-6, rtol=0)
    assert reader.offset_s == 60 * minutes


@given(st.lists(st.tuples(st.integers(0, 30), st.text("0159:.-+Z ", max_size=2), st.integers(0, 3)), min_size=1))
def test_garbled_times_are_read_alike_in_bulk_and_singly(edits):
    whole = "2025-03-14 09:59:58.120"
    stamps = [whole[:place] + text + whole[place + lost :] for place, text, lost in edits]
    cells = Cells("".join(stamp + "\n" for stamp in stamps).encode())
    faces, offsets = np.array([parse_stamp(stamp, "ymd") for stamp in stamps]).T
    times = StampReader("ymd", 0)(cells)
    np.testing.assert_allclose(times[np.isnan(offsets)], faces[np.isnan(offsets)], atol=2e-5, rtol=0)


@given(
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from([",.", ";,", ";.", "\t,", "|."]),
    st.permutations(range(4)),
    st.integers(500, 5000),
)
def test_spelling_and_block_size_change_nothing(tmp_path, encoding, line_end, marks, order, block_bytes):
    lines = [",".join(line.split(",")[column] for column in order) for line in csv(csv_rows()).splitlines()]
    text = line_end.join(["Hüfte", *lines, ""]).translate(str.maketrans(",.", marks))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(source, "BLOCK_BYTES", block_bytes)
        assert_clean(read(tmp_path, text.encode(encoding))[0])


@given(st.text("abäß€;, \n", min_size=1), st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"]))
def test_text_survives_every_encoding(text, encoding):
    assert decode_text(("a " + text).replace("\n", "\r\n").encode(encoding)) == "a " + text


@pytest.mark.parametrize("kind", fuzz_readers.SEEDS)
def test_a_short_fuzzing_run(tmp_path, kind):
    assert fuzz_readers.fuzz(kind, range(25), tmp_path) == []
