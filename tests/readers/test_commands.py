import json

import numpy as np
import pytest

from tests.readers import samples
from tests.readers.samples import ACCEL, assert_clean, read


def test_inspect_a_file(tmp_path, actrec):
    path = tmp_path / "DATA-001.CSV"
    path.write_text(samples.gcdc())
    found = json.loads(actrec("inspect", path, "--json").out)
    assert (found["start"], found["duration_s"], found["samples"]) == ("2025-03-14T09:59:58.000", 5.98, 300)
    assert (found["rate_hz"], found["first_g"]) == (50, pytest.approx(ACCEL[0], abs=1e-6))
    assert found["warnings"] == ["The file covers only 6.0 s."]
    german = actrec("inspect", path, "--lang", "de").out
    assert "50,00 Hz" in german and "Die Datei umfasst nur 6,0 s." in german


def test_inspect_names_the_option_that_it_then_takes(tmp_path, actrec):
    path = tmp_path / "counts.csv"
    path.write_text(samples.csv(samples.csv_rows(scale=256)))
    refused = actrec("inspect", path, "--json", fails=True)
    assert "--counts-per-g 256" in refused.err and not refused.out
    assert "Scale: 256 counts per g." in actrec("inspect", path, "--counts-per-g", "256,0").out


def test_inspect_nothing(tmp_path, actrec):
    assert "does not exist" in actrec("inspect", tmp_path / "missing", fails=True).err


def test_convert_gives_a_file_that_reads_the_same(tmp_path, actrec):
    source, out = tmp_path / "a.gt3x", tmp_path / "a.csv"
    source.write_bytes(samples.gt3x())
    actrec("convert", source, "--out", out)
    assert out.read_text().startswith("time,x,y,z\n2025-03-14T09:59:58.000000+02:00,0,-0.1171875,")
    assert_clean(read(tmp_path, out.read_bytes())[0])
    assert "overwrite" in actrec("convert", source, "--out", source, fails=True).err


def test_convert_keeps_the_gyroscope_on_request(tmp_path, actrec):
    source = tmp_path / "a.cwa"
    source.write_bytes(samples.cwa(0x62))
    assert actrec("convert", source, "--out", "-").out.startswith("time,x,y,z\n")
    recording = read(tmp_path, actrec("convert", source, "--out", "-", "--gyro").out)[0]
    np.testing.assert_array_equal(recording.gyro[0], (31.25, 0, -62.5))
