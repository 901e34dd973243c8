import json
from dataclasses import replace

import numpy as np
import pytest

from tests.support.pairs import ahead, body, daily_life
from tests.support.studies import START, add_recording
from tui_actrec.basics.times import moment
from tui_actrec.engine.signal.simulation import knocked
from tui_actrec.storage.recordings import read_corrections, read_inventory, write_inventory
from tui_actrec.workflows.clocks.status import subject_clocks, unsynchronised_positions
from tui_actrec.workflows.wear.plausibility import sensor_warnings

DAY = 86400


@pytest.fixture
def sync(actrec, study):
    def run(*options, fails=False):
        return json.loads(actrec("sync", "--study", study.root, "--json", *options, fails=fails).out)

    return run


def add_pair(study, offset_s, start=START, name="S01", seed=0):
    hip, tibia = (knocked(each, start + 10) for each in body(daily_life(900, seed), seed, start))
    add_recording(study, name, "hip", hip)
    return add_recording(study, name, "tibia", ahead(tibia, offset_s))


def write_gcdc(path, recording, serial):
    opened = int(recording.times[0])
    header = (
        f";Title, http://www.gcdataconcepts.com, X6-2\n;Version, 1000, Build num, 0x97B, SN:{serial}\n"
        f";Start_time, {moment(opened + 3600):%Y-%m-%d, %H:%M:%S}.000\n;Gain, low\n;SampleRate, 20,Hz\n"
        ";Headers, time,Ax,Ay,Az"
    )
    path.parent.mkdir(parents=True, exist_ok=True)
    rows = np.column_stack([recording.times - opened, np.rint(recording.accel * 340)])
    np.savetxt(path, rows, "%.3f,%d,%d,%d", header=header, comments="")


def test_sync_reports_stores_and_repeats_itself(study, sync, actrec):
    subject = add_pair(study, 41.3)
    assert unsynchronised_positions(subject) == ["tibia"]
    (row,) = sync()
    assert (row["subject"], row["position"], row["reference"], row["status"]) == ("S01", "tibia", "hip", "synchronised")
    assert row["offset_s"] == pytest.approx(41.3, abs=0.02)
    assert unsynchronised_positions(subject) == []
    stored = read_corrections(subject)
    assert sync() == [row]
    assert "Klopfen und Bewegung" in actrec("sync", "--study", study.root, "--lang", "de").out
    assert read_corrections(subject) == stored


def test_one_sensor_is_no_failure(study, sync):
    add_recording(study, "S01", "hip", body([("walking", 30)])[0])
    assert sync() == []


def test_a_refusal_changes_nothing_and_stops_nobody_else(study, sync):
    add_recording(study, "A", "hip", body(daily_life(900, 1), 1)[0])
    subject = add_recording(study, "A", "tibia", body(daily_life(900, 2), 2)[1])
    add_pair(study, 5, name="B")
    refused, done = sync(fails=True)
    assert (refused["status"], refused["reason"], refused["offset_s"]) == ("refused", "no_match", None)
    assert done["status"] == "synchronised"
    assert read_corrections(subject) == {}


def test_a_damaged_subject_stops_nobody_else(study, actrec):
    (study.add_subject("A").folder / "recordings.json").write_text("{")
    subject = add_pair(study, 5, name="B")
    assert "recordings.json is damaged" in actrec("sync", "--study", study.root, fails=True).err
    assert unsynchronised_positions(subject) == []


def test_each_visit_has_its_own_correction(study, sync):
    add_pair(study, 20)
    add_pair(study, -33, START + 7 * DAY, seed=1)
    add_recording(study, "S01", "tibia", body([("walking", 30)], start=START + 20 * DAY)[1])
    rows = sync()
    assert [row["offset_s"] for row in rows] == [pytest.approx(20, abs=0.03), pytest.approx(-33, abs=0.03), None]
    assert rows[-1]["status"] == "alone"


def test_one_deployment_bridges_two_of_the_reference(study, sync):
    hip, tibia = body(daily_life(3000))
    add_recording(study, "S01", "hip", hip.between(START, START + 1700))
    add_recording(study, "S01", "hip", ahead(hip.between(START + 1900, START + 3000), -50))
    subject = add_recording(study, "S01", "tibia", ahead(tibia, 10))
    assert [(row["position"], row["reference"]) for row in sync()] == [("hip", "tibia"), ("tibia", "hip")]
    starts = [clock.start - START for clock in subject_clocks(subject)]
    assert starts == pytest.approx([0, 1900, 0], abs=0.5)


