"""The app offers keys where commands name flags, explains its words, and writes German as Germans do."""

import re
from pathlib import Path

import polib
import pytest

import tui_actrec
from tests.support.app import press, running, screen_text, settle
from tests.support.studies import add_subject
from tools.check_translations import messages_in
from tui_actrec.basics import i18n
from tui_actrec.basics.progress import Progress
from tui_actrec.screens.shell.glossary import glossary_lines
from tui_actrec.screens.shell.navigation import PAGES
from tui_actrec.screens.shell.page import Page
from tui_actrec.widgets.app_words import without_remedy
from tui_actrec.widgets.plain import plain
from tui_actrec.workflows.classifying.subjects import classify_subjects

PACKAGE = Path(tui_actrec.__file__).parent
NAMES_THE_COMMAND_LINE = re.compile(r"(?<![\w-])--[a-z]|(?:: |[Rr]un |[Uu]se |with |or |mit |oder |['„])actrec [a-z]+")
# What only commands and scripts can bring about.
UNREACHABLE = {"api.py", "knee_files.py", "cluster.py"}
FLAGS_WITHOUT_COUNTERPART = re.compile(r"--(out|study|recipe|replace)\b")


def messages_for_the_app():
    sources = (path for path in PACKAGE.rglob("*.py") if "cli" not in path.relative_to(PACKAGE).parts)
    likely = [path for path in sources if re.search("--[a-z]|actrec ", path.read_text("utf-8"))]
    found = messages_in([path for path in likely if path.name not in UNREACHABLE])
    return [each for each in found if not FLAGS_WITHOUT_COUNTERPART.search(each)]


def test_no_message_reaches_the_screen_with_a_flag_or_command():
    """If this fails for a new message, give its flag or command a line in widgets/app_words.py."""
    naming = [each for each in messages_for_the_app() if NAMES_THE_COMMAND_LINE.search(each)]
    assert len(naming) > 20
    for code in i18n.LANGUAGES:
        i18n.set_language(code)
        shown = [plain(i18n._(each)).plain for each in naming]
        assert [text for text in shown if NAMES_THE_COMMAND_LINE.search(text)] == []


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        ("Run 'actrec check', then.", "Run 'Verify the originals and rebuild caches' (key o in the overview), then."),
        ("Place it with: actrec sync --start", "Place it with: 'Synchronise' (key s in the overview)"),
        ("If not, use --unit.", "If not, use 'Unit' (key o)."),
        ("walk--unit.csv, /data/--rate and actrec tells", "walk--unit.csv, /data/--rate and actrec tells"),
    ],
)
def test_flags_and_commands_become_keys(message, shown):
    assert plain(message).plain == shown


def test_a_dialog_that_asks_for_an_option_gives_only_the_cause():
    assert without_remedy("It has no rate. Give it with --rate.") == "It has no rate."


def test_german_texts_for_the_app_have_no_decimal_points():
    entries = (entry for path in (i18n.locales_folder() / "de").glob("*.po") for entry in polib.pofile(str(path)))
    with_unit = re.compile(r"(?<![\d.])\d+\.\d+ (s|g|h|min|Hz|%)(?!\w)")
    assert [entry.msgstr for entry in entries if with_unit.search(entry.msgstr)] == []


@pytest.mark.parametrize("code", i18n.LANGUAGES)
def test_the_glossary_finds_the_words_in_a_text(code):
    i18n.set_language(code)
    assert [line.plain[:11] for line in glossary_lines("Drift +3 ppm")] == ["Drift, ppm:"]
    assert all(len(line.plain.partition(": ")[2]) > 5 for line in glossary_lines())


async def test_no_german_page_has_a_foreign_date_or_number_a_flag_or_two_actions_on_one_key(study):
    subject, _spans = add_subject(study, positions=("hip", "tibia"), bouts=[("walking", 40), ("sitting", 40)])
    classify_subjects([subject], Progress(), or_starter=True)
    i18n.set_language("de")
    faults = []
    async with running(study, size=(120, 35)) as pilot:
        overview = pilot.app.screen
        for name in PAGES:
            overview.open_page(name, subject)
            await settle(pilot)
            while not isinstance(page := pilot.app.screen, Page):
                await press(pilot, "escape")
            text = screen_text(pilot).replace(str(study.root.parent), "")
            foreign = re.findall(r"(?<![\w-])(?:\d{4}-\d\d-\d\d(?![\w-])|--[a-z]+|(?<![.:])\d+\.\d+(?![.\w]))", text)
            clashes = [
                key
                for key, bindings in page._bindings.key_to_bindings.items()
                if len({each.action for each in bindings if pilot.app._check_action_state(each.action, page)}) > 1
            ]
            faults += [(name, each) for each in (*foreign, *clashes)]
            await pilot.app.pop_screen()
    assert faults == []


async def test_the_help_explains_the_words_on_its_page_and_f4_all(study):
    async with running(study, "template", size=(100, 50)) as pilot:
        await press(pilot, "question_mark")
        assert "Course, template, station:" in screen_text(pilot) and "Cadence" not in screen_text(pilot)
        await press(pilot, "escape", "f4")
        assert "Cadence: steps per minute" in screen_text(pilot)
