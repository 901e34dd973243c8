"""The same tasks on dask.distributed. Workers must see the study under the same path."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from tui_actrec.basics import i18n
from tui_actrec.basics.errors import ActrecError
from tui_actrec.basics.i18n import _
from tui_actrec.basics.progress import Progress
from tui_actrec.version import __version__
from tui_actrec.workflows.jobs.failures import sentence_for
from tui_actrec.workflows.jobs.parallel import POLL_S, Failure, T, Task, attempt, process_died

_CONNECT_S = 10


@dataclass(frozen=True)
class _Parcel:
    """Dask would search a task's arguments for keys and collections; this hands them over as they are."""

    task: Task[Any]
    language: str
    version: str = __version__

    def __call__(self) -> object:
        if self.version != __version__:
            i18n.set_language(self.language)
            message = _("A worker has actrec {theirs}, not {ours}. Install the same version everywhere.")
            return Failure(message.format(theirs=__version__, ours=self.version))
        return attempt(self.task, self.language)


@dataclass(frozen=True)
class ClusterRunner:
    client: Any

    def run(self, tasks: Sequence[Task[T]], progress: Progress) -> Iterator[T | Failure]:
        from distributed import KilledWorker

        if tasks and not self.client.nthreads():
            progress.warn(_("The scheduler has no workers yet. Waiting for them."))
        futures = [self.client.submit(_Parcel(task, i18n.language()), pure=False) for task in tasks]
        for future in futures:
            while True:
                progress.check()
                try:
                    result = future.result(timeout=10 * POLL_S)
                except TimeoutError:
                    continue
                except KilledWorker:
                    result = process_died()
                except Exception as error:
                    lost = self.client.status != "running" or future.cancelled()
                    message = _("The connection to the scheduler was lost. Run the command again to do the rest.")
                    result = Failure(message if lost else sentence_for(error))
                break
            yield result


@contextmanager
def connected(address: str) -> Iterator[ClusterRunner]:
    try:
        from distributed import Client
    except ImportError:
        message = _('--scheduler needs Dask. In the folder of actrec\'s source, run: pip install ".[cluster]"')
        raise ActrecError(message) from None
    try:
        client = Client(address, timeout=_CONNECT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        message = _("No Dask scheduler answers at {address}. Check the address, and that it is running.")
        raise ActrecError(message.format(address=address)) from error
    with client:
        yield ClusterRunner(client)
