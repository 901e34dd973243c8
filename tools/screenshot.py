"""Draw the manual's pictures from the real app on the simulated demo: python -m tools.screenshot [DEMO_FOLDER]

They go to docs/pictures/PAGE-LANGUAGE.svg. Naming a folder keeps the demo there for the next run.
"""

import asyncio
import os
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from tests.support.app import press, running, settle
from tools.screen_svg import screen_svg
from tui_actrec.basics.i18n import LANGUAGES, set_language
from tui_actrec.basics.progress import Progress
from tui_actrec.basics.times import day_bounds
from tui_actrec.workflows.results.summaries import open_summary
from tui_actrec.workflows.study.demo import make_demo

FOLDER = Path(__file__).resolve().parent.parent / "docs" / "pictures"
SUBJECT, WIDTH = "SIM01", 110


@dataclass(frozen=True)
class Picture:
    page: str
    height: int = 30
    keys: tuple[str, ...] = ()
    hours: tuple[int, int] | None = None  # of the subject's second day, to show


PICTURES = (
    Picture("overview", 38),
    Picture("sync"),
    Picture("label", keys=("n",)),
    Picture("results", 44, ("shift+right",), hours=(7, 15)),
    Picture("days", keys=("down",)),
    Picture("compliance", 36),
    Picture("export"),
)


async def draw(study, language: str) -> None:
    subject = study.subject(SUBJECT)
    midnight, _end = day_bounds(open_summary(subject).dates[1], study.zone)
    async with running(study) as pilot:
        for picture in PICTURES:
            await pilot.resize_terminal(WIDTH, picture.height)
            if picture.page != "overview":
                at = picture.hours and tuple(midnight + 3600 * hour for hour in picture.hours)
                pilot.app.screen.open_page(picture.page, subject, at)
            await settle(pilot)
            await press(pilot, *picture.keys)
            page = pilot.app.screen
            svg = screen_svg(page._compositor.render_strips(), page.heading())
            (FOLDER / f"{picture.page}-{language}.svg").write_text(svg, "utf-8")
            await pilot.app._close_down_to(2)


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    os.environ["TERM"] = "xterm-256color"
    for name in ("NO_COLOR", "COLORFGBG"):
        os.environ.pop(name, None)
    with tempfile.TemporaryDirectory() as work:
        os.environ["ACTREC_HOME"] = work
        study = make_demo(Path(sys.argv[1]) if sys.argv[1:] else Path(work, "demo"), Progress())
        for language in LANGUAGES:
            os.environ["ACTREC_HOME"] = str(Path(work, language))  # it remembers the place in labelling
            set_language(language)
            asyncio.run(draw(study, language))


if __name__ == "__main__":
    main()
