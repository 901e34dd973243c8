"""Filling the templates. All text is escaped on its way into one."""

import re
from base64 import b64encode
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import TYPE_CHECKING

from tui_actrec.basics.i18n import language, number, percent
from tui_actrec.basics.text import printable_lines

if TYPE_CHECKING:
    import jinja2

_NOT_IN_XML = re.compile("[\ufffe\uffff]")


@dataclass(frozen=True)
class Chart:
    """A figure that needs nothing of the page around it."""

    name: str  # for its file
    svg: str

    @property
    def address(self) -> str:
        return "data:image/svg+xml;base64," + b64encode(self.svg.encode()).decode()


def pieces(template: str, **values: object) -> Iterator[str]:
    for piece in _environment().get_template(template).generate(language=language(), **values):
        yield _NOT_IN_XML.sub("\ufffd", printable_lines(piece))


def rendered(template: str, **values: object) -> str:
    return "".join(pieces(template, **values))


def shortened(text: str, letters: int) -> str:
    """SVG neither wraps nor cuts a text that is too long for its place."""
    return text if len(text) <= letters else text[: max(letters - 1, 1)] + "…"


@cache
def _environment() -> "jinja2.Environment":
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(lambda name: (files(__package__) / "templates" / name).read_text("utf-8")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(number=number, percent=percent, shortened=shortened)
    return environment
