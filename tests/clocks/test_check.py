import pytest

from tests.support.pairs import ahead, body, daily_life
from tests.support.studies import add_recording
from tui_actrec.storage.recordings import read_corrections
from tui_actrec.values.clocks import Correction
from tui_actrec.workflows.clocks.edits import set_clock
from tui_actrec.workflows.clocks.status import subject_clocks


def stored_pair(study, offset_s, method, wearer_of_tibia=0):
    """The tibia's clock is really 40 s ahead."""
    add_recording(study, "S01", "hip", body(daily_life(2400))[0])
    tibia = body(daily_life(2400, wearer_of_tibia), wearer_of_tibia)[1]
    subject = add_recording(study, "S01", "tibia", ahead(tibia, 40))
    hip, clock = subject_clocks(subject)
    set_clock(subject, clock, Correction(hip.start, offset_s, 0, "hip", method, 0.03, hip.id))
    return subject


def test_a_right_correction_is_not_named(study, actrec):
    stored_pair(study, 40.2, "knock")
    assert "contradict" not in actrec("check", "--study", study.root).out


@pytest.mark.parametrize("off_s", [520, -1200])
def test_a_wrong_correction_is_named_and_stays(study, actrec, off_s):
    subject = stored_pair(study, 40 + off_s, "knock")
    before = read_corrections(subject)
    said = actrec("check", "--study", study.root, fails=True).err
    assert "S01, tibia" in said
    assert float(said.split("off by ")[1].split()[0]) == pytest.approx(abs(off_s), abs=0.1)
    assert read_corrections(subject) == before


def test_a_correction_between_strangers_is_named(study, actrec):
    stored_pair(study, 40, "knock", wearer_of_tibia=1)
    assert "not alike" in actrec("check", "--study", study.root, fails=True).err


def test_a_wrong_correction_by_hand_is_named_without_failing(study, actrec):
    stored_pair(study, 43, "manual")
    assert "the signals contradict" in actrec("check", "--study", study.root).out
