"""Check that the German catalogue is complete: python tools/check_translations.py [SOURCE...]

Prints what is missing in .po form, ready to be filled in. Given source files, it checks only those.
"""

import ast
import re
import string
import sys
from collections.abc import Iterator
from pathlib import Path

import polib

ROOT = Path(__file__).resolve().parent.parent
MARKERS = {"_": 1, "N_": 1, "ngettext": 2}  # and how many of their arguments are texts
FOREIGN = "click.po"  # texts that click makes, and that our source therefore lacks


def messages_in(sources: list[Path]) -> dict[str, str]:
    """Each message with its plural, if it has one."""
    found = {}
    for node in (node for path in sources for node in ast.walk(ast.parse(path.read_text("utf-8")))):
        if isinstance(node, ast.Call) and (count := MARKERS.get(getattr(node.func, "id", ""))):
            texts = [each.value for each in node.args[:count] if isinstance(each, ast.Constant)]
            found |= {texts[0]: "".join(texts[1:])} if texts else {}
    return found


def placeholders(text: str) -> set[str]:
    return {name for _text, name, _spec, _conversion in string.Formatter().parse(text) if name is not None}


def problems(wanted: dict[str, str], whole_package: bool) -> Iterator[str]:
    known: dict[str, tuple[str, list[str]]] = {}
    for path in sorted((ROOT / "locales" / "de").glob("*.po")):
        for entry in polib.pofile(str(path)).translated_entries():
            forms = list(entry.msgstr_plural.values()) or [entry.msgstr]
            other, other_forms = known.setdefault(entry.msgid, (path.name, forms))
            if entry.msgid not in wanted:
                if whole_package and path.name != FOREIGN:
                    yield f"# {path.name}: no longer used: {entry.msgid!r}"
            elif other_forms != forms:
                yield f"# {path.name} and {other} disagree on {entry.msgid!r}: {forms} and {other_forms}"
            elif placeholders(forms[-1]) != placeholders(entry.msgid_plural or entry.msgid):
                yield f"# {path.name}: the placeholders differ: {entry.msgid!r}"
            elif path.name != FOREIGN and any(re.search(r"'\{\w+\}'", form) for form in forms):
                yield f"# {path.name}: German quotes „like this“: {entry.msgid!r}"
    for singular, plural in wanted.items():
        if singular not in known:
            forms_wanted = {"msgid_plural": plural, "msgstr_plural": {0: "", 1: ""}} if plural else {}
            yield polib.POEntry(msgid=singular, **forms_wanted).__unicode__(wrapwidth=0)


def main(arguments: list[str]) -> int:
    roots = [Path(argument) for argument in arguments] or [ROOT / "tui_actrec"]
    wanted = messages_in([file for root in roots for file in (sorted(root.rglob("*.py")) if root.is_dir() else [root])])
    found = list(problems(wanted, whole_package=not arguments))
    print("\n".join(found) if found else f"The German catalogue has all {len(wanted)} messages.")
    return bool(found)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
