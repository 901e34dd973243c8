# A folder instead of one file, which would unpack itself at every start.
from PyInstaller.utils.hooks import collect_data_files, collect_dynamic_libs, collect_submodules

# Commands, screens, readers, recipes and Textual's widgets are imported by name, which PyInstaller cannot follow.
by_name = [
    *collect_submodules("tui_actrec", lambda name: not name.startswith("tui_actrec.engine.training")),
    *collect_submodules("textual.widgets"),
    *collect_submodules("rich._unicode_data"),
    *collect_submodules("serial.urlhandler", lambda name: "cp2110" not in name),
]
analysis = Analysis(
    ["launch.py"],
    hiddenimports=by_name,
    datas=collect_data_files("tui_actrec") + collect_data_files("tzdata"),
    binaries=collect_dynamic_libs("plotext", search_patterns=["kernel.so", "kernel.dll"]),
    excludes=["tui_actrec.engine.training", "tkinter", "setuptools"],
)
program = EXE(PYZ(analysis.pure), analysis.scripts, exclude_binaries=True, name="actrec", console=True)
COLLECT(program, analysis.binaries, analysis.datas, name="actrec")
