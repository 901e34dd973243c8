"""Over a slow connection, several keys arrive at once."""

from textual.events import Key
from textual.widgets import Input

from tests.support.app import running, screen_text, settle
from tests.support.studies import add_subject


async def burst(pilot, *keys):
    for key in keys:
        pilot.app.post_message(Key(key, key if len(key) == 1 else None))
    await settle(pilot)


async def test_enter_waits_for_the_arrows_before_it(study):
    add_subject(study, bouts=[("standing", 20)])
    async with running(study, "export") as pilot:
        await burst(pilot, "down", "down", "down", "enter")
        assert pilot.app.screen.query_one(Input).value.endswith(".xlsx")


async def test_letters_wait_for_the_correction_and_the_tab_before_them(study):
    add_subject(study, bouts=[("standing", 20)])
    async with running(study, "subjects") as pilot:
        await burst(pilot, "enter")
        await burst(pilot, *"brx", "backspace", *"ace", "tab", *"14")
        assert [field.value for field in pilot.app.screen.query(Input)] == ["brace", "14", ""]
        await burst(pilot, "enter")
        assert "brace  14" in screen_text(pilot)
