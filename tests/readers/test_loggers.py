import gzip
import json
from datetime import datetime

import numpy as np
import pytest

from tests.readers import samples
from tests.readers.samples import COUNTS, FACE, assert_clean, gt3x, gt3x_record, gt3x_records, notes, read
from tui_actrec.basics.errors import ActrecError
from tui_actrec.basics.times import face_seconds
from tui_actrec.values.files import NeedsOption, ReadOptions
from tui_actrec.workflows.signals.reading import load_recording

FILES = {
    "packed cwa": (samples.cwa(0x30), "Axivity CWA", None),
    "unpacked cwa": (samples.cwa(0x32), "Axivity CWA", None),
    "ax6": (samples.cwa(0x62), "Axivity CWA", None),
    "geneactiv bin": (samples.geneactiv_bin().encode(), "GENEActiv BIN", -18000),
    "geneactiv csv": (samples.geneactiv_csv().encode(), "GENEActiv CSV", 3600),
    "activity": (gt3x(b"".join(gt3x_records(0x00))), "ActiGraph GT3X", 7200),
    "activity2": (gt3x(b"\0\0".join(gt3x_records(0x1A))), "ActiGraph GT3X", 7200),
    "old gt3x": (gt3x(samples.packed_yxz(COUNTS), "activity.bin"), "ActiGraph GT3X", 7200),
    "actilife": (samples.actilife().encode(), "ActiLife CSV", None),
    "actilife without names": (samples.actilife(names="").encode(), "ActiLife CSV", None),
    "actilife with times": (
        samples.actilife(samples.csv_rows(), names="Timestamp,X,Y,Z").encode(),
        "ActiLife CSV",
        None,
    ),
}


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("kind", FILES)
def test_every_format_gives_the_same_samples(tmp_path, kind, pack):
    content, name, offset_s = FILES[kind]
    recording, facts = read(tmp_path, pack(content))
    assert_clean(recording, tolerance_s=1e-4)
    assert (facts.format, facts.utc_offset_s, facts.has_gyro) == (name, offset_s, kind == "ax6")
    assert not {"bad_blocks", "bad_lines", "cut_block"} & set(notes(facts))


def test_ax6_gyroscope_and_real_rate(tmp_path):
    recording, facts = read(tmp_path, samples.cwa(0x62, real_hz=51))
    assert (recording.gyro == (31.25, 0, -62.5)).all()
    np.testing.assert_allclose(np.diff(recording.times[40:]), 1 / 51, atol=1e-5)
    assert (facts.device, facts.serial) == ("AX6", "42")


def flipped(content, place):
    return content[:place] + bytes([content[place] ^ 0x55]) + content[place + 1 :]


def test_bad_and_cut_cwa_sectors(tmp_path):
    recording, facts = read(tmp_path, flipped(samples.cwa(0x62), 1024 + 512 * 2 + 99)[:-10])
    assert_clean(recording, np.r_[:80, 120:280], tolerance_s=1e-4)
    assert notes(facts)["bad_blocks"] == {"count": 1} and "cut_block" in notes(facts)


def test_bad_and_cut_geneactiv_pages(tmp_path):
    content = samples.geneactiv_bin(pages=3).encode()
    recording, facts = read(tmp_path, content[:6000] + b"?" + content[6001:-20])
    assert_clean(recording.take(slice(300)))
    assert_clean(recording.take(slice(300, None)), slice(298), start=FACE + 12)
    assert notes(facts)["bad_blocks"] == {"count": 1} and "cut_block" in notes(facts)


@pytest.mark.parametrize("place", [0, 6, 100])
def test_bad_gt3x_record(tmp_path, place):
    records = gt3x_records()
    records[2] = flipped(records[2], place)
    recording, facts = read(tmp_path, gt3x(b"".join(records)))
    assert_clean(recording, np.r_[:100, 150:300])
    assert notes(facts)["bad_blocks"] == {"count": 1}


def test_gt3x_damaged_after_it_was_packed(tmp_path):
    recording, facts = read(tmp_path, flipped(gt3x(), 37 + 2 * 309 + 100))
    assert_clean(recording, np.r_[:100, 150:300])
    assert notes(facts)["bad_blocks"] == {"count": 1}
    with pytest.raises(ActrecError, match="damaged"):
        read(tmp_path, gt3x()[:900])


def test_idle_sleep_is_stillness_and_usb_is_a_gap(tmp_path):
    first, second, third = gt3x_records(seconds=[0, 100, 300])
    asleep, awake, usb = (3, 1, b"\x08"), (3, 100, b"\x09"), (0x1A, 101, b"\x5a")
    log = [first, gt3x_record(*asleep), gt3x_record(*awake), second, gt3x_record(*usb), third]
    log += [gt3x_record(3, 301, b"\x08"), gt3x_record(2, 360, b"\0\0")]
    facts = read(tmp_path, gt3x(b"".join(log)))[1]
    np.testing.assert_allclose(np.subtract(facts.stretches, FACE), [(0, 100.98), (300, 359.98)], atol=1e-6)
    assert (facts.holds_value, facts.samples, facts.rate_hz) == (True, 150, 50)


