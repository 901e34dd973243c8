"""One key means one thing, on every page."""

import ast
import re
from collections import defaultdict
from pathlib import Path

import tui_actrec
from tui_actrec.screens.shell.keymap import Key
from tui_actrec.screens.shell.navigation import PAGES
from tui_actrec.values.activities import ACTIVITY_KEYS

SOURCES = sorted(Path(tui_actrec.__file__).parent.rglob("*.py"))
# These move, choose, go on and go back, or belong to the app itself. Digits choose what is shown with that digit.
SELF_EXPLAINING = re.compile(
    r"(shift\+)?(left|right|up|down|tab)|pageup|pagedown|home|end|enter|escape|\d|question_mark|f[156]|ctrl\+(left|right)|ctrl\+[pqcu]"
)


def declared():
    """Every binding in the package: where it stands, the expression for its key, and its action."""
    for path in SOURCES:
        source = path.read_text("utf-8")
        for node in ast.walk(ast.parse(source)) if "Binding(" in source else ():
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Binding":
                yield f"{path.name}:{node.lineno}", node.args[0], ast.unparse(node.args[1]).strip("f'\"")


def test_no_key_has_two_meanings():
    keys = [key for meaning in Key for key in meaning.split(",")]
    assert len(keys) == len(set(keys))
    assert not set(keys) & set(ACTIVITY_KEYS)
    assert not list(filter(SELF_EXPLAINING.fullmatch, keys))
    assert all(re.fullmatch(r"(ctrl\+)?[a-z]|f\d|delete|space|comma|full_stop|plus|minus", key) for key in keys)


def test_no_page_binds_a_key_past_the_key_map():
    literal = [(place, key.value) for place, key, _action in declared() if isinstance(key, ast.Constant)]
    assert len(literal) > 20
    assert [each for each in literal if not all(map(SELF_EXPLAINING.fullmatch, each[1].split(",")))] == []


def test_a_key_that_leads_to_a_page_leads_to_no_other():
    destinations = defaultdict(set)
    for name, page in PAGES.items():
        if page.key:
            destinations[page.key].add(name)
    for _place, key, action in declared():
        if isinstance(key, ast.Attribute) and (found := re.fullmatch(r"(?:open|take)\('(\w+)'?\)", action)):
            destinations[Key[key.attr] if key.attr in Key.__members__ else key.attr].add(found[1])
    assert destinations[Key.LABEL] == {"label"}
    assert {key: names for key, names in destinations.items() if len(names) > 1} == {}
