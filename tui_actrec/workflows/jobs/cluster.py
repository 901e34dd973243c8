"""The same tasks on dask.distributed. Workers must see the study under the same path."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tui_actrec.basics import i18n
from tui_actrec.basics.errors import ActrecError
from tui_actrec.basics.i18n import _, number
from tui_actrec.basics.progress import Progress
from tui_actrec.version import __version__
from tui_actrec.workflows.jobs.failures import sentence_for
from tui_actrec.workflows.jobs.parallel import POLL_S, Failure, T, Task, attempt, process_died

WAIT_S = 60.0  # for a first worker, and again whenever the last has gone
_CONNECT_S, _ANSWER_S = 10, 60


@dataclass(frozen=True)
class Cluster:
    address: str
    wait_s: float = WAIT_S
    certificate: Path | None = None  # without these three, Dask's own configuration decides about TLS
    key: Path | None = None
    authority: Path | None = None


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
    wait_s: float

    def run(self, tasks: Sequence[Task[T]], progress: Progress) -> Iterator[T | Failure]:
        from distributed import KilledWorker

        if tasks:
            self._await_workers(progress)
        futures = [self.client.submit(_Parcel(task, i18n.language()), pure=False) for task in tasks]
        for future in futures:
            while True:
                progress.check()
                try:
                    result = future.result(timeout=10 * POLL_S)
                except TimeoutError:
                    self._await_workers(progress)
                    continue
                except KilledWorker:
                    result = process_died()
                except Exception as error:
                    if self.client.status != "running" or future.cancelled():
                        raise _lost() from error
                    result = Failure(sentence_for(error))
                break
            yield result

    def _await_workers(self, progress: Progress) -> None:
        deadline = time.monotonic() + self.wait_s
        while not self._workers():
            if time.monotonic() >= deadline:
                message = _(
                    "The scheduler has had no workers for {seconds} s. Start some, or wait longer with "
                    "--wait-for-workers. What is done is kept."
                )
                raise ActrecError(message.format(seconds=number(self.wait_s)))
            progress.warn(_("The scheduler has no workers yet. Waiting for them."))
            progress.check()
            time.sleep(10 * POLL_S)

    def _workers(self) -> int:
        """A scheduler whose machine has gone neither answers nor closes the connection."""
        if self.client.status != "running":
            raise _lost()
        try:
            return len(self.client.sync(self.client.scheduler.ncores, callback_timeout=_ANSWER_S))
        except Exception as error:
            raise _lost() from error


def _lost() -> ActrecError:
    return ActrecError(_("The connection to the scheduler was lost. Run the command again to do the rest."))


@contextmanager
def connected(cluster: Cluster) -> Iterator[ClusterRunner]:
    try:
        from distributed import Client, Security
    except ImportError:
        message = _('--scheduler needs Dask. In the folder of actrec\'s source, run: pip install ".[cluster]"')
        raise ActrecError(message) from None
    security, address = None, cluster.address
    if cluster.certificate:
        certificate, key, authority = (
            str(path or cluster.certificate) for path in (cluster.certificate, cluster.key, cluster.authority)
        )
        security = Security(True, tls_client_cert=certificate, tls_client_key=key, tls_ca_file=authority)
        address = address if "://" in address else f"tls://{address}"
    try:
        client = Client(address, timeout=_CONNECT_S, set_as_default=False, security=security)
    except Exception as error:  # Dask reports faults of TLS as TypeError, RuntimeError and more
        if security or address.startswith("tls://"):
            message = _(
                "No connection with TLS to a Dask scheduler at {address} ({cause}). Check that the address begins with "
                "tls://, and give the cluster's files with --tls-cert, --tls-key and --tls-ca-file."
            )
        else:
            message = _("No Dask scheduler answers at {address}. Check the address, and that it is running.")
        raise ActrecError(message.format(address=address, cause=error)) from error
    try:
        yield ClusterRunner(client, cluster.wait_s)
    finally:
        with suppress(Exception):
            client.close(timeout=_CONNECT_S)
