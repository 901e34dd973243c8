"""Taking turns with other processes that work on the same subject."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from tui_actrec.basics.i18n import _
from tui_actrec.basics.progress import Progress
from tui_actrec.storage.files.locks import Busy
from tui_actrec.storage.study import Subject

_PATIENCE_S = 600


@contextmanager
def turn_at(subject: Subject, topic: str, progress: Progress) -> Iterator[None]:
    """The subject's lock, waited for in a way that can be cancelled."""
    with ExitStack() as held:
        for waited_s in range(_PATIENCE_S + 1):
            try:
                held.enter_context(subject.lock(topic, wait_s=1))
                break
            except Busy as busy:
                if waited_s == _PATIENCE_S:
                    raise
                progress.step(_("Waiting for {holder}").format(holder=busy.holder))
        yield
