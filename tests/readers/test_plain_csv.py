import gzip
import pickle
from datetime import datetime, timedelta

import numpy as np
import pytest

from tests.readers.samples import ACCEL, FACE, START, assert_clean, csv, csv_rows, iso, notes, read
from tui_actrec.basics.errors import ActrecError
from tui_actrec.basics.times import face_seconds
from tui_actrec.storage.readers import recognise
from tui_actrec.values.files import NeedsOption, ReadOptions
from tui_actrec.workflows.signals.reading import load_recording

GERMAN = csv().replace(",", ";").replace(".", ",")
SAVED = {
    "bom": csv().encode("utf-8-sig"),
    "utf-16": csv().replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": csv().encode("utf-16-le"),
    "windows-1252": ("Hüfte, Größe\n" + csv()).encode("cp1252"),
    "semicolons": GERMAN,
    "sep line": "sep=;\n" + GERMAN,
    "quoted": "".join('"' + line.replace(";", '","') + '"\n' for line in GERMAN.splitlines()),
    "title rows": "Study x, day y, lab z\n\n1,2\n" + csv(),
    "row of units": csv(header="time,x,y,z\n,g,g,g"),
    "empty rows": csv().replace("\n", "\n\n,,,\n"),
    "upper case": csv().upper(),
    "spaces": csv().replace(",", " , "),
    "aligned": csv().replace(",", "   ").replace("T", " "),
    "crlf": csv().replace("\n", "\r\n"),
    "cr": csv().replace("\n", "\r"),
    "no last line end": csv().rstrip(),
    "trailing commas": csv().replace("\n", ",\n"),
    "no header": csv(header=""),
    "header repeated": csv([*csv_rows()[:99], "time,x,y,z", *csv_rows()[99:]]),
    "gzip": gzip.compress(csv().encode()),
}


@pytest.mark.parametrize("form", SAVED)
def test_as_people_save_it(tmp_path, form):
    recording, facts = read(tmp_path, SAVED[form])
    assert_clean(recording)
    assert "bad_lines" not in notes(facts)


@pytest.mark.parametrize("name", ["A.CSV", "a.csv.csv", "a.gz", "a.cwa", "csv files/Hüfte.csv/a.txt"])
def test_names_do_not_matter(tmp_path, name):
    assert_clean(read(tmp_path, csv(), name)[0])


@pytest.mark.parametrize(
    "header",
    [
        "Timestamp,Accel-X (g),Accel-Y (g),Accel-Z (g)",
        "Zeit,Beschleunigung X,Beschleunigung Y,Beschleunigung Z",
        "t,ax,ay,az",
        ",accX,accY,accZ",
        "datetime,x-axis (g),y-axis (g),z-axis (g)",
        "HEADER_TIME_STAMP,X_ACCELERATION,Y_ACCELERATION,Z_ACCELERATION",
        "time,gFx,gFy,gFz",
        "loggingTime(txt),accelerometerAccelerationX(G),accelerometerAccelerationY(G),accelerometerAccelerationZ(G)",
    ],
)
def test_usual_names(tmp_path, header):
    assert_clean(read(tmp_path, csv(header=header))[0])


def test_any_order_among_other_columns(tmp_path):
    rows = ['{3},"a, b",1,0,-2,{1},{0},5,5,5,{2}'.format(*row.split(",")) for row in csv_rows()]
    header = "acc_z,remark,Gyro X (rad/s),Gyro Y (rad/s),Gyro Z (rad/s),acc_x,time,mag_x,mag_y,mag_z,acc_y"
    recording, facts = read(tmp_path, csv(rows, header))
    assert_clean(recording)
    np.testing.assert_allclose(recording.gyro[0], np.degrees([1, 0, -2]), rtol=1e-6)
    assert notes(facts)["columns"]["names"].startswith("time, acc_x, acc_y, acc_z")


@pytest.mark.parametrize("header", ["when,a,b,c,d,e,f", "time,hip_x,hip_y,hip_z,leg_x,leg_y,leg_z"])
def test_unclear_columns_are_asked_for(tmp_path, header):
    content = csv([row + ",0,0,1" for row in csv_rows()], header)
    with pytest.raises(NeedsOption, match="--columns") as asked:
        read(tmp_path, content)
    assert_clean(read(tmp_path, content, columns=tuple(asked.value.proposal.split(",")))[0])
    assert_clean(read(tmp_path, content, columns=tuple(header.upper().split(",")[:4]))[0])
    with pytest.raises(NeedsOption, match="each once"):
        read(tmp_path, content, columns=("1", "2", "2", "3"))


