from datetime import datetime

import numpy as np
import pytest

from tests.readers.samples import ACCEL, FACE, assert_clean, gcdc, gcdc_rows, notes, read
from tui_actrec.basics.errors import ActrecError
from tui_actrec.storage.sources.gcdc_config import read_config
from tui_actrec.values.files import DriveConfig, NeedsOption

IMU_COLUMNS = "Time, Ax, Ay, Az, Gx, Gy, Gz, Mx"


@pytest.mark.parametrize(
    ("model", "lines", "per_g"),
    [
        ("X6-1a", ";Gain, low\n", 340),
        ("X6-1B", ";Gain, high\n", 1024),
        ("X6-2", ";Gain, low\n;16 bit resolution\n", 5440),
        ("X6-2", ";Gain, high\n;16 bit resolution\n", 16384),
        ("X16-2 ADXL345", ";Gain, 16g\n", 1024),
        ("X16-1c", ";Gain, low\n", 1024),
        ("x16-1d, ADXL345", "", 2048),
        ("X16-mini, Analog Dev ADXL345", "", 2048),
        ("X16-5", "", 2048),
        ("X16-ham, ADXL345, BMP280, GPS", "", 2048),
        ("x2-2,Kionix KXRB5-2050", ";Gain, low\n", 6554),
        ("x2-2,Kionix KXRB5-2050", ";Gain, high\n", 13108),
    ],
)
def test_scale_follows_the_model(tmp_path, model, lines, per_g):
    recording, facts = read(tmp_path, gcdc(gcdc_rows(per_g), model, lines))
    np.testing.assert_allclose(recording.accel, np.rint(ACCEL * per_g) / per_g, rtol=1e-6)
    assert (facts.format, facts.serial, facts.start, facts.utc_offset_s) == ("GCDC", "CCDC42", FACE, None)


@pytest.mark.parametrize(
    ("lines", "per_g", "per_dps"),
    [
        (";MPU SR, 200,Hz,  Accel sens, 4096,counts/g, Gyro sens, 16,counts/dps\n", 4096, 16),
        (";Accel, 225, 1000, 16, g\n;Gyro, 225, 1, 250, dps\n", 1000, 1),
        (";LSM6DSM, SR,104,Hz, Units, mG, mdps, fullscale gyro 250dps, accel 4g\n", 1000, 1000),
    ],
)
def test_ragged_imu_rows_keep_their_gyroscope(tmp_path, lines, per_g, per_dps):
    rows = [
        f"{row},{per_dps},0,{-2 * per_dps}" + ("", ",7", ", ")[index % 3] for index, row in enumerate(gcdc_rows(per_g))
    ]
    recording, facts = read(tmp_path, gcdc(rows, "HAM-IMU", lines, IMU_COLUMNS))
    np.testing.assert_allclose(recording.accel, ACCEL, atol=6e-4)
    assert facts.has_gyro and (recording.gyro == (1, 0, -2)).all()
    assert facts.rate_hz == pytest.approx(50)


def test_unknown_model_proposes_a_scale(tmp_path):
    content = gcdc(gcdc_rows(4096), "X200-4", "")
    with pytest.raises(NeedsOption, match="--counts-per-g 4096") as asked:
        read(tmp_path, content)
    assert (asked.value.field, asked.value.proposal) == ("counts_per_g", "4096")
    assert_clean(read(tmp_path, content, counts_per_g=4096)[0])


def test_barometer_is_refused(tmp_path):
    with pytest.raises(ActrecError, match="barometer"):
        read(tmp_path, gcdc(["0.5,101300,220"], "B1100-2, BMP085", "", "Time,Pressure (Pa),Temp"))


def test_unix_seconds_ignore_the_start_time(tmp_path):
    rows = [f"{FACE + 100 + index / 50:.6f},{row.split(',', 1)[1]}" for index, row in enumerate(gcdc_rows())]
    assert_clean(read(tmp_path, gcdc(rows))[0], start=FACE + 100)


