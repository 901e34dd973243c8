"""Events in the reader's language."""

from tui_actrec.basics.i18n import N_, _
from tui_actrec.values.activities import Catalogue
from tui_actrec.values.live import VITAL_SIGNS, Event

_SENTENCES = {
    "end": N_("End of the activity"),
    "undo": N_("Last mark taken back"),
    "alarm_low": N_("Alarm: {name} too low"),
    "alarm_high": N_("Alarm: {name} too high"),
    "alarm_over": N_("{name} is within its limits again"),
    "lost": N_("Packets lost: {name}"),
    "disconnected": N_("The connection is lost. Trying again…"),
    "reconnected": N_("Connected again"),
    "clock": N_("The sensor's clock jumped. The recording goes on without the jump."),
}


def describe_event(event: Event, catalogue: Catalogue) -> str:
    if event.kind == "activity":
        return catalogue[event.text].title
    name = _(VITAL_SIGNS[event.text].title) if event.text in VITAL_SIGNS else event.text
    return _(_SENTENCES[event.kind]).format(name=name) if event.kind in _SENTENCES else event.text