@pytest.mark.parametrize(("unit", "scale"), [("g", 1), ("mg", 1000), ("m/s2", 9.80665)])
def test_unit_is_told_from_gravity(tmp_path, unit, scale):
    recording, facts = read(tmp_path, csv(csv_rows(scale=scale)))
    assert_clean(recording)
    assert notes(facts)["unit_from_gravity"] == {"unit": unit}


@pytest.mark.parametrize("options", [{}, {"unit": "g"}])
def test_raw_counts_are_not_taken_as_g(tmp_path, options):
    content = csv(csv_rows(scale=256))
    with pytest.raises(NeedsOption, match="raw counts") as asked:
        read(tmp_path, content, **options)
    copy = pickle.loads(pickle.dumps(asked.value))
    assert (copy.field, copy.proposal, str(copy)) == ("counts_per_g", "256", str(asked.value))
    assert_clean(read(tmp_path, content, counts_per_g=256)[0])


def test_a_unit_that_gravity_contradicts_is_questioned(tmp_path):
    content = csv(csv_rows(scale=9.80665), "time,x (g),y (g),z (g)")
    with pytest.raises(NeedsOption, match="--unit m/s2"):
        read(tmp_path, content)
    assert_clean(read(tmp_path, content, unit="m/s2")[0])


@pytest.mark.parametrize("scale", [1, 9.81, 1000])
def test_gravity_removed(tmp_path, scale):
    values = (ACCEL - ACCEL.mean(axis=0)) * scale
    with pytest.raises(ActrecError, match="no gravity"):
        read(tmp_path, csv([f"{index / 50},{x},{y},{z}" for index, (x, y, z) in enumerate(values)]))


@pytest.mark.parametrize(
    ("stamp", "offset_s"),
    [
        (lambda when: when.isoformat(" "), None),
        (lambda when: iso(when) + "Z", 0),
        (lambda when: iso(when) + "000000-05:30", -19800),
        (lambda when: f"{when:%d.%m.%Y %H:%M:%S.%f}", None),
        (lambda when: f"{when:%d.%m.%y %H:%M:%S.%f}", None),
        (lambda when: f"{when:%d/%m/%Y %H:%M:%S.%f}", None),
        (lambda when: f"{when:%d-%b-%Y %H:%M:%S.%f}", None),
        (lambda when: f"3/14/2025 {when.hour}:{when:%M:%S.%f} AM", None),
        (lambda when: f"{face_seconds(when):.3f}", 0),
        (lambda when: str(round(face_seconds(when) * 1000)), 0),
        (lambda when: str(round(face_seconds(when) * 1000) * 10**3), 0),
        (lambda when: str(round(face_seconds(when) * 1000) * 10**6), 0),
        (lambda when: repr(face_seconds(when) / 86400 + 25569), None),
    ],
)
def test_ways_to_write_the_time(tmp_path, stamp, offset_s):
    recording, facts = read(tmp_path, csv(csv_rows(stamp)))
    assert_clean(recording)
    assert (facts.utc_offset_s, facts.clock_unset) == (offset_s, False)


def test_date_and_time_in_two_columns(tmp_path):
    assert_clean(read(tmp_path, csv(csv_rows(lambda when: f"{when:%d.%m.%Y,%H:%M:%S.%f}"), "Datum,Uhrzeit,x,y,z"))[0])


def test_time_of_day_runs_past_midnight(tmp_path):
    recording, facts = read(
        tmp_path, csv(csv_rows(lambda when: f"{when:%H:%M:%S.%f}", start=datetime(2025, 1, 1, 23, 59, 58)))
    )
    assert_clean(recording, start=86398)
    assert facts.clock_unset


