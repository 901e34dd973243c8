"""Round local times along a plot."""

import math
from datetime import tzinfo

from tui_actrec.basics.i18n import with_decimal_sign
from tui_actrec.basics.times import date_text, moment, offset_at
from tui_actrec.values.view import View
from tui_actrec.widgets.plot.lanes import FAINT, PLAIN, STRONG, Lane, Row

_DAY = 86400
_TICKS_S = (0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200)
_ROOM = 12  # columns for a label and the space after it


class TimeAxis(Lane):
    def __init__(self, zone: tzinfo) -> None:
        self._zone = zone

    def draw(self, view: View, height: int) -> list[Row]:
        row = Row([("─", FAINT)] * view.columns)
        room = view.step * _ROOM
        every = next((tick for tick in _TICKS_S if tick >= room * 0.75 + (tick < 1) * room / 2), None)
        every = every or math.ceil(room / _DAY) * _DAY
        free = 0
        try:
            row.margin = date_text(moment(view.start, self._zone).date())
            offset = offset_at(view.start, self._zone)
            for index in range(math.ceil((view.start + offset) / every), math.ceil((view.end + offset) / every)):
                instant = index * every - offset
                if every > 3600:  # stay on round local times across a change of summer time
                    instant += offset - offset_at(instant, self._zone)
                column, (label, is_date) = view.column_of(instant), self._label(instant, every)
                if free <= column < view.columns - len(label):
                    row.write(column, "┴", FAINT)
                    row.write(column + 1, label, STRONG if is_date else PLAIN)
                    free = column + len(label) + 1
        except (OverflowError, ValueError):  # zoomed out beyond the calendar
            pass
        return [row]

    def _label(self, instant: float, every: float) -> tuple[str, bool]:
        local = moment(instant, self._zone)
        clock = local.time().isoformat("milliseconds")
        if every >= _DAY or clock == "00:00:00.000":
            day = date_text(local.date())
            return day if every >= _DAY else day.replace(f"{local.year:04}", "").strip("-"), True
        return with_decimal_sign(clock)[: 5 if every >= 60 else 8 if every >= 1 else 10 if every >= 0.1 else 11], False