def test_a_knock_file_serves_the_recording_that_follows(study, sync):
    for bouts, start in (([("standing", 40)], START), ([("lying", 600)], START + 7200)):
        hip, tibia = (knocked(each, START + 15) for each in body(bouts, start=start))
        add_recording(study, "S01", "hip", hip)
        add_recording(study, "S01", "tibia", ahead(tibia, 17.5))
    assert [(row["method"], round(row["offset_s"], 1)) for row in sync()] == [("knock", 17.5)] * 2


def test_the_knock_folder_of_a_moveit_archive_serves_the_recording_that_follows(study, sync, actrec, tmp_path):
    week = tmp_path / "archive" / "S01" / "CW10"
    knocks = (knocked(each, START + 15) for each in body([("standing", 40)]))
    worn = body([("lying", 600)], start=START + 7200)
    for name, offset_s, knock, recording in zip(("Hip", "Tibia"), (0, 17.5), knocks, worn, strict=True):
        write_gcdc(week / "Time Synchronization" / f"{name[0]}.CSV", ahead(knock, offset_s), serial=name)
        write_gcdc(week / name / "DATA-001.CSV", ahead(recording, offset_s), serial=name)
    actrec("import", "--tree", tmp_path / "archive", "--study", study.root)
    (row,) = sync()
    assert (row["method"], row["offset_s"]) == ("knock", pytest.approx(17.5, abs=0.03))


def test_a_clock_hours_off_is_placed_and_refined(study, sync):
    add_pair(study, 5 * 3600 + 3.3)
    assert sync(fails=True)[0]["reason"] == "no_shared_time"
    (row,) = sync("--position", "Schienbein", "--start", "2025-03-03 09:05")
    assert row["offset_s"] == pytest.approx(5 * 3600 + 3.3, abs=0.02)


def test_placing_the_reference_takes_its_followers_along(study, sync):
    subject = add_pair(study, 8, start=946_684_800)
    sync()
    (row,) = sync("--position", "hip", "--start", "2025-03-03 09:00")
    assert row["offset_s"] == pytest.approx(8, abs=0.02)
    assert [clock.start for clock in subject_clocks(subject)] == pytest.approx([START, START], abs=0.02)


def test_a_correction_by_hand_stays_until_forced(study, sync):
    subject = add_pair(study, 12)
    sync("--position", "tibia", "--offset", "11", "--drift", "5")
    (row,) = sync()
    assert (row["status"], row["method"], row["offset_s"], row["drift_ppm"]) == ("kept", "manual", 11, 5)
    assert sync("--force")[0]["offset_s"] == pytest.approx(12, abs=0.02)
    sync("--position", "tibia", "--reset")
    assert read_corrections(subject) == {}


@pytest.mark.parametrize(
    "options",
    [
        "--offset 3",
        "--position arm --offset 3",
        "--position tibia --offset nan",
        "--position tibia --offset 1e30",
        "--position tibia --offset 1 --drift -1000000",
        "--position tibia --start soon",
        "--position tibia --offset 1 --reset",
        "--drift 3",
    ],
)
def test_bad_options_change_nothing(study, actrec, options):
    for position, recording in zip(("hip", "tibia"), body([("walking", 20)]), strict=True):
        subject = add_recording(study, "S01", position, recording)
    assert actrec("sync", "--study", study.root, *options.split(), fails=True).err
    assert read_corrections(subject) == {}


def test_swapped_sensors_are_pointed_out_wherever_they_mislead(study, actrec):
    hip, tibia = (knocked(each, START + 10) for each in body([("standing", 20), ("walking", 120)]))
    for name, recordings in (("right", (hip, tibia)), ("swapped", (tibia, hip))):
        for position, recording in zip(("hip", "tibia"), recordings, strict=True):
            add_recording(study, name, position, recording)
    for command in (["sync"], ["export", "compliance", "--out", "-"]):
        said = actrec(*command, "--study", study.root).err
        assert "swapped: The sensors at hip and tibia seem swapped" in said
        assert "right:" not in said
    assert "seem swapped" in actrec("report", "--subject", "swapped", "--out", "-", "--study", study.root).out


def test_a_serial_number_elsewhere_is_pointed_out(study):
    for seed, (name, position, start) in enumerate(
        (("A", "hip", START), ("A", "tibia", START + DAY), ("B", "hip", START), *((n, "hip", 0) for n in "CDEF"))
    ):
        subject = add_recording(study, name, position, body([("standing", 20)], seed, start)[0])
        inventory = read_inventory(subject)
        marked = tuple(replace(deployment, serial="X7") for deployment in inventory.deployments)
        write_inventory(subject, replace(inventory, deployments=marked))
    warnings = "\n".join(sensor_warnings(study.subject("A")))
    assert "A/hip and also under A/tibia, C/hip, D/hip and 2 more." in warnings
    assert "A/hip and, for the same time, under B/hip" in warnings
