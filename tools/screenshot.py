"""Draw the README's picture from the real app on the simulated demo: python -m tools.screenshot"""

import asyncio
import os
import re
import tempfile
from pathlib import Path

from tests.support.app import press, running
from tests.support.studies import START
from tui_actrec.basics.progress import Progress
from tui_actrec.workflows.study.demo import make_demo

PICTURE = Path(__file__).resolve().parent.parent / "docs" / "results.svg"


async def drawn(study) -> str:
    async with running(study, "results", "SIM01", size=(110, 30), at=(START + 130, START + 1000)) as pilot:
        await press(pilot, "right")
        return pilot.app.export_screenshot(title="actrec")


def main() -> None:
    with tempfile.TemporaryDirectory() as work:
        os.environ["ACTREC_HOME"] = work
        picture = asyncio.run(drawn(make_demo(Path(work, "demo"), Progress(), days=1, hours=2)))
    # Without the web font that it would fetch, and with its spaces kept.
    picture = re.sub(r"@font-face \{.*?\}|<!--.*?-->", "", picture, flags=re.DOTALL)
    picture = picture.replace("Fira Code,", "DejaVu Sans Mono, Menlo, Consolas,")
    PICTURE.write_text(picture.replace("<svg ", '<svg xml:space="preserve" ', 1), "utf-8")


if __name__ == "__main__":
    main()
