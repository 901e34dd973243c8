"""Stepping through the stretches that the model is unsure of."""

from bisect import bisect_right
from collections.abc import Sequence
from functools import partial
from operator import attrgetter

from textual.binding import Binding

from tui_actrec.i18n import N_, _, percent
from tui_actrec.screens.label_editing import LabelEditingPage
from tui_actrec.values.activities import UNCLASSIFIABLE
from tui_actrec.values.editing import Labels, filled, span_at
from tui_actrec.values.positions import position_name
from tui_actrec.values.span import Span
from tui_actrec.widgets.bands import SpanBand
from tui_actrec.widgets.lanes import Lane
from tui_actrec.workflows.catalogue import ensure_activity
from tui_actrec.workflows.review import Suggestion, find_suggestions, retrain


class LabelReviewPage(LabelEditingPage):
    BINDINGS = [
        Binding("f", "review", N_("Review"), tooltip=N_("To the next stretch that the model is unsure of")),
        Binding("m", "retrain", N_("Train"), tooltip=N_("Train and classify again")),
    ]
    suggestions: Sequence[Suggestion] = ()
    _ranks: dict[Suggestion, int]

    def advice(self, span: Span | None, doubt: str) -> str:
        suggestion = self.suggestion()
        if suggestion is None:
            return super().advice(span, doubt)
        text = _("{number}/{count}: {name} ({certainty})? Enter accepts, a key corrects, f skips.")
        if suggestion.activity == UNCLASSIFIABLE:
            text = _("{number}/{count}: the model has no guess. Press an activity's key, or f to skip.")
        question = text.format(
            number=self._ranks[suggestion],
            count=len(self.suggestions),
            name=self.catalogue[suggestion.activity].title,
            certainty=percent(suggestion.certainty),
        )
        if off_body := self._off_body(suggestion):
            names = ", ".join(map(position_name, off_body))
            return f"{question} {_('Off the body in this stretch: {positions}.').format(positions=names)}"
        return question

    def _off_body(self, suggestion: Suggestion) -> list[str]:
        return self.session.positions_off_body(suggestion.start, suggestion.end)

    def extra_lanes(self) -> list[Lane]:
        return [SpanBand(_("suggested"), self.suggestions, self.catalogue, "?")] if self.suggestions else []

    def suggestion(self) -> Suggestion | None:
        """The one that waits for an answer at the cursor."""
        cursor = self.view.cursor
        passed = bisect_right(self.suggestions, cursor, key=attrgetter("start"))
        if not passed or self.mark is not None or self.labels.draft or span_at(self.labels.spans, cursor):
            return None
        return self.suggestions[passed - 1] if cursor < self.suggestions[passed - 1].end else None

    def name_as(self, activity: str) -> None:
        suggestion = self.suggestion()
        if suggestion is None:
            super().name_as(activity)
        elif activity != UNCLASSIFIABLE and self.may_edit():
            ensure_activity(self.study, activity)  # a model from another study may know more
            source = "suggestion" if activity == suggestion.activity else "manual"
            self.commit(Labels(filled(self.labels.spans, Span(suggestion.start, suggestion.end, activity, source))))
            self._to_suggestion(suggestion)

    def action_span(self, direction: int) -> None:
        if not self.suggestions or self.labels.draft:
            super().action_span(direction)
        elif further := [each for each in self.suggestions if (each.start - self.view.cursor) * direction > 0]:
            self._show(further[::direction][0])

    def action_review(self) -> None:
        if self.labels.draft:
            self.say(_("First accept the draft with Enter, or discard it with d."))
        elif self.suggestions:
            self._to_suggestion(self.suggestion())
        else:
            self.run_job(_("Review"), partial(find_suggestions, self.subject), self.review)

    def action_retrain(self) -> None:
        if self.labels.draft:
            self.action_review()
        elif self.session.save_failure:
            self.tell(self.session.save_failure)
        else:
            self.run_job(_("Train and classify again"), partial(retrain, self.subject), self.review)

    def review(self, found: Sequence[Suggestion]) -> None:
        self.suggestions, self.mark = found, None
        ranked = sorted(found, key=lambda each: (bool(self._off_body(each)), each.start - each.end))
        self._ranks = {each: rank for rank, each in enumerate(ranked, 1)}
        self.redraw()
        if found:
            self._to_suggestion(None)
        else:
            self.say(_("The model is sure of everything. Go back with Esc to see the results."))

    def _to_suggestion(self, after: Suggestion | None) -> None:
        """A week has more doubts than anybody will answer: the longest come first, those with a sensor off last."""
        first = self._ranks[after] if after else 0
        ranked = list(self._ranks)
        waiting = (each for each in ranked[first:] + ranked[:first] if not span_at(self.labels.spans, each.start))
        if found := next(waiting, None):
            self._show(found)
        else:
            self.say(_("Nothing is left to review. Press m to train with the new labels."))

    def _show(self, suggestion: Suggestion) -> None:
        around = max(suggestion.end - suggestion.start, 20) / 2
        self.mark = None
        self.set_view(self.view.showing(suggestion.start - around, suggestion.end + around).at(suggestion.start))
