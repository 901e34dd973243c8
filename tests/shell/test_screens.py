from pathlib import Path

import pytest
from textual.events import Key

from tests.support.app import assert_snapshot, choose, press, running, screen_text, settle
from tests.support.drives import drive, in_files, worn
from tests.support.studies import add_subject
from tui_actrec.screens.shell.navigation import PAGES
from tui_actrec.storage.recordings import read_inventory
from tui_actrec.storage.sources import drives
from tui_actrec.widgets.glyphs import set_glyph_mode
from tui_actrec.workflows.intake.importing import import_paths
from tui_actrec.workflows.signals.labels import load_labels
from tui_actrec.workflows.study.opening import Study, read_preferences

SHORT = [("standing", 20), ("walking", 20)]


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(drives, "MOUNT_FOLDERS", (Path("media"),))
    yield
    set_glyph_mode("blocks")


async def enter(pilot, text):
    await pilot.press(*text)
    await press(pilot, "enter")


async def test_a_newcomer_makes_a_study(tmp_path):
    async with running(None) as pilot:
        assert_snapshot(pilot, "welcome")
        await press(pilot, "enter", "enter")
        await enter(pilot, "berl")
        assert "The study is empty" in screen_text(pilot)
    assert Study(tmp_path / "study").settings.timezone == "Europe/Berlin"
    assert read_preferences().default_study == str(tmp_path / "study")


async def test_a_path_that_arrives_together_with_enter_counts_and_studies_do_not_nest(study, tmp_path):
    async with running(None) as pilot:
        await press(pilot, "enter")
        assert pilot.app.screen.query_one("Input").value == str(tmp_path / "study-2")
        for letter in f"{study.root}/inner":
            pilot.app.post_message(Key(letter, letter))
        pilot.app.post_message(Key("enter", "\r"))
        await settle(pilot)
        assert "Choose a place outside it" in pilot.app.screen.text.plain


async def test_opening_a_folder_that_is_no_study_is_explained():
    async with running(None) as pilot:
        await press(pilot, "down", "enter", "enter")
        assert "That did not work" in screen_text(pilot)


async def test_the_overview_leads_to_each_subjects_next_step(study):
    add_subject(study, "S01", ("hip", "tibia"), SHORT, labelled=False)
    add_subject(study, "S02", bouts=SHORT, seed=2)
    add_subject(study, "[b]x\x1b[31m", bouts=SHORT, labelled=False, seed=3)
    (study.add_subject("S03").folder / "recordings.json").write_text("{")
    async with running(study) as pilot:
        assert_snapshot(pilot, "overview")
        await press(pilot, "down", "down")
        assert "damaged" in screen_text(pilot)
        await press(pilot, "up", "enter")
        assert (pilot.app.screen.visit.page, pilot.app.screen.subject.id) == ("train", "S02")


async def test_the_language_switches_and_is_remembered(study):
    add_subject(study, bouts=SHORT, labelled=False)
    async with running(study) as pilot:
        await press(pilot, "f2")
        assert_snapshot(pilot, "overview_de")
    assert read_preferences().language == "de"


async def test_a_time_zone_is_found_by_its_german_name():
    async with running(None) as pilot:
        await press(pilot, "f2", "enter", "enter")
        await enter(pilot, "wien")
    assert Study(Path("Studie").absolute()).settings.timezone == "Europe/Vienna"


async def test_help_and_palette_list_the_keys(study):
    async with running(study, size=(80, 50)) as pilot:
        await press(pilot, "question_mark")
        assert "Import labels from a file" in pilot.app.screen.text.plain.split("Press o to choose")[1]
        await press(pilot, "escape", "ctrl+p")
        await enter(pilot, "setti")
        assert pilot.app.screen.visit.page == "settings"


