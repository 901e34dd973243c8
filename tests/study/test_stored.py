"""What a release stored must open in every later one. tools/store_study.py wrote these simulated studies."""

import shutil
from datetime import date, datetime
from pathlib import Path

import pytest

from tests.support.drives import checksums, read_rows
from tests.support.studies import START
from tui_actrec.storage.phases import read_phases
from tui_actrec.storage.recordings import read_corrections
from tui_actrec.storage.study import FORMAT_VERSION
from tui_actrec.storage.templates import read_template
from tui_actrec.workflows.signals.labels import load_labels
from tui_actrec.workflows.study.opening import Study
from tui_actrec.workflows.wear.episodes import wear_episodes

DATA = Path(__file__).parents[1] / "data"


@pytest.fixture(params=range(1, FORMAT_VERSION + 1))
def stored(request, tmp_path):
    return Path(shutil.copytree(DATA / f"study-format-{request.param}", tmp_path / "stored"))


def test_it_opens_whole(stored, actrec):
    before = checksums(stored / "study" / "subjects")
    assert "Originals verified: 2" in actrec("check", "--study", stored / "study").out
    study = Study(stored / "study")
    subject = study.subject("S01")
    assert (study.settings.wear.prescribed_from, study.settings.training.hidden_units) == ("08:30", 12)
    assert study.catalogue().find("Fußball")
    assert [span.end - START for span in load_labels(subject)] == [30, 70, 100, 130, 160, 190]
    assert [each.offset_s for each in read_corrections(subject).values()] == [7.5]
    assert [(phase.name, phase.first) for phase in read_phases(subject)] == [("Übung", date(2025, 3, 3))]
    assert [(each.start - START, each.overrule.note) for each in wear_episodes(subject)] == [(170, "took it off")]
    assert len(read_template(study.templates_folder / "short course.csv")) == 6
    assert '"model": "own"' in actrec("status", "--json", "--study", study.root).out
    assert before.items() <= checksums(stored / "study" / "subjects").items()


def test_the_columns_of_the_first_release_keep_their_meaning(stored, actrec):
    actrec("classify", "--study", stored / "study")
    actrec("export", "days", "--out", stored / "days.csv", "--study", stored / "study")
    (day,) = read_rows(stored / "days.csv")
    then = {"date": "2025-03-03", "phase": "Übung", "wear_min": "3.1667", "valid": "0", "enmo_mg": "73.82"}
    assert then.items() <= day.items()
    figures = [float(day[column]) for column in ("sedentary_min", "min_walking", "sit_to_stand", "steps")]
    assert figures == pytest.approx([1, 1.2, 2, 180], rel=0.05)
    assert (day["orthosis_prescribed_min"], day["group"], day["excluded"]) == ("480.0", "", "")


def per_second(path):
    seconds = []
    for row in read_rows(path):
        length = datetime.fromisoformat(row["end"]) - datetime.fromisoformat(row["start"])
        seconds += [(row["activity"], float(row["certainty"] or 0))] * int(length.total_seconds())
    return seconds


@pytest.mark.parametrize("recipe", ["standard", "moveit", "periodic", "screened", "posture"])
def test_a_stored_model_gives_the_timeline_it_gave(stored, actrec, recipe):
    actrec("classify", "--model", stored / "models" / f"{recipe}.actrec", "--study", stored / "study")
    actrec("export", "timeline", "--out", stored / "now.csv", "--study", stored / "study")
    pairs = zip(per_second(stored / "now.csv"), per_second(stored / "models" / f"{recipe}.csv"), strict=True)
    # Processors round differently, which may tip a second on the edge between two activities.
    assert sum(now[0] != then[0] or abs(now[1] - then[1]) > 0.02 for now, then in pairs) <= 3