def test_day_and_month_are_never_guessed(tmp_path):
    def us(when):
        return f"{when:%m/%d/%Y %I:%M:%S.%f %p}"

    start = datetime(2025, 3, 4, 12, 59, 58)
    content = csv(csv_rows(us, start=start))
    with pytest.raises(NeedsOption, match=r"03/04/2025.*--date-order") as asked:
        read(tmp_path, content)
    assert not asked.value.proposal
    assert_clean(read(tmp_path, content, date_order="mdy")[0], start=face_seconds(start))
    assert_clean(read(tmp_path, content, date_order="dmy")[0], start=face_seconds(start.replace(month=4, day=3)))
    later = content + csv(csv_rows(us), header="")
    assert read(tmp_path, later)[1].start == face_seconds(start)


def test_without_times_rate_and_start_are_needed(tmp_path):
    content = csv([row.split(",", 1)[1] for row in csv_rows()], "x,y,z")
    for options, field in (({}, "rate_hz"), ({"rate_hz": 50}, "start"), ({"rate_hz": 50, "start": "noon"}, "start")):
        with pytest.raises(NeedsOption) as asked:
            read(tmp_path, content, **options)
        assert asked.value.field == field
    assert_clean(read(tmp_path, content, rate_hz=50, start=iso(START))[0])


def test_blank_rows_take_no_time_and_damaged_ones_do(tmp_path):
    rows = [row.split(",", 1)[1] for row in csv_rows()]
    rows[100:101] = ["   ", "", ",,", "0.1,oops,1"]
    assert_clean(read(tmp_path, csv(rows, "x,y,z"), rate_hz=50, start=iso(START))[0], np.r_[:100, 101:300])


def test_elapsed_time_of_unknown_unit(tmp_path):
    rows = csv_rows(lambda when: str((when - START) // timedelta(milliseconds=1)))
    with pytest.raises(NeedsOption, match="--time-unit") as asked:
        read(tmp_path, csv(rows))
    assert_clean(read(tmp_path, csv(rows), time_unit=asked.value.proposal)[0], start=0)
    assert_clean(read(tmp_path, csv(rows, "time (ms),x,y,z"))[0], start=0)


def test_times_without_seconds_are_refused(tmp_path):
    with pytest.raises(NeedsOption, match="spreadsheet"):
        read(tmp_path, csv(csv_rows(lambda when: f"{when:%d.%m.%Y %H:%M}")))


def test_decimal_commas_after_many_rows_of_zeros(tmp_path):
    zeros = [f"{int((FACE - 1000) * 1000) + 20 * row};0;0;0" for row in range(50_000)]
    rows = [
        row.replace(",", ";").replace(".", ",") for row in csv_rows(lambda when: str(round(face_seconds(when) * 1000)))
    ]
    recording, facts = read(tmp_path, csv(zeros + rows, "time;x;y;z"))
    assert_clean(recording)
    assert notes(facts)["zero_rows"] == {"count": 50_000}


def test_commas_for_both_columns_and_decimals_are_refused(tmp_path):
    rows = [row[:24] + row[24:].replace(".", ",") for row in csv_rows()]
    with pytest.raises(ActrecError, match="both columns and decimals"):
        read(tmp_path, csv(rows))


def test_rows_of_another_channel_are_no_damage(tmp_path):
    rows = [line for row in csv_rows() for line in (row + ",", row[:23] + "5,,,,-21")]
    recording, facts = read(tmp_path, csv(rows, "time,x,y,z,ECG"))
    assert_clean(recording)
    assert not {"bad_lines", "empty_rows"} & set(notes(facts))


@pytest.mark.parametrize(
    "content",
    [
        b"%PDF-1.7\n\x00\x01",
        b"Read me, please.\nx, y and z are axes.\n",
        b"",
        b"subject,start,end,activity\nS1,1,2,walking\n",
    ],
)
def test_other_files_are_no_recordings(tmp_path, content):
    with pytest.raises(ActrecError, match=r"no recording|empty"):
        read(tmp_path, content)
    assert recognise(tmp_path / "recording") is None


@pytest.mark.parametrize(("day", "warns"), [("2000-01-01", True), ("2000-01-02", False)])
def test_the_day_on_which_clock_chips_begin_is_warned_of(tmp_path, day, warns):
    path = tmp_path / "a.csv"
    path.write_text("time,x,y,z\n" + "".join(f"{day}T00:00:{i / 20:06.3f},0,0,1\n" for i in range(400)))
    assert ("clock_unset" in {note.code for note in load_recording(path, ReadOptions())[1].notes}) == warns
