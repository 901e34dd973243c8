"""The first page for somebody without a study, and the way to another one."""

from contextlib import suppress
from pathlib import Path

from textual import on
from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import OptionList, Static

from tui_actrec.basics.i18n import N_, _
from tui_actrec.basics.progress import Progress
from tui_actrec.screens.shell.dialogs import ChoiceDialog
from tui_actrec.screens.shell.keymap import Key
from tui_actrec.screens.shell.navigation import StartOver, switch_language
from tui_actrec.screens.shell.page import Page
from tui_actrec.screens.shell.path_dialog import PathDialog
from tui_actrec.widgets.colours import KEY
from tui_actrec.widgets.glyphs import glyph_mode
from tui_actrec.widgets.lists import Menu, explained
from tui_actrec.widgets.plain import plain
from tui_actrec.workflows.settings import likely_zone, time_zones
from tui_actrec.workflows.study.opening import (
    Study,
    change_preferences,
    check_free_place,
    create_study,
    free_place,
    open_study,
    read_preferences,
)

_LOGO = """\
┌─┐┌─┐┌┬┐┬─┐┌─┐┌─┐      ┌┐ ┌┐ ┌┐
├─┤│   │ ├┬┘├┤ │    ────┘│┌┘│┌┘│┌────
┴ ┴└─┘ ┴ ┴└─└─┘└─┘       └┘ └┘ └┘"""
_CHOICES = {
    "new": (N_("Make a new study"), N_("A folder that will hold your recordings, labels and models")),
    "open": (N_("Open a study"), N_("One that you or a colleague made before")),
    "demo": (N_("Try the demo"), N_("Simulated subjects to look at and practise on")),
    "live": (N_("Watch a sensor live"), N_("Or replay a file, without a study")),
}
_CITIES = (N_("Vienna"), N_("Zurich"), N_("Luxembourg"), N_("Brussels"), N_("Rome"))


class WelcomePage(Page):
    DEFAULT_CSS = """
    WelcomePage Pane { align: center middle; }
    WelcomePage Pane > * { width: 74; max-width: 100%; height: auto; margin-bottom: 1; }
    """
    HELP = N_("A study is a plain folder. Put it where it is backed up, and where your colleagues can reach it.")
    BINDINGS = [
        Binding("enter", "choose", N_("Choose"), priority=True),
        Binding(Key.LANGUAGE, "language", N_("Deutsch"), tooltip=N_("Switch the language")),
        Binding(Key.QUIT, "app.quit", N_("Quit")),
    ]

    def compose_body(self) -> ComposeResult:
        about = _("actrec tells from body-worn accelerometers who did what and when, and whether an orthosis was worn.")
        yield Static(plain("actrec" if glyph_mode() == "ascii" else _LOGO, KEY))
        yield Static(plain(about), id="about")
        yield Menu(*(explained(_(title), _(summary)) for title, summary in _CHOICES.values()), compact=True)

    def on_mount(self) -> None:
        self.set_hint(_("Choose with the arrow keys and Enter. New here? Try the demo."))

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return action != "back" or self.visit.study is not None

    @on(OptionList.OptionSelected)
    def action_choose(self) -> None:
        choice = list(_CHOICES)[self.query_one(OptionList).highlighted or 0]
        if choice == "live":
            self.open_page("live")
            return
        start = {"new": free_place(_("study")), "open": Path.cwd(), "demo": Path.cwd() / "actrec-demo"}[choice]
        then = {"new": self._ask_zone, "open": self._open, "demo": self._demo}[choice]
        self.ask(PathDialog(_(_CHOICES[choice][0]), start), then)

    def _ask_zone(self, folder: Path) -> None:
        check_free_place(folder)

        def make(zone: str) -> None:
            self._open(create_study(folder, zone).root)

        zones = dict.fromkeys((likely_zone(), *time_zones()))
        dialog = ChoiceDialog(
            _("In which time zone do the subjects live? Such as Berlin or London."),
            [(_zone_title(zone), zone) for zone in zones],
        )
        self.ask(dialog, make)

    def _open(self, folder: Path) -> None:
        study = open_study(folder)
        if read_preferences().default_study is None and not study.settings.simulated:
            with suppress(OSError):
                change_preferences(default_study=str(study.root))
        self.post_message(StartOver(study))

    def _demo(self, folder: Path) -> None:
        def work(progress: Progress) -> Study:
            from tui_actrec.workflows.study.demo import make_demo  # numpy, which the first screen does without

            return make_demo(folder, progress)

        self.run_job(_("Making the demo"), work, lambda study: self.post_message(StartOver(study)))

    def action_language(self) -> None:
        switch_language(self, self.visit.study)


def _zone_title(zone: str) -> str:
    """With the city's name in the user's language, so that typing that finds it too."""
    city = zone.rpartition("/")[2]
    return f"{zone} ({_(city)})" if city in _CITIES and _(city) != city else zone
