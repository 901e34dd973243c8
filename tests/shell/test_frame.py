import pkgutil
from importlib import import_module

from tests.support.app import press, running
from tests.support.studies import add_subject
from tui_actrec import screens
from tui_actrec.screens.shell.navigation import PAGES
from tui_actrec.screens.shell.page import Page


def test_every_page_inherits_from_the_frame_alone():
    for module in pkgutil.walk_packages(screens.__path__, f"{screens.__name__}."):
        import_module(module.name)
    pages = Page.__subclasses__()
    assert {page.__name__ for page in pages} >= {entry.target.split(":")[1] for entry in PAGES.values()}
    assert [page for page in pages if page.__bases__ != (Page,) or page.__subclasses__()] == []


async def test_the_palette_leads_away_from_labelling(study):
    add_subject(study, "S01", bouts=[("standing", 20), ("walking", 20)])
    async with running(study, "label", "S01") as pilot:
        await press(pilot, "ctrl+p")
        await pilot.press(*"to: over")
        await press(pilot, "enter")
        assert pilot.app.screen.visit.page == "overview"
