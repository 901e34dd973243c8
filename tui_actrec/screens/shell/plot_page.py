"""A page that is its own viewport. Subclasses yield a SignalPlot, call `set_recorded`, and may give `view_changed`."""

from tui_actrec.screens.shell.page import Page, Visit
from tui_actrec.screens.shell.viewport import Viewport
from tui_actrec.widgets.plot.signal_plot import SignalPlot


class PlotPage(Page):
    plot = property(lambda self: self.viewport.plot)
    view = property(lambda self: self.viewport.view)
    recorded = property(lambda self: self.viewport.recorded)

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self.viewport = port = Viewport(self, self.view_changed)
        self.set_recorded, self.show_range, self.set_view = port.set_recorded, port.show_range, port.set_view
        self.use(port)

    def view_changed(self) -> None:
        """Called after every move and zoom."""

    def on_signal_plot_steered(self, message: SignalPlot.Steered) -> None:
        self.viewport.steered(message)