@pytest.mark.parametrize("drops_leading", [False, True])
@pytest.mark.parametrize("drops_trailing", [False, True])
def test_microseconds_that_lost_their_zeros(tmp_path, drops_leading, drops_trailing):
    micros = 35 + 20_003 * np.arange(300)
    rows = []
    for micro, row in zip(micros, gcdc_rows(), strict=True):
        time = f"{micro // 10**6}.{micro % 10**6:0{3 if drops_leading else 6}}"
        rows.append(f"{time.rstrip('0') if drops_trailing else time},{row.split(',', 1)[1]}")
    recording, facts = read(tmp_path, gcdc(rows))
    np.testing.assert_allclose(recording.times - FACE, micros / 1e6, atol=5e-7)
    assert ("leading_zeros" in notes(facts)) == drops_leading


@pytest.mark.parametrize(("deadband", "timeout", "stretches"), [(100, 60, 1), (100, 0, 1), (100, 5, 2), (0, 60, 2)])
def test_a_silence_is_stillness_only_within_the_deadband_timeout(tmp_path, deadband, timeout, stretches):
    lines = f";Gain, high\n;Deadband, {deadband}, counts\n;DeadbandTimeout, {timeout},sec\n"
    facts = read(tmp_path, gcdc([*gcdc_rows(), "50.000,0,0,1024"], lines=lines))[1]
    assert (len(facts.stretches), facts.holds_value, facts.rate_hz) == (stretches, stretches == 1, 50)


@pytest.mark.parametrize(
    ("footer", "reason"),
    [
        ("; 122 stopping logging: shutdown: low battery\n", "low battery"),
        ("; 6 stopping logging: shutd\x01\xff", "shutd"),
    ],
)
def test_footer_tells_why_logging_stopped(tmp_path, footer, reason):
    recording, facts = read(tmp_path, (gcdc() + footer).encode("latin-1"))
    assert_clean(recording)
    assert notes(facts)["stopped"] == {"reason": reason}
    assert not {"bad_lines", "cut_line"} & set(notes(facts))


def test_saved_by_excel(tmp_path):
    padded = "".join(f"{line},,,note\r\n" for line in gcdc().splitlines())
    assert_clean(read(tmp_path, padded)[0])
    german = (
        gcdc()
        .translate(str.maketrans(",.;", ";,#"))
        .replace("#", '";')
        .replace("www,gcdataconcepts,", "www.gcdataconcepts.")
    )
    german = "\n".join(
        line[:2] + line[2:].replace(";", '";', 1) if line[:1] == '"' else line for line in german.split("\n")
    )
    assert_clean(read(tmp_path, german.encode("utf-16"))[0])


def test_start_time_that_excel_cut_short_must_be_given(tmp_path):
    content = gcdc().replace("09:59:58.000", "59:58.0")
    with pytest.raises(NeedsOption, match="--start"):
        read(tmp_path, content)
    assert_clean(read(tmp_path, content, start="2025-03-14 09:59:58")[0])


@pytest.mark.parametrize(("year", "unset"), [(1900, True), (2007, True), (2012, False)])
def test_unset_clock(tmp_path, year, unset):
    content = gcdc(start=datetime(year, 1, 1))
    assert read(tmp_path, content)[1].clock_unset == unset
    recording, facts = read(tmp_path, content, start="2025-03-14T09:59:58+01:00")
    assert_clean(recording)
    assert (facts.clock_unset, facts.utc_offset_s) == (False, 3600)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_config_as_people_save_it(tmp_path, encoding, line_end):
    (tmp_path / "config.txt").write_bytes(
        line_end.join(["", " ; Müller 7 ", "", ";HÜFTE", "GAIN = low"]).encode(encoding)
    )
    assert read_config(tmp_path / "config.txt") == DriveConfig("Müller 7", "hip")


@pytest.mark.parametrize(
    ("text", "subject", "position"),
    [
        (";X16-1D config file\nsamplerate = 100\n;rebootOnDisconnect", None, None),
        ("; PRODUCT_ID = HAM-IMU\n;deadband, deadbandtimeout, dwell options act", None, None),
        (";X16-1D config file\n;Proband: P3\n; position = Schienbein", "P3", "tibia"),
        (";S01\n;dwell=100", "S01", None),
        (";Hip\n;Anna", "Anna", "hip"),
        (";S01\n;Left Ankle", "S01", "left ankle"),
        (";remember batteries\n", None, None),
        ("", None, None),
    ],
)
def test_factory_comments_are_no_subject(tmp_path, text, subject, position):
    (tmp_path / "config.txt").write_text(text)
    assert read_config(tmp_path / "config.txt") == DriveConfig(subject, position)
