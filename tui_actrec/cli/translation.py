"""Choosing the language before any text is made, click's own included."""

import sys
from collections.abc import Sequence
from itertools import pairwise

from tui_actrec.basics import i18n
from tui_actrec.workflows.study.opening import read_preferences


def choose_language(arguments: Sequence[str]) -> None:
    """--lang, else the remembered language, else the system's."""
    words = [
        word
        for argument in arguments
        for word in (argument.split("=", 1) if argument.startswith("--lang=") else [argument])
    ]
    given = [after for word, after in pairwise(words) if word == "--lang"]
    i18n.set_language(given[-1] if given else read_preferences().language or i18n.system_language())
    # click looks in the process-wide gettext domain, which knows neither our catalogue nor --lang.
    for name, module in list(sys.modules.items()):
        if name.startswith("click."):
            vars(module).update({hook: getattr(i18n, hook) for hook in ("_", "ngettext") if hook in vars(module)})
