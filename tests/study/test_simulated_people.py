from itertools import pairwise

import pytest

from tests.support.studies import START
from tui_actrec.basics.progress import Progress
from tui_actrec.engine.signal.simulation import consecutive, simulate
from tui_actrec.storage.sources.simulated_drive import write_drive
from tui_actrec.values.intervals import total
from tui_actrec.workflows.intake.importing import import_paths
from tui_actrec.workflows.signals.sensors import open_sensors
from tui_actrec.workflows.study.simulated_people import Habits, person_with_nights


def test_whole_days_follow_each_other_with_their_nights_and_the_orthosis_hours():
    person = person_with_nights("S01", 1, [Habits(6, 7), Habits(12, 4)])
    spans = [span for day in person.days for span in day]
    assert all(first.start < first.end == second.start for first, second in pairwise(spans))
    assert all(day[0].activity == day[-1].activity == "lying" for day in person.days[1:])
    worn_hours = (spans[-1].end - spans[0].start - total(person.orthosis_off)) / 3600
    assert worn_hours == pytest.approx(6 + 12 + 1.6, abs=0.4)  # and the first evening


def test_a_deadband_saves_rows_and_loses_no_time(study, tmp_path):
    recording = simulate(consecutive(START, [("walking", 30), ("lying", 570)]), "hip", 12.5)
    drive = write_drive(tmp_path / "drive", "S01", "hip", "A1", [recording], 12.5, deadband=True)
    assert len(next(drive.rglob("*.CSV")).read_text().splitlines()) < len(recording) / 3
    import_paths(study, [drive], progress=Progress())
    (sensor,) = open_sensors(study.subject("S01"))
    assert total(sensor.recorded) == pytest.approx(600, abs=1)
