"""Activity timelines and orthosis compliance from body-worn accelerometers.

The names in `__all__` stay as they are in every later version. All modules of the package are internal.
"""

import os

from tui_actrec.api import Bout, classify_file, read_timeline
from tui_actrec.basics.errors import ActrecError
from tui_actrec.version import __version__

__all__ = ["ActrecError", "Bout", "__version__", "classify_file", "read_timeline"]

# onnxruntime would otherwise report its use to its maker. It reads this when it is first imported.
os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")
