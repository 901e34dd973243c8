"""One subject's days and wear, drawn for the overview."""

from dataclasses import dataclass

from tui_actrec.basics.i18n import _, number
from tui_actrec.basics.progress import Progress
from tui_actrec.values.positions import position_name
from tui_actrec.values.status import STEP_NAMES, SubjectStatus
from tui_actrec.widgets.bar_chart import BarChart, Bars
from tui_actrec.widgets.compliance_bars import day_bar, wear_bars
from tui_actrec.widgets.day_bars import WeekBars
from tui_actrec.widgets.pane import Pane
from tui_actrec.workflows.study.detail import SubjectDetail, subject_detail
from tui_actrec.workflows.study.opening import Subject

_MOST_BARS = 14


@dataclass(frozen=True)
class DetailCharts:
    status: SubjectStatus
    detail: SubjectDetail

    @classmethod
    def read(cls, subject: Subject, status: SubjectStatus, progress: Progress) -> "DetailCharts":
        return cls(status, subject_detail(subject, progress))

    def facts(self) -> list[tuple[str, str]]:
        detail = self.detail
        facts = [(_("Group"), detail.group or "–"), (_("Days with data"), str(len(detail.recorded_s)))]
        if judged := [day.met for day in detail.wear if day.met is not None]:
            share = _("{met} of {days}")
            facts.append((_("Days as prescribed"), share.format(met=sum(judged), days=len(judged))))
        return facts

    def show(self, days: Pane, wear: Pane) -> None:
        if not days.query(WeekBars):
            days.mount(WeekBars())
            wear.mount(BarChart())
        self._show_days(days)
        self._show_wear(wear)

    def _show_days(self, pane: Pane) -> None:
        status, days = self.status, self.detail.last_days
        marks = [_("out of date")] * (status.results == "stale") + [_("STARTER MODEL")] * status.starter_results
        pane.set_title(" · ".join([_("Latest days"), *marks]))
        pane.query_one(WeekBars).show(days, self.detail.catalogue, None)
        advice = _("Press Enter for the next step: {step}.").format(step=_(STEP_NAMES[status.advised_step]))
        pane.show_empty("" if days else _("There are no results yet."), advice)

    def _show_wear(self, pane: Pane) -> None:
        if days := self.detail.wear[-_MOST_BARS:]:
            title, bars = _("Hours worn: {position}").format(position=position_name(days[0].position)), wear_bars(days)
        else:
            hours = [(day, seconds / 3600) for day, seconds in self.detail.recorded_s.items()][-_MOST_BARS:]
            title, bars = _("Hours recorded"), Bars([day_bar(day, h, number(h, 1)) for day, h in hours], "h")
        pane.set_title(title)
        pane.query_one(BarChart).show(bars)
        pane.show_empty("" if bars.bars else _("There is no recording yet. Import one first."))
