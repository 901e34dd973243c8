"""Stepping through the stretches that the model is unsure of."""

from bisect import bisect_right
from collections.abc import Sequence
from functools import partial
from operator import attrgetter

from textual.actions import SkipAction
from textual.binding import Binding

from tui_actrec.i18n import N_, _, percent
from tui_actrec.screens.label_desk import LabelTool
from tui_actrec.values.activities import ACTIVITY_KEYS, UNCLASSIFIABLE
from tui_actrec.values.editing import Labels, filled, span_at
from tui_actrec.values.positions import position_name
from tui_actrec.values.span import Span
from tui_actrec.widgets.bands import SpanBand
from tui_actrec.widgets.lanes import Lane
from tui_actrec.workflows.catalogue import ensure_activity
from tui_actrec.workflows.review import Suggestion, find_suggestions, retrain


class Review(LabelTool):
    BINDINGS = [
        Binding("f", "review", N_("Review"), tooltip=N_("To the next stretch that the model is unsure of")),
        Binding("m", "retrain", N_("Train"), tooltip=N_("Train and classify again")),
        Binding("enter", "confirm", N_("Accept"), tooltip=N_("Accept the draft or the suggestion")),
        Binding("d", "end", N_("Discard the draft, or end the review"), show=False),
        Binding("down", "neighbour(1)", N_("To the next span"), show=False),
        Binding("up", "neighbour(-1)", N_("To the previous span"), show=False),
        *(Binding(key, f"correct('{key}')", show=False) for key in ACTIVITY_KEYS),
    ]
    suggestions: Sequence[Suggestion] = ()
    _ranks: dict[Suggestion, int]

    def allows(self, action: str) -> bool:
        if action == "correct":
            return self.suggestion() is not None
        return action in ("review", "retrain") or (bool(self.suggestions) and not self.desk.labels.draft)

    def advice(self, span: Span | None, doubt: str) -> str:
        suggestion = self.suggestion()
        if suggestion is None:
            return ""
        text = _("{number}/{count}: {name} ({certainty})? Enter accepts, a key corrects, f skips.")
        if suggestion.activity == UNCLASSIFIABLE:
            text = _("{number}/{count}: the model has no guess. Press an activity's key, or f to skip.")
        question = text.format(
            number=self._ranks[suggestion],
            count=len(self.suggestions),
            name=self.desk.catalogue[suggestion.activity].title,
            certainty=percent(suggestion.certainty),
        )
        if off_body := self._off_body(suggestion):
            names = ", ".join(map(position_name, off_body))
            return f"{question} {_('Off the body in this stretch: {positions}.').format(positions=names)}"
        return question

    def _off_body(self, suggestion: Suggestion) -> list[str]:
        return self.session.positions_off_body(suggestion.start, suggestion.end)

    def lanes(self) -> list[Lane]:
        return [SpanBand(_("suggested"), self.suggestions, self.desk.catalogue, "?")] if self.suggestions else []

    def suggestion(self) -> Suggestion | None:
        """The one that waits for an answer at the cursor."""
        cursor = self.desk.cursor
        passed = bisect_right(self.suggestions, cursor, key=attrgetter("start"))
        if (
            not passed
            or self.desk.mark is not None
            or self.desk.labels.draft
            or span_at(self.desk.labels.spans, cursor)
        ):
            return None
        return self.suggestions[passed - 1] if cursor < self.suggestions[passed - 1].end else None

    def action_confirm(self) -> None:
        if suggestion := self.suggestion():
            self._answer(suggestion, suggestion.activity)

    def action_correct(self, key: str) -> None:
        activity = next((each.id for each in self.desk.catalogue if each.key == key), None)
        if not (activity and (suggestion := self.suggestion())):
            raise SkipAction  # the editing keys say what is wrong
        self._answer(suggestion, activity)

    def action_end(self) -> None:
        self.suggestions = ()
        self.desk.redraw()

    def _answer(self, suggestion: Suggestion, activity: str) -> None:
        if activity != UNCLASSIFIABLE and self.desk.may_edit():
            ensure_activity(self.page.study, activity)  # a model from another study may know more
            source = "suggestion" if activity == suggestion.activity else "manual"
            self.desk.commit(
                Labels(filled(self.desk.labels.spans, Span(suggestion.start, suggestion.end, activity, source)))
            )
            self._to_suggestion(suggestion)

    def action_neighbour(self, direction: int) -> None:
        if further := [each for each in self.suggestions if (each.start - self.desk.cursor) * direction > 0]:
            self._show(further[::direction][0])

    def action_review(self) -> None:
        if self.desk.labels.draft:
            self.desk.say(_("First accept the draft with Enter, or discard it with d."))
        elif self.suggestions:
            self._to_suggestion(self.suggestion())
        else:
            self.page.run_job(_("Review"), partial(find_suggestions, self.page.subject), self.begin)

    def action_retrain(self) -> None:
        if self.desk.labels.draft:
            self.action_review()
        elif self.session.save_failure:
            self.page.tell(self.session.save_failure)
        else:
            self.page.run_job(_("Train and classify again"), partial(retrain, self.page.subject), self.begin)

    def begin(self, found: Sequence[Suggestion]) -> None:
        self.suggestions, self.desk.mark = found, None
        ranked = sorted(found, key=lambda each: (bool(self._off_body(each)), each.start - each.end))
        self._ranks = {each: rank for rank, each in enumerate(ranked, 1)}
        self.desk.redraw()
        if found:
            self._to_suggestion(None)
        else:
            self.desk.say(_("The model is sure of everything. Go back with Esc to see the results."))

    def _to_suggestion(self, after: Suggestion | None) -> None:
        """A week has more doubts than anybody will answer: the longest come first, those with a sensor off last."""
        first = self._ranks[after] if after else 0
        ranked = list(self._ranks)
        waiting = (each for each in ranked[first:] + ranked[:first] if not span_at(self.desk.labels.spans, each.start))
        if found := next(waiting, None):
            self._show(found)
        else:
            self.desk.say(_("Nothing is left to review. Press m to train with the new labels."))

    def _show(self, suggestion: Suggestion) -> None:
        around = max(suggestion.end - suggestion.start, 20) / 2
        self.desk.mark = None
        self.port.set_view(
            self.port.view.showing(suggestion.start - around, suggestion.end + around).at(suggestion.start)
        )
