"""The labelling page: editing and review, with course templates."""

from pathlib import Path

from textual.binding import Binding

from tui_actrec.errors import ActrecError
from tui_actrec.i18n import N_, _
from tui_actrec.screens.dialogs import ChoiceDialog, InputDialog
from tui_actrec.screens.label_review import LabelReviewPage
from tui_actrec.screens.template_choice import choose_template
from tui_actrec.values.editing import Labels, run_around
from tui_actrec.values.span import Span
from tui_actrec.workflows.labelling import Labelling
from tui_actrec.workflows.templates import CourseFit, Template, fit_template, save_template, usual_template


class LabellingPage(LabelReviewPage):
    HELP = N_(
        "Tell actrec what the person did when, so that it can learn. If they did a course, go to its start (g), press "
        "t, check the draft and press Enter. Else press an activity's key, shown below the plot: it labels what is "
        "marked, renames the span under the cursor, or labels up to the next change (:). Under each signal, ^ is "
        "moving, _ still, / still and tilted, = still and flat, x off the body. A ! after an activity means too "
        "little of it. Every edit is saved at once and can be undone."
    )
    BINDINGS = [
        Binding("enter", "accept", N_("Accept"), tooltip=N_("Accept the draft or the suggestion")),
        Binding("d", "discard", N_("Discard the draft, or end the review"), show=False),
        Binding("t", "template", N_("Template"), tooltip=N_("Fit a course template near the cursor")),
        Binding("c", "choose_template", N_("Fit another template"), show=False),
        Binding("w", "save_template", N_("Save this run as a template"), show=False),
        Binding("o", "amounts", N_("Amounts and warnings"), show=False),
        Binding("k", "catalogue", N_("Activities"), show=False),
    ]
    _was_deciding = False

    def opened(self, session: Labelling) -> None:
        super().opened(session)
        if self.ready and self.visit.request == "review":
            self.action_review()

    @property
    def _is_deciding(self) -> bool:
        return self.ready and bool(self.labels.draft or self.suggestions)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return self._is_deciding if action in ("accept", "discard") else super().check_action(action, parameters)

    def redraw(self) -> None:
        super().redraw()
        if self._was_deciding != self._is_deciding:
            self._was_deciding = self._is_deciding
            self.refresh_bindings()

    def advice(self, span: Span | None, doubt: str) -> str:
        if not self.labels.draft:
            return super().advice(span, doubt)
        spans, text = self.labels.spans, _("Check the draft (arrow keys, a, e). Enter accepts it, d discards it.")
        if any(span.start < each.end and span.end > each.start for each in self.labels.draft for span in spans):
            text = _("Enter accepts the draft and replaces the labels under it; d discards it.")
        return f"{doubt} {text}".strip()

    def action_template(self) -> None:
        if template := usual_template(self.study):
            self._fit(template)
        else:
            self.action_choose_template()

    def action_choose_template(self) -> None:
        choose_template(self, self._fit)

    def _fit(self, template: Template) -> None:
        if self.may_edit():
            near = self.view.cursor
            self.run_job(
                _("Fitting the course"),
                lambda progress: fit_template(self.study, template, self.session.worn, near, progress),
                lambda fit: self._fitted(template, fit),
            )

    def _fitted(self, template: Template, fit: CourseFit) -> None:
        self.mark = None
        self.show_range(fit.spans[0].start, fit.spans[-1].end)
        self.commit(Labels(self.labels.spans, fit.spans))
        if doubtful := [span for span in fit.spans if self.doubt(span)]:
            self.set_view(self.view.at(doubtful[0].start))
            text = _("Spans of the draft that contradict the signal: {count}. o lists them, d discards the draft.")
            self.say(f"{self.doubt(doubtful[0])} {text.format(count=len(doubtful))}", warning=True)
        else:
            self.say(f"{template.title}: {self.advice(None, '')}")

    def action_accept(self) -> None:
        if self.labels.draft and self.commit(self.labels.accepted()):
            if doubtful := sum(bool(self.doubt(span)) for span in self.labels.spans):
                text = _("Saved. Labels that contradict the signal: {count}. o lists them.")
                self.say(text.format(count=doubtful), warning=True)
            else:
                self.say(_("Saved. Press m to train a model and classify, or go on labelling."))
        elif suggestion := self.suggestion():
            self.name_as(suggestion.activity)

    def action_discard(self) -> None:
        if self.labels.draft:
            self.commit(Labels(self.labels.spans))
        else:
            self.suggestions = ()
            self.redraw()

    def action_save_template(self) -> None:
        run = run_around(self.labels.spans, self.view.cursor)
        if not run:
            raise ActrecError(_("Label a run first. Then it can become a template."))

        def save(name: str) -> Path:
            return save_template(self.study, name, run, self.session.sensors)

        dialog = InputDialog(_("Save this run as a template"), _("Its name:"), save, self.subject.id)
        self.ask(dialog, lambda _path: self.say(_("Saved. Press t to use the template.")))

    def action_amounts(self) -> None:
        lines = self.session.summary(self.catalogue, self.view.cursor)
        self.ask(ChoiceDialog(_("Amounts and warnings"), lines), lambda instant: self.set_view(self.view.at(instant)))

    def action_catalogue(self) -> None:
        self.open_page("catalogue")
