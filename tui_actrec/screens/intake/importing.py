"""Importing: choose a source, confirm whose it is and how it is read, then copy."""

from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path

from rich.text import Text
from textual import on
from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import OptionList, Static
from textual.widgets.option_list import Option

from tui_actrec.basics.errors import ActrecError
from tui_actrec.basics.i18n import N_, _, ngettext
from tui_actrec.basics.progress import Progress
from tui_actrec.basics.text import printable
from tui_actrec.screens.intake.questions import Questions
from tui_actrec.screens.shell.dialogs import MessageDialog
from tui_actrec.screens.shell.keymap import Key, option
from tui_actrec.screens.shell.page import Page, Visit
from tui_actrec.screens.shell.path_dialog import PathDialog
from tui_actrec.values.files import NeedsOption
from tui_actrec.values.positions import position_name
from tui_actrec.widgets.lists import Menu, explained
from tui_actrec.widgets.plain import plain
from tui_actrec.workflows.intake.importing import ImportOutcome, run_import
from tui_actrec.workflows.intake.plan import Batch, ImportPlan, planned
from tui_actrec.workflows.intake.summary import (
    FirstLook,
    describe_batch,
    describe_failures,
    describe_skipped,
    first_look,
)
from tui_actrec.workflows.study.paths import sensor_drives


