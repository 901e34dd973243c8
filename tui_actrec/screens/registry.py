"""The pages of the app. Each is imported when it is first opened."""

from dataclasses import dataclass

from tui_actrec.i18n import N_


@dataclass(frozen=True)
class PageEntry:
    target: str  # module:class, below tui_actrec.screens
    title: str
    key: str = ""  # on the overview
    needs_subject: bool = True


PAGES = {
    "welcome": PageEntry("welcome:WelcomePage", N_("Open or make a study"), "o", needs_subject=False),
    "overview": PageEntry("overview:OverviewPage", N_("Overview"), needs_subject=False),
    "import": PageEntry("importing:ImportPage", N_("Import"), "i", needs_subject=False),
    "recordings": PageEntry("recordings:RecordingsPage", N_("Recordings and quality"), "f"),
    "sync": PageEntry("sync:SyncPage", N_("Synchronise"), "s"),
    "label": PageEntry("labelling:LabellingPage", N_("Label"), "l"),
    "catalogue": PageEntry("catalogue:CataloguePage", N_("Activities"), "a", needs_subject=False),
    "train": PageEntry("training:TrainingPage", N_("Train"), "t", needs_subject=False),
    "evaluate": PageEntry("evaluation:EvaluationPage", N_("Evaluate"), "e", needs_subject=False),
    "results": PageEntry("results:ResultsPage", N_("Results"), "r"),
    "days": PageEntry("days:DaysPage", N_("Days and weeks"), "d"),
    "phases": PageEntry("phases:PhasesPage", N_("Phases"), "p"),
    "compliance": PageEntry("compliance:CompliancePage", N_("Compliance"), "w"),
    "swaps": PageEntry("swaps:SwapsPage", N_("Swapped sensors"), "W"),
    "knee": PageEntry("knee:KneePage", N_("Knee angle"), "k"),
    "glance": PageEntry("glance:GlancePage", N_("All subjects at a glance"), "g", needs_subject=False),
    "export": PageEntry("export:ExportPage", N_("Export and report"), "x", needs_subject=False),
    "live": PageEntry("live:LivePage", N_("Live"), "v", needs_subject=False),
    "settings": PageEntry("settings:SettingsPage", N_("Settings"), "f3", needs_subject=False),
}
