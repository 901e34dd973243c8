"""A file of labels can be imported from the pages where people look for that."""

import pytest
from textual.widgets import Input

from tests.support.app import choose, press, running
from tests.support.studies import add_subject
from tui_actrec.basics.times import iso
from tui_actrec.workflows.signals.labels import load_labels


@pytest.mark.parametrize("page", ["import", "label"])
async def test_a_file_of_labels_is_imported_from(study, tmp_path, page):
    subject, spans = add_subject(study, labelled=False)
    (path := tmp_path / "labels.csv").write_text(
        f"subject,start,end,activity\nS01,{iso(spans[0].start)},{iso(spans[0].end)},lying\n"
    )
    async with running(study, page, "S01") as pilot:
        await (press(pilot, "end", "enter") if page == "import" else choose(pilot, "from a file"))
        pilot.app.screen.query_one(Input).value = str(path)
        await press(pilot, "enter", "enter")
    assert [span.activity for span in load_labels(subject)] == ["lying"]
