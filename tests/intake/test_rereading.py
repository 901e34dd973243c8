"""Files that were imported by the first rules, and are now read differently."""

import json
import shutil
from datetime import timedelta

import numpy as np
import pytest

from tests.readers import samples
from tests.support.app import choose, press, running, screen_text
from tui_actrec.storage.recordings import change_corrections, read_corrections, read_inventory
from tui_actrec.storage.wear import change_decisions, read_overrules
from tui_actrec.values.clocks import MANUAL, PLACED, Correction
from tui_actrec.values.files import ReadOptions
from tui_actrec.values.span import Span
from tui_actrec.values.swaps import Decision, Moment
from tui_actrec.workflows.intake import rereading
from tui_actrec.workflows.intake.importing import import_paths
from tui_actrec.workflows.signals.coverage import decided_swaps
from tui_actrec.workflows.signals.labels import LabelStore, load_labels
from tui_actrec.workflows.signals.sensors import open_sensors
from tui_actrec.workflows.wear.episodes import overrule


def whole_seconds(late):
    return samples.csv_rows(lambda when: f"{when:%m/%d/%Y %H:%M:%S}", start=samples.START + late)


LATE = samples.actilife(whole_seconds(timedelta(minutes=25)), names="Timestamp,X,Y,Z")
WITH_GAP = whole_seconds(timedelta())[:50] + whole_seconds(timedelta(hours=1))[50:]
ZEROS = [samples.gt3x_record(0x1A, 0, bytes(300)), *samples.gt3x_records()[1:]]
# The file, how far its labelled signal moves, and by what its values are multiplied.
CHANGED = {
    "late rows": (LATE, 25 * 60, 1),
    "a gap": (samples.actilife(WITH_GAP, names="Timestamp,X,Y,Z"), 3600, 1),
    "a zone": (samples.csv(header="time (-04:00),x,y,z"), 5 * 3600, 1),
    "an epoch": (samples.counted(samples.FACE - 978_307_200, 0.02), 978_307_200, 1),
    "a scale": (samples.gt3x(b"".join([samples.gt3x_scale(9), *samples.gt3x_records()])), 0, 0.5),
    "zeros first": (samples.gt3x(b"".join(ZEROS)), 0, 1),
}


def annotated(study, folder, content):
    """With a label, an overrule and a decision on the hip's signal, and a second sensor that is matched to it."""
    for position, each in (("hip", content), ("tibia", samples.csv())):
        (folder / position).write_bytes(each if isinstance(each, bytes) else each.encode())
        assert not import_paths(study, [folder / position], "S1", position, options=ReadOptions(rules=1)).failed
    subject = study.subject("S1")
    path = subject.folder / "recordings.json"
    stored = json.loads(path.read_text())
    for original in stored["originals"]:
        del original["options"]["rules"], original["facts"]["rules"]
    path.write_text(json.dumps(stored))
    start, other = (sensor.recorded[0][0] for sensor in open_sensors(subject))
    hip, tibia = (each.id for each in read_inventory(subject).deployments)
    change_corrections(subject, lambda _none: {tibia: Correction(start, other - start, 20, "hip", MANUAL, None, hip)})
    LabelStore(subject).save([Span(start + 2.01, start + 4.01, "walking")])
    overrule(subject, "hip", start + 5, start + 6, "worn", "")
    edges = Moment(hip, start + 4), Moment(hip, start + 5)
    change_decisions(subject, lambda _none: [Decision(("hip", "tibia"), *edges, "rejected", {hip: "hip"})])
    return subject


def seen(subject):
    """Without caches: the times of all that was said, and the samples under the label."""
    shutil.rmtree(subject.cache, ignore_errors=True)
    (label,), (ruling,), (swap,) = load_labels(subject), read_overrules(subject), decided_swaps(subject)
    assert swap.state == "rejected"
    times = np.array([label.start, label.end, ruling.start, swap.start])
    hip, tibia = open_sensors(subject)
    return times, hip.read(label.start, label.end).accel, tibia.recorded[0][0] - hip.recorded[0][0]


@pytest.mark.parametrize("kind", CHANGED)
def test_check_says_so_and_all_stays_on_its_signal(study, tmp_path, actrec, kind):
    content, shift_s, factor = CHANGED[kind]
    subject = annotated(study, tmp_path, content)
    times, signal, _lag = seen(subject)
    said = actrec("check", "--study", study.root).out
    assert said.count("is now read differently") == 1 and "--reread" in said
    np.testing.assert_array_equal(seen(subject)[1], signal)

    assert "files read anew: 1" in actrec("check", "--study", study.root, "--reread").out
    new_times, new_signal, lag = seen(subject)
    np.testing.assert_allclose(new_times - times, shift_s, atol=0.002, rtol=0)
    np.testing.assert_allclose(new_signal, signal * factor)
    assert lag == pytest.approx(-1 if kind == "zeros first" else 0, abs=0.002)
    assert "differently" not in actrec("check", "--study", study.root).out


def test_a_placed_clock_stays_where_it_was_placed(study, tmp_path, actrec):
    subject = annotated(study, tmp_path, LATE)
    hip = read_inventory(subject).deployments[0].id
    change_corrections(subject, lambda known: known | {hip: Correction(0, -1500, method=PLACED)})
    label, sensors = load_labels(subject)[0], [sensor.recorded for sensor in open_sensors(subject)]
    actrec("check", "--study", study.root, "--reread")
    assert load_labels(subject)[0].start == label.start and len(read_corrections(subject)) == 2
    np.testing.assert_allclose([sensor.recorded for sensor in open_sensors(subject)], sensors, atol=1e-3, rtol=0)


def test_reading_anew_can_be_repeated_after_a_crash(study, tmp_path, actrec, monkeypatch):
    subject = annotated(study, tmp_path, LATE)
    times = seen(subject)[0]

    def fail(*_arguments):
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(rereading, "write_inventory", fail)
        actrec("check", "--study", study.root, "--reread", fails=True)
    actrec("check", "--study", study.root, "--reread")
    new_times, _signal, lag = seen(subject)
    assert (new_times - times).round(2).tolist() == [1500] * 4 and abs(lag) < 0.002


def test_a_file_that_is_now_refused_is_kept_until_it_is_imported_again(study, tmp_path, actrec):
    subject = annotated(study, tmp_path, samples.two_devices())
    times, signal, _lag = seen(subject)
    assert "would be refused. The column 'Device name'" in actrec("check", "--study", study.root, "--reread").out
    np.testing.assert_array_equal(seen(subject)[1], signal)
    actrec(
        "import", tmp_path / "hip", "--study", study.root, "--subject", "S1", "--position", "hip", "--device", "left"
    )
    new_times, new_signal, lag = seen(subject)
    np.testing.assert_array_equal(new_times, times)
    np.testing.assert_array_equal(new_signal, signal[::2])
    assert abs(lag) < 0.002


async def test_the_app_offers_the_new_reading(study, tmp_path):
    subject = annotated(study, tmp_path, LATE)
    before = load_labels(subject)[0].start
    async with running(study) as pilot:
        await choose(pilot, "Verify the originals")
        assert "Take the new reading?" in screen_text(pilot) and "is now read differently" in screen_text(pilot)
        await press(pilot, "enter")
    assert load_labels(subject)[0].start - before == pytest.approx(1500)
