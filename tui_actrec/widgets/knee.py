"""The knee angle drawn: its curve, ranges of motion, and the time in each band of angles."""

import math
from collections.abc import Sequence

import numpy as np
from rich.table import Table
from rich.text import Text

from tui_actrec.basics.i18n import _, percent
from tui_actrec.basics.times import duration
from tui_actrec.values.activities import Catalogue
from tui_actrec.widgets.colours import ACCENT
from tui_actrec.widgets.plain import activity_tag, plain
from tui_actrec.widgets.plot.trace import Line, Trace
from tui_actrec.workflows.gait.knee_view import KneePeriod
from tui_actrec.workflows.signals.view import Curve, Envelope

_BAR = 8


class FlexionTrace(Trace):
    def __init__(self, curve: Curve) -> None:
        super().__init__(_("Flexion"), [Line(curve)], "°")

    def _scale(self, envelopes: Sequence[Envelope]) -> tuple[float, float]:
        """In tens, so that a degree below zero does not cost a third of the height."""
        low, high = np.nanmin(np.r_[envelopes[0].low, 0]), np.nanmax(np.r_[envelopes[0].high, 60])
        return 10 * math.floor(round(low) / 10), 10 * math.ceil(round(high) / 10)


def degrees(value: float) -> str:
    return f"{round(value)}°"


def range_table(title: str, periods: Sequence[KneePeriod], chosen: KneePeriod, catalogue: Catalogue) -> Table:
    table = Table(box=None, expand=True, padding=(0, 0, 0, 1), pad_edge=False, header_style="bold")
    table.add_column(plain(f"  {title}"), no_wrap=True, ratio=1)
    for heading in (_("Min"), _("Max"), _("Range")):
        table.add_column(plain(heading), justify="right", no_wrap=True, min_width=4)
    for period in periods:
        name = plain(f"{'>' if period is chosen else ' '} {period.title} ")
        if period.activity:
            name += activity_tag(catalogue[period.activity])
        least, greatest = round(period.least_deg), round(period.greatest_deg)
        figures = least, greatest, greatest - least
        table.add_row(name, *map(degrees, figures), style="bold" if period is chosen else "")
    return table


def band_table(bands: Sequence[str], period: KneePeriod) -> Table:
    table = Table(box=None, expand=True, padding=(0, 0, 0, 1), pad_edge=False, header_style="bold")
    table.add_column(plain(_("Flexion")), justify="right", no_wrap=True)
    table.add_column(plain(_("Time")), justify="right", no_wrap=True, ratio=1)
    table.add_column(justify="right", no_wrap=True, width=5)
    table.add_column(width=_BAR)
    whole = sum(period.band_s) or 1.0
    for band, seconds in zip(bands, period.band_s, strict=True):
        bar = Text("█" * round(_BAR * seconds / whole), ACCENT)
        table.add_row(plain(band.replace("_", "–") + "°"), duration(round(seconds)), percent(seconds / whole), bar)
    return table
