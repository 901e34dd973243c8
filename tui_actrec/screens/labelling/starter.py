"""Labelling from the starter's suggestions, in time order. They are worked out in the background, as needed."""

import math
from functools import partial

from textual.binding import Binding

from tui_actrec.basics.i18n import N_, _
from tui_actrec.screens.labelling.answers import Answers
from tui_actrec.screens.labelling.desk import LabelDesk, LabelTool
from tui_actrec.screens.shell.keymap import Key
from tui_actrec.workflows.labelling.suggestions import StarterGuesses, Suggestion

_Block = tuple[int, int]


class Starter(LabelTool):
    BINDINGS = [Binding(Key.HINTS, "suggest", N_("Suggest"), tooltip=N_("Label from the starter model's suggestions"))]
    _guesses: StarterGuesses | None = None

    def __init__(self, desk: LabelDesk, answers: Answers) -> None:
        super().__init__(desk)
        self._answers, self._is_working, self._notes = answers, False, ""
        self._found: dict[_Block, list[Suggestion]] = {}
        self._sought: tuple[float, int, float] | None = None  # from when, which way, and where the cursor waits

    @property
    def title(self) -> str:
        return _("starter")

    def name_of(self, suggestion: Suggestion) -> str:
        return _("Starter")

    @property
    def is_pending(self) -> bool:
        cursor = self.desk.cursor
        low, high = sorted((cursor, cursor if self.desk.mark is None else self.desk.mark))
        return self._sought is not None or bool(self._missing(low, high))

    def _missing(self, start: float, end: float) -> list[_Block]:
        blocks = self._guesses.blocks if self._guesses else ()
        return [block for block in blocks if block not in self._found and block[1] > start and block[0] <= end]

    def allows(self, action: str, parameters: tuple[object, ...]) -> bool:
        return self._answers.source is not self

    def action_suggest(self) -> None:
        if self.desk.labels.draft:
            self.desk.say(_("First accept the draft with Enter, or discard it with q."))
        else:
            self._guesses = self._guesses or StarterGuesses(self.page.subject, self.session.worn)
            self._notes = " ".join(self._guesses.notes)
            self._answers.begin(self, self._all_found())
            self._seek(self.desk.cursor, 0)

    def go_on(self, after: Suggestion) -> None:
        self._seek(after.end, 0)

    def step(self, direction: int) -> None:
        self._seek(self.desk.cursor, direction)

    def _seek(self, instant: float, direction: int) -> None:
        """Without a direction, the one at this instant or else the next."""
        found = self._answers.following(instant, direction) if direction else None
        found = found if direction else next((each for each in self._answers.waiting if each.end > instant), None)
        reach = found.start if found else math.copysign(math.inf, direction)
        self._sought = (instant, direction, self.desk.cursor) if self._missing(*sorted((instant, reach))) else None
        if self._sought:
            self.desk.view_changed()
        elif found:
            self._answers.show(found)
            if self._notes:
                self.desk.say(f"{self._answers.advice(None, '')} {self._notes}")
                self._notes = ""
        else:
            self.desk.view_changed()
            self.desk.say(_("There is no further suggestion in this direction. Press m to train."))

    def moved(self) -> None:
        """Work out the nearest block that is sought, marked, in view, or next to come."""
        cursor, view, mark = self.desk.cursor, self.port.view, self.desk.mark or self.desk.cursor
        if self._answers.source is not self or (self._sought and self._sought[2] != cursor):
            self._sought = None
        if self._answers.source is not self or self._is_working or self._guesses is None:
            return
        start, end = min(view.start, mark), max(view.end + view.length, mark)
        if self._sought:
            start, end = (-math.inf, cursor) if self._sought[1] < 0 else (self._sought[0], math.inf)
        if missing := self._missing(start, end):
            block, self._is_working = min(missing, key=lambda each: max(each[0] - cursor, cursor - each[1])), True
            self.page.load(partial(self._work_out, self._guesses, block), partial(self._worked_out, block), "starter")

    def _work_out(self, guesses: StarterGuesses, block: _Block) -> list[Suggestion]:
        try:
            return guesses.of_block(*block)
        except Exception:  # the page shows why, and p tries again
            self.page.call_later(self._give_up)
            raise

    def _give_up(self) -> None:
        self._is_working = False
        if self._answers.source is self:
            self._answers.action_end()

    def _worked_out(self, block: _Block, found: list[Suggestion]) -> None:
        self._found[block] = found
        if self._answers.source is self:
            self._answers.offer(self._all_found())
            if self._sought:
                self._seek(*self._sought[:2])
        self._is_working = False  # only now, so that nothing more is worked out for a search that has just ended
        self.moved()

    def _all_found(self) -> list[Suggestion]:
        return [each for block in sorted(self._found) for each in self._found[block]]
