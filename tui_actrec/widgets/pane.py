"""A part of a page, with a title on its border."""

from rich.text import Text
from textual.containers import Vertical
from textual.widgets import Static

from tui_actrec.widgets.plain import plain


class Pane(Vertical):
    """A page's first pane needs no title: it gets the page's heading."""

    def __init__(self, title: str = "", id: str | None = None, classes: str = "") -> None:
        super().__init__(id=id, classes=classes)
        self.set_title(title)

    def set_title(self, title: str | Text) -> None:
        self.border_title = plain(title) if isinstance(title, str) else title

    def show_empty(self, title: str, advice: str = "") -> None:
        """In place of its contents, say what is missing and what to do. An empty title brings them back."""
        if title and not self.query(".nothing"):
            self.mount(Static(classes="nothing"))
        for message in self.query(".nothing").results(Static):
            message.update(Text.assemble(plain(title, "bold"), "\n\n", plain(advice)))
        self.set_class(bool(title), "-empty")
