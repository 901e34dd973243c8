"""Vital signs with their trends of the last minute."""

import math
from collections.abc import Mapping, Sequence

from rich.cells import set_cell_size
from rich.text import Text

from tui_actrec.basics.i18n import _, number
from tui_actrec.values.live import VITAL_SIGNS, Limits, Vitals
from tui_actrec.widgets.colours import TRACE
from tui_actrec.widgets.glyphs import glyph_mode
from tui_actrec.workflows.live.limits import limits_text
from tui_actrec.workflows.live.session import STALE_S

TREND_S = 60
_BESIDE_TREND = 47


def vitals_table(
    vitals: Sequence[Vitals], now: float, limits: Mapping[str, Limits], alarms: Mapping[str, str], width: int
) -> Text:
    columns = TREND_S if width - _BESIDE_TREND >= TREND_S else TREND_S // 2
    latest = vitals[-1] if vitals and now - vitals[-1].time < STALE_S else Vitals(now)
    lines = []
    for name, sign in VITAL_SIGNS.items():
        value = latest.value(name)
        unit = sign.unit.replace("°", "" if "C" in sign.unit else "deg") if glyph_mode() == "ascii" else sign.unit
        reading = f"{'–':>5}" if value is None else f"{number(value, sign.decimals):>5} {unit}"
        state = {"low": _("! LOW"), "high": _("! HIGH")}.get(alarms.get(name, ""), "")
        lines.append(
            Text.assemble(
                set_cell_size(_(sign.title), 17),
                (f"{reading:11}", "bold"),
                (_trend(vitals, name, now, columns), TRACE),
                (f" {limits_text(limits[name]).strip() if limits[name] != Limits() else '':8} ", "dim"),
                (state, "bold reverse red"),
            )
        )
    return Text("\n").join(lines)


def _trend(vitals: Sequence[Vitals], name: str, now: float, columns: int) -> str:
    levels = "_.-=*#" if glyph_mode() == "ascii" else "▁▂▃▄▅▆▇█"
    step = TREND_S / columns
    by_age = {
        math.floor(now / step) - math.floor(each.time / step): value
        for each in vitals
        if now - each.time < TREND_S and (value := each.value(name)) is not None
    }
    low, high = min(by_age.values(), default=0), max(by_age.values(), default=0)
    scale = (len(levels) - 1) / max(high - low, 2)
    return "".join(
        levels[round((by_age[age] - low) * scale)] if age in by_age else " " for age in reversed(range(columns))
    )
