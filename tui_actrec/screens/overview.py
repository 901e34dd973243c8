"""The study's subjects."""

from tui_actrec.screens.page import Page


class OverviewPage(Page):
    pass
