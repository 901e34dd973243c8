"""What the pages that show a subject's results share: loading them, and classifying when they are missing or stale."""

from textual.binding import Binding

from tui_actrec.errors import ActrecError
from tui_actrec.i18n import N_, _
from tui_actrec.progress import Progress
from tui_actrec.screens.page import Page, Visit
from tui_actrec.workflows.summaries import Summary, open_summary


class SummaryPage(Page):
    """Subclasses give `show_summary`, which is also called whenever the user comes back to the page."""

    BINDINGS = [Binding("c", "classify", N_("Classify"))]

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self.summary: Summary | None = None
        self._needs_classifying = False

    def on_screen_resume(self) -> None:
        self.reload()

    def reload(self) -> None:
        def work() -> tuple[Summary | None, bool]:
            summary = open_summary(self.subject)
            return summary, summary is None or bool(summary.results.stale)

        def done(loaded: tuple[Summary | None, bool]) -> None:
            self.summary, self._needs_classifying = loaded
            self.refresh_bindings()
            self.show_summary()

        self.load(work, done, group="summary")

    def show_summary(self) -> None:
        raise NotImplementedError

    def advise(self, hint: str) -> None:
        """Give the hint, unless the results need attention first."""
        if self.summary is None:
            self.set_hint(_("There are no results yet. Press c to classify."), warning=True)
        elif self.summary.results.stale:
            message = _("These results are out of date; press c to classify again. {reasons}")
            self.set_hint(message.format(reasons=" ".join(self.summary.results.stale)), warning=True)
        else:
            self.set_hint(hint)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return self._needs_classifying if action == "classify" else True

    def action_classify(self) -> None:
        def work(progress: Progress) -> None:
            from tui_actrec.workflows.classification import classify_subjects

            for outcome in classify_subjects(self.study, [self.subject], progress):
                if outcome.error:
                    raise ActrecError(outcome.error)

        self.run_job(_("Classifying"), work, lambda _nothing: self.reload())