def test_actilife_in_german_with_rows_of_zeros(tmp_path):
    rows = [",".join(f'"{cell.replace(".", ",")}"' for cell in row.split(",")[1:]) for row in samples.csv_rows()]
    rows[100:200] = ["0,0,0"] * 100
    recording, facts = read(tmp_path, samples.actilife(rows, "dd/MM/yyyy", "04/03/2025"))
    assert_clean(recording, np.r_[:100, 200:300], start=FACE - 10 * 86400)
    assert len(facts.stretches) == 2


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (samples.actilife(epoch="00:00:15"), "epoch counts"),
        (gt3x(gt3x_record(9, 0, bytes(12))), "epoch counts"),
        ("Time;Event Type;Duration (s);Step Count;SumX;SumY;SumZ\n" + "1.5;0;30.5;1;4739;5588;5204\n" * 5, "events"),
        (samples.phyphox("Linear Acceleration"), "Gravity has been removed"),
        (samples.xsens().replace("Acc_", "FreeAcc_"), "Gravity has been removed"),
        (samples.phyphox("Gyroscope").replace("m/s^2", "rad/s"), "another sensor"),
    ],
    ids=["actilife epochs", "gt3x epochs", "events", "phyphox", "xsens", "gyroscope"],
)
def test_what_is_not_raw_acceleration_is_refused(tmp_path, content, cause):
    with pytest.raises(ActrecError, match=cause):
        read(tmp_path, content)


def test_phyphox(tmp_path):
    recording, facts = read(tmp_path, samples.phyphox().replace(",", ";").replace(".", ","))
    assert_clean(recording, start=0)
    assert (facts.format, facts.clock_unset) == ("phyphox", True)


@pytest.mark.parametrize(
    ("content", "gyro_x"),
    [(samples.xsens(), 57.29578), (samples.xsens("", 200), 57.29578), (samples.xsens("sep=,\n", 20_000, ","), 1)],
    ids=["counter", "mti", "dot"],
)
def test_xsens_counters_wrap_around(tmp_path, content, gyro_x):
    recording, facts = read(tmp_path, content)
    assert_clean(recording, start=0)
    assert (facts.format, recording.gyro[0, 0]) == ("Xsens", pytest.approx(gyro_x))


def test_xsens_with_utc_columns_or_without_a_rate(tmp_path):
    rows = samples.csv_rows(lambda when: f"1,{when:%Y,%m,%d,%H,%M,%S,%f}000", 9.80665)
    names = "PacketCounter,UTC_Year,UTC_Month,UTC_Day,UTC_Hour,UTC_Minute,UTC_Second,UTC_Nano,Acc_X,Acc_Y,Acc_Z"
    assert_clean(read(tmp_path, samples.csv(rows, names))[0])
    with pytest.raises(NeedsOption, match="--rate"):
        read(tmp_path, samples.xsens(""))
    assert_clean(read(tmp_path, samples.xsens(""), rate_hz=50)[0], start=0)


def test_real_files_have_their_known_values(real_data):
    for name, known in json.loads((real_data / "loggers/expected.json").read_text()).items():
        path = real_data / "loggers" / name
        if "refuse" in known:
            with pytest.raises(ActrecError, match=r"not raw|Gravity"):
                load_recording(path, ReadOptions())
        elif "first_g" in known:
            facts = load_recording(path, ReadOptions())[1]
            assert facts.first_g == pytest.approx(known["first_g"], abs=1e-3), name
            assert facts.samples == known.get("samples", facts.samples), name
            assert not {"unsorted", "bad_lines", "bad_blocks", "stray_times"} & set(notes(facts)), name
            if "start" in known:
                assert facts.start == pytest.approx(face_seconds(datetime.fromisoformat(known["start"])), abs=0.01), (
                    name
                )


@pytest.mark.parametrize("pattern", ["axivity/*.cwa", "geneactiv/*.bin", "actigraph/actigraph.gt3x"])
def test_real_binary_files_agree_with_actfast(real_data, pattern):
    actfast = pytest.importorskip("actfast")
    paths = list((real_data / "loggers").glob(pattern))
    assert paths
    for path in paths:
        series = actfast.read(str(path))["timeseries"]
        theirs = series.get("high_frequency") or series["acceleration"]
        recording = load_recording(path, ReadOptions())[0]
        np.testing.assert_allclose(recording.accel, theirs["acceleration"], atol=1e-6)
        np.testing.assert_allclose(recording.times, theirs["datetime"] / 1e9, atol=0.03, rtol=0)
        if "gyroscope" in theirs:
            np.testing.assert_allclose(recording.gyro, theirs["gyroscope"], atol=1e-4)


def test_real_gt3x_agrees_with_its_export(real_data):
    stem = real_data / "loggers/actigraph/TAS1H30182785_2019-09-17"
    binary, export = (load_recording(stem.with_suffix(end), ReadOptions())[0] for end in (".gt3x", ".csv.gz"))
    rows = np.searchsorted(export.times, binary.times - 0.001)
    np.testing.assert_allclose(export.accel[rows], binary.accel, atol=6e-4)
