"""The activities with their keys."""

from collections.abc import Sequence

from rich.text import Text

from tui_actrec.values.activities import Activity
from tui_actrec.widgets.keys import KeyLines
from tui_actrec.widgets.plain import activity_style, plain


class ActivityKeys(KeyLines):
    DEFAULT_CSS = "ActivityKeys { max-height: 20vh; padding: 0 1; }"

    def show(self, entries: Sequence[tuple[Activity, str]]) -> None:
        """Each activity with what stands after its name."""
        self.show_keys([(activity.key, _entry(activity, remark)) for activity, remark in entries])


def _entry(activity: Activity, remark: str) -> Text:
    return Text.assemble(plain(activity.key, activity_style(activity)), plain(f" {activity.title}{remark}"))
