"""A page's data is read in a thread, so it can arrive at any point of the plot's first layout."""

from dataclasses import replace

import pytest
from textual.app import App

from tests.support.waiting import patiently
from tui_actrec.values.view import View
from tui_actrec.widgets.plot.signal_plot import MARGIN, SignalPlot


@pytest.mark.parametrize("arrives_before", ["Mount", "Resize", "nothing"])
async def test_the_view_does_not_depend_on_when_the_data_arrives(arrives_before):
    due = [arrives_before]

    class Plot(SignalPlot):
        def arrive(self):
            due.clear()
            self.show_range(1000, 1300)
            self.show(replace(self.view, cursor=1100))

        async def on_event(self, event):
            if type(event).__name__ in due:
                self.arrive()
            await super().on_event(event)

    class Host(App):
        steered = False

        def compose(self):
            yield plot

        def on_signal_plot_steered(self):
            self.steered = True

    plot = Plot()
    async with Host().run_test(size=(MARGIN + 161, 10)) as pilot:
        for _ in patiently():
            if pilot.app.steered:
                break
            await pilot.pause()
        if arrives_before == "nothing":
            plot.arrive()
        assert plot.view == replace(View(columns=160).showing(1000, 1300), cursor=1100)