class ImportPage(Page):
    CSS_PATH = "importing.tcss"
    HELP = N_(
        "Files are copied into the study and kept byte for byte; the drive is only read. Importing it again adds "
        "only what is new. In a folder tree, the first level names the subject and the last the position."
    )
    BINDINGS = [
        Binding("enter", "go_on", N_("Go on"), priority=True),
        Binding(Key.SUBJECT, "subject", N_("Subject"), tooltip=N_("Say whose recording this is")),
        Binding(Key.POSITION, "position", N_("Position"), tooltip=N_("Say where the sensor was worn")),
        option("reading", N_("Correct the unit, columns, dates or clock")),
        Binding(Key.ADD, "add", N_("Add more"), tooltip=N_("Add another drive, folder or file")),
        Binding(Key.REMOVE, "drop", N_("Leave out")),
    ]

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self._drives: list[Path] = []
        self._plan: ImportPlan | None = None
        self._looks: dict[Batch, FirstLook] = {}
        self._is_choosing = True
        self._folder = Path.cwd()
        self._unpacked = ExitStack()

    def compose_body(self) -> ComposeResult:
        yield Menu(compact=True)
        yield Static(id="understood")

    def on_mount(self) -> None:
        self._offer([])
        self.load(sensor_drives, lambda drives: self._offer(drives) if self._is_choosing else None, "drives")

    def on_unmount(self) -> None:
        self._unpacked.close()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return not self._is_choosing if action in ("subject", "position", "reading", "drop", "add") else True

    def _offer(self, drives: list[Path]) -> None:
        self._drives, self._is_choosing = drives, True
        entries = [
            *((_("Sensor drive"), printable(str(drive))) for drive in drives),
            (_("A drive, folder, zip or file"), _("One logger's recordings, or several loggers' in one folder")),
            (_("A folder tree"), _("Folders named subject/position, such as a MoveIT archive")),
        ]
        self.query_one(OptionList).set_options(explained(*entry) for entry in entries).highlighted = 0
        self.query_one("#understood", Static).display = False
        self.set_hint(_("Choose what to import, and press Enter. Nothing is copied before you have confirmed it."))
        self.refresh_bindings()

    @property
    def _row(self) -> int:
        return self.query_one(OptionList).highlighted or 0

    @property
    def _batches(self) -> tuple[Batch, ...]:
        return self._plan.batches if self._plan else ()

    @on(OptionList.OptionSelected)
    def _clicked(self) -> None:
        if self._is_choosing:
            self.action_go_on()

    def action_go_on(self) -> None:
        if not self._is_choosing:
            self._confirm()
        elif self._row < len(self._drives):
            self._search(False, self._drives[self._row])
        else:
            self.ask(PathDialog(_("Import"), self._folder), partial(self._search, self._row > len(self._drives)))

    def action_add(self) -> None:
        self._offer(sensor_drives())

    def action_back(self) -> None:
        if self._is_choosing and self._batches:
            self._show(self._batches, 0)
        else:
            super().action_back()

    def _search(self, tree: bool, path: Path) -> None:
        self._folder = path.absolute().parent

        def work(progress: Progress) -> ImportPlan:
            plan = self._unpacked.enter_context(planned(self.study, [path], tree, progress))
            if not plan.batches:
                raise ActrecError("\n".join(plan.failed))
            return plan

        def done(found: ImportPlan) -> None:
            earlier = self._plan or replace(found, batches=(), skipped=(), failed=())
            names = {batch.name for batch in found.batches}
            kept = [batch for batch in earlier.batches if batch.name not in names]
            self._plan = replace(found, skipped=earlier.skipped + found.skipped, failed=earlier.failed + found.failed)
            self._show((*kept, *found.batches), len(kept))

        self.run_job(_("Import"), work, done)

    def _show(self, batches: tuple[Batch, ...], row: int) -> None:
        assert self._plan is not None
        self._plan, self._is_choosing = replace(self._plan, batches=batches), False
        if not batches:
            self._offer(self._drives)
            return
        self.query_one(OptionList).set_options(map(Option, map(_line, batches))).highlighted = row
        self.refresh_bindings()
        self._explain()

    @on(OptionList.OptionHighlighted)
    def _explain(self) -> None:
        if self._is_choosing:
            return
        batch, understood = self._batches[self._row], self.query_one("#understood", Static)
        look = self._looks.get(batch)
        if look is None:
            self.load(partial(first_look, batch), partial(self._looked, batch))
        understood.display = True
        understood.update(plain(look.text if look else ""))
        if look and look.question:
            self.set_hint(_("Press Enter to settle how this is read."), warning=True)
        elif not all(map(_is_named, self._batches)):
            self.set_hint(_("Press Enter to name the subject and the position."))
        else:
            self.set_hint(_("Is all of this right? Then press Enter to import. Otherwise, correct it with j, p or o."))

    def _looked(self, batch: Batch, look: FirstLook) -> None:
        self._looks[batch] = look
        self._explain()

    @property
    def _questions(self) -> Questions:
        row = self._row
        return Questions(
            self,
            self._batches[row],
            lambda new: self._show((*self._batches[:row], new, *self._batches[row + 1 :]), row),
        )

    def action_subject(self) -> None:
        self._questions.subject()

    def action_position(self) -> None:
        self._questions.position()

    def action_reading(self) -> None:
        self._questions.reading()

    def action_drop(self) -> None:
        self._show((*self._batches[: self._row], *self._batches[self._row + 1 :]), self._row)

    def _confirm(self) -> None:
        for row, batch in enumerate(self._batches):
            question: NeedsOption | None = self._looks[batch].question if batch in self._looks else None
            if question or not _is_named(batch):
                self.query_one(OptionList).highlighted = row
                if question:
                    self._questions.option(question.field, question)
                else:
                    self._questions.position() if batch.subject else self._questions.subject(then_position=True)
                return
        assert self._plan is not None
        self.run_job(_("Importing"), partial(run_import, self.study, self._plan), self._imported)

    def _imported(self, outcome: ImportOutcome) -> None:
        parts = [
            *map(describe_batch, outcome.batches),
            *(f"! {sentence}" for sentence in describe_failures(outcome.failed)),
        ]
        parts += [describe_skipped(outcome.skipped)] if outcome.skipped else []
        heading = _("Not everything could be imported.") if outcome.failed else _("Imported")
        # After a failure the page stays, so that options can be corrected.
        leave = None if outcome.failed else lambda _answer: self.action_back()
        self.app.push_screen(MessageDialog(heading, "\n\n".join(parts)), leave)


def _is_named(batch: Batch) -> bool:
    return bool(batch.subject and (batch.position or batch.knocks))


def _line(batch: Batch) -> Text:
    position = _("knock files") if batch.knocks else position_name(batch.position or "?")
    files = ngettext("{count} file", "{count} files", len(batch.files)).format(count=len(batch.files))
    who = _("Subject {subject}, position {position}").format(subject=batch.subject or "?", position=position)
    name = batch.name if len(batch.name) <= 74 else f"…{batch.name[-71:]}"
    return Text.assemble((printable(who), "bold"), f", {files}\n  ", printable(name))