async def test_a_mounted_drive_is_offered_confirmed_and_imported(study):
    drive(Path("media/X6-1A"))
    async with running(study) as pilot:
        await press(pilot, "enter")
        assert_snapshot(pilot, "import_source")
        await press(pilot, "enter")
        assert_snapshot(pilot, "import_confirm")
        assert study.subject_ids() == []
        await press(pilot, "p")
        await enter(pilot, "thi")
        await press(pilot, "enter")
        assert "although its config.txt says" in screen_text(pilot)
        await press(pilot, "enter", "enter")
        assert "Press Enter for a first timeline of S01" in screen_text(pilot)
    assert read_inventory(study.subject("S01")).positions == ["thigh"]


async def test_a_file_that_leaves_things_open_is_asked_about(study, tmp_path):
    rows = (
        f"04/05/2025 10:00:{index / 20:06.3f},{x:.3f},{y:.3f},{z:.3f}\n" for index, (x, y, z) in enumerate(worn().accel)
    )
    Path("phone export.csv").write_text("time,x,y,z\n" + "".join(rows))
    async with running(study, "import") as pilot:
        await press(pilot, "enter", "p", "h", "tab", "enter")
        assert "settle how this is read" in screen_text(pilot)
        await press(pilot, "enter")
        await enter(pilot, "month, day")
        await press(pilot, "enter")
        await enter(pilot, "P1")
        await enter(pilot, "wri")
        await press(pilot, "enter")
        assert "1 new file" in screen_text(pilot)
    assert read_inventory(study.subject("P1")).originals[0].path.startswith("2025-W14/wrist/2025-04-05")


async def test_recordings_show_their_notes_and_can_be_refiled(study):
    source = drive(Path("d"), [*in_files(worn(), 2), worn("2025-03-03 10:00:00")])
    with (source / "GCDC/DATA-003.CSV").open("a") as file:
        file.write("; 61 stopping logging: shutdown: low battery\n")
    import_paths(study, [source])
    async with running(study, "recordings", "S01") as pilot:
        assert "Gaps: 1, 59 min" in screen_text(pilot)
        await press(pilot, "f")
        assert "low battery" in screen_text(pilot)
        assert_snapshot(pilot, "recordings")
        await press(pilot, "x", "enter", "p")
        await enter(pilot, "tib")
    assert [each.position for each in read_inventory(study.subject("S01")).originals] == ["tibia"] * 2


async def test_settings_are_checked_and_saved(study):
    async with running(study, "settings") as pilot:
        assert_snapshot(pilot, "settings")
        await press(pilot, "down", "enter", *["down"] * 4, "enter")
        await enter(pilot, "7")
        assert "Enter a number from 0 to 1" in screen_text(pilot)
        await enter(pilot, "0%")
    assert Study(study.root).settings.certainty_threshold == 0.7
    assert read_preferences().default_study == str(study.root)


async def test_labels_are_imported_from_the_overview(study):
    subject, _spans = add_subject(study, bouts=SHORT)
    Path("labels.csv").write_text("subject,start,end,activity\nS01,2025-03-03 09:00:00,2025-03-03 09:00:05,lying\n")
    async with running(study) as pilot:
        await choose(pilot, "Import labels")
        await press(pilot, "l", "tab", "enter")
        await press(pilot, "enter")
        assert "contradicts labels" in screen_text(pilot)
        await press(pilot, "enter")
    assert load_labels(subject)[0].activity == "lying"


@pytest.mark.parametrize("page", [name for name in PAGES if name != "overview"])
async def test_every_page_opens_in_german_and_pure_ascii_for_an_odd_name(study, page):
    from tui_actrec.basics import i18n

    name = "[b]Jörg\x1b[2J"
    add_subject(study, name, ("hip", "tibia"), SHORT)
    i18n.set_language("de")
    async with running(study, page, name, ascii_only=True) as pilot:
        await settle(pilot)
        text = screen_text(pilot)
        assert text.isascii() and "\x1b" not in text and "nicht geklappt" not in text
        assert "[b]Jorg\\x1b[2J" in text or not PAGES[page].needs_subject
