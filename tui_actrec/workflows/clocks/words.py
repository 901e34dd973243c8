"""Clock corrections and refusals, in words."""

from tui_actrec.basics.i18n import N_, _, number
from tui_actrec.basics.times import duration
from tui_actrec.values.clocks import MANUAL, PLACED, SEARCH_S, Correction, Refusal

_METHODS = {
    "": N_("own clock"),
    "knock": N_("knock"),
    "movement": N_("movement"),
    "knock+movement": N_("knock and movement"),
    PLACED: N_("placed roughly"),
    MANUAL: N_("set by hand"),
}
_CAUSES = {
    "no_shared_time": N_("By their clocks, the two sensors never recorded at the same time."),
    "no_match": N_("No shared knock or movement was found within {minutes} minutes."),
    "ambiguous": N_("Several offsets fit equally well."),
    "scattered": N_("Parts of the recording give different offsets. Was the clock set in between?"),
    "contradicted": N_("A knock fits, but the movement does not. Were both sensors on the same person?"),
}


def describe_method(correction: Correction) -> str:
    return _(_METHODS.get(correction.method, correction.method))


def describe_refusal(refusal: Refusal) -> str:
    return _(_CAUSES[refusal.cause]).format(minutes=SEARCH_S // 60)


def describe_offset(offset_s: float) -> str:
    size = f"{number(abs(offset_s), 3)} s" if abs(offset_s) < 3600 else duration(abs(offset_s))
    return ("-" if round(offset_s, 3) < 0 else "+") + size


def explain_drift(drift_ppm: float) -> str:
    """With what ppm come to, for where there is room."""
    text = _("{drift} ({seconds} s a day)") if drift_ppm else "{drift}"
    return text.format(drift=describe_drift(drift_ppm), seconds=number(abs(drift_ppm) * 86400 / 1e6, 1))


def describe_drift(drift_ppm: float) -> str:
    return f"{'+' if drift_ppm > 0 else ''}{number(drift_ppm, 1)} ppm" if drift_ppm else "–"


def meaning_of_uncertainty(correction: Correction) -> str:
    """Empty below a second, which no result can show."""
    if (correction.uncertainty_s or 0) < 1:
        return ""
    message = _(
        "The sensors may still be {time} apart. That will do for daily totals, but blurs short activities and spoils "
        "the knee angle. To do better, pick a knock in both with 1 and 2."
    )
    return message.format(time=duration(correction.uncertainty_s or 0))


def describe_uncertainty(correction: Correction) -> str:
    return "–" if correction.uncertainty_s is None else f"±{number(max(correction.uncertainty_s, 0.01), 2)} s"
