"""The labelling page: editing, with templates and the review of the model's doubts."""

from collections.abc import Sequence
from pathlib import Path

from textual.binding import Binding

from tui_actrec.errors import ActrecError
from tui_actrec.i18n import N_, _, percent
from tui_actrec.progress import Progress
from tui_actrec.screens.dialogs import ChoiceDialog, InputDialog
from tui_actrec.screens.label_editing import LabelEditingPage
from tui_actrec.values.editing import Labels, painted, span_at
from tui_actrec.values.intervals import without
from tui_actrec.values.span import Span
from tui_actrec.widgets.bands import SpanBand
from tui_actrec.widgets.lanes import Lane
from tui_actrec.workflows.labelling import Labelling
from tui_actrec.workflows.review import Suggestion, suggestions
from tui_actrec.workflows.templates import CourseFit, fit_template, run_around, save_template, template_files


class LabellingPage(LabelEditingPage):
    HELP = N_(
        "Tell actrec what the person did when, so that it can learn. Each activity has a key, shown below the plot. "
        "It labels what is marked, renames the span under the cursor, or else labels up to the next change. "
        "Under each signal, _ is still and ^ is moving. Every edit is saved at once and can be undone."
    )
    BINDINGS = [
        Binding("t", "template", N_("Template"), tooltip=N_("Fit a course template near the cursor")),
        Binding("enter", "accept", N_("Accept the draft or the suggestion"), show=False),
        Binding("d", "discard", N_("Discard the draft, or end the review"), show=False),
        Binding("w", "save_template", N_("Save this run as a template"), show=False),
        Binding("f", "review", N_("Review"), tooltip=N_("To the next stretch that the model is unsure of")),
        Binding("m", "retrain", N_("Train and classify again"), show=False),
        Binding("o", "amounts", N_("Amounts and warnings"), show=False),
        Binding("k", "catalogue", N_("Activities"), show=False),
    ]
    _suggestions: Sequence[Suggestion] = ()

    def opened(self, session: Labelling) -> None:
        super().opened(session)
        if self.ready and self.visit.request == "review":
            self.action_review()

    def advice(self, span: Span | None) -> str:
        if self.labels.draft:
            return _("Check the draft (↑↓, a, e). Enter accepts it, d discards it.")
        if suggestion := self._suggestion():
            text = _("{name} ({certainty})? Enter accepts, another key corrects, f skips, m retrains.")
            return text.format(name=self.catalogue[suggestion.activity].title, certainty=percent(suggestion.certainty))
        return super().advice(span)

    def extra_lanes(self) -> list[Lane]:
        return [SpanBand(_("suggested"), self._suggestions, self.catalogue, "?")] if self._suggestions else []

    def action_template(self) -> None:
        if not self.may_edit():
            return
        choices: list[tuple[str, Path | bool]] = [(_("Default course"), True)]
        choices += [*((path.stem, path) for path in template_files(self.study)), (_("Another file…"), False)]
        self.app.push_screen(ChoiceDialog(_("Template"), choices), self._chosen)

    def _chosen(self, choice: Path | bool | None) -> None:
        if choice is False:
            dialog = InputDialog(_("Template"), _("The path of the file:"), lambda text: Path(text).expanduser())
            self.app.push_screen(dialog, self._chosen)
        elif choice is not None:
            path, near = None if choice is True else choice, self.view.cursor
            self.run_job(
                _("Fitting the course"),
                lambda progress: fit_template(self.study, path, self.session.sensors, near, progress),
                self._fitted,
            )

    def _fitted(self, fit: CourseFit) -> None:
        self.mark = None
        self.show_range(fit.spans[0].start, fit.spans[-1].end)
        self.commit(Labels(self.labels.spans, fit.spans))

    def action_accept(self) -> None:
        if self.labels.draft:
            self.commit(self.labels.accepted())
        elif suggestion := self._suggestion():
            self._answer(suggestion, suggestion.activity)

    def action_discard(self) -> None:
        self._suggestions = ()
        self.commit(Labels(self.labels.spans))

    def action_save_template(self) -> None:
        run = run_around(self.labels.spans, self.view.cursor)
        if not run:
            raise ActrecError(_("Label a run first. Then it can become a template."))
        dialog = InputDialog(
            _("Save this run as a template"),
            _("Its name:"),
            lambda name: save_template(self.study, name, run, self.session.sensors),
            self.subject.id,
        )
        self.app.push_screen(
            dialog, lambda path: self.set_hint(_("Saved. Press t to use the template.")) if path else None
        )

    def action_amounts(self) -> None:
        def go(span: Span | None) -> None:
            if span:
                self.set_view(self.view.at(span.start))

        lines = self.session.summary(self.labels.spans, self.catalogue)
        self.app.push_screen(ChoiceDialog(_("Amounts and warnings"), lines), go)  # type: ignore[arg-type]

    def action_catalogue(self) -> None:
        self.open_page("catalogue")

    def _suggestion(self) -> Suggestion | None:
        cursor = self.view.cursor
        if self.mark is not None or self.labels.draft or span_at(self.labels.spans, cursor):
            return None
        return next((each for each in self._suggestions if each.start <= cursor < each.end), None)

    def name_as(self, activity: str) -> None:
        if suggestion := self._suggestion():
            self._answer(suggestion, activity)
        else:
            super().name_as(activity)

    def _answer(self, suggestion: Suggestion, activity: str) -> None:
        source, spans = "suggestion" if activity == suggestion.activity else "manual", self.labels.spans
        free = without([(suggestion.start, suggestion.end)], ((span.start, span.end) for span in spans))
        if self.commit(Labels(painted(spans, (Span(start, end, activity, source) for start, end in free)))):
            self._to_suggestion(suggestion.end)

    def action_review(self) -> None:
        if self._suggestions:
            self._to_suggestion(self.view.cursor + 1)
        else:
            self.run_job(_("Review"), self._find_suggestions, self._review)

    def _find_suggestions(self, progress: Progress) -> list[Suggestion]:
        from tui_actrec.workflows.results import open_results

        results = open_results(self.subject)
        if results is None:
            raise ActrecError(_("There are no results yet. Press m to train and classify."))
        labelled = [(span.start, span.end) for span in self.labels.spans]
        return suggestions(results.timeline, results.recorded, labelled, progress)

    def _review(self, found: Sequence[Suggestion]) -> None:
        self._suggestions, self.mark = found, None
        self.redraw()
        self._to_suggestion(self.view.cursor)

    def _to_suggestion(self, earliest: float) -> None:
        waiting = [each for each in self._suggestions if not span_at(self.labels.spans, each.start)]
        if not waiting:
            self.set_hint(_("Nothing is left to review. Press m to train with the new labels."))
            return
        found = next((each for each in waiting if each.start >= earliest), waiting[0])
        around = max(found.end - found.start, 30) / 2
        self.mark = None
        self.set_view(self.view.showing(found.start - around, found.end + around).at(found.start))

    def action_retrain(self) -> None:
        self.run_job(_("Train and classify again"), self._retrain, self._review)

    def _retrain(self, progress: Progress) -> list[Suggestion]:
        from tui_actrec.workflows.classification import classify_subjects
        from tui_actrec.workflows.training import train_subjects

        for step in (train_subjects, classify_subjects):
            for outcome in step(self.study, [self.subject], progress):
                if outcome.error:
                    raise ActrecError(str(outcome.error))
        return self._find_suggestions(progress)
