"""Moderate to vigorous physical activity, by a cut-point where the sensor's position has one."""

import numpy as np

from tui_actrec.reports.totals import ABSENT
from tui_actrec.values.activities import CYCLING, STEPPING, resembled
from tui_actrec.values.arrays import Floats
from tui_actrec.values.timeline import Timeline

# ENMO in mg for adults (Hildebrand et al. 2014, ActiGraph), as GGIR's vignette "Published cut-points" lists them.
ADULT_CUT_POINTS_MG = {"hip": 69.1, "waist": 69.1, "wrist": 100.6}
_BRISK = (*(activity for activity in STEPPING if activity != "walking_slow"), CYCLING)


def mvpa_seconds(timeline: Timeline, enmo: Floats | None, cut_point_mg: float | None) -> int | None:
    """The activity decides where there is no cut-point, or its sensor was off. None if that leaves nothing to go by."""
    worn, brisk = ~timeline.is_any(*ABSENT), timeline.is_form_of(*_BRISK)
    if enmo is None or cut_point_mg is None or np.isnan(enmo[worn]).all():
        knows_any = worn.any() and any(resembled(name) in _BRISK for name in timeline.names)
        return int(brisk.sum()) if knows_any else None
    # An uncalibrated sensor at rest can read above a cut-point.
    intense = (enmo * 1000 >= cut_point_mg) & worn & ~timeline.is_form_of("sitting", "lying")
    return int(np.where(np.isnan(enmo), brisk, intense).sum())
