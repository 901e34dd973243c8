import gc
import os

for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
    os.environ.setdefault(name, "1")

from dataclasses import dataclass  # noqa: E402
from pathlib import Path  # noqa: E402

import pytest  # noqa: E402
from hypothesis import HealthCheck, settings  # noqa: E402

from tui_actrec import cli  # noqa: E402
from tui_actrec.basics import i18n  # noqa: E402
from tui_actrec.workflows.study.opening import create_study  # noqa: E402

pytest.register_assert_rewrite("tests.support.app")
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=40, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
# With this many libraries loaded, the collector's default pace takes about a seventh of the time.
gc.set_threshold(50_000, 10, 10)


@pytest.fixture(autouse=True)
def own_home(tmp_path_factory, monkeypatch):
    """Every test starts in English, as a user without preferences."""
    monkeypatch.setenv("ACTREC_HOME", str(tmp_path_factory.mktemp("home")))
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    monkeypatch.setenv("TERM", "xterm-256color")
    for name in ("NO_COLOR", "COLORFGBG"):
        monkeypatch.delenv(name, raising=False)
    yield
    i18n.set_language("en")
    i18n.set_ascii_only(False)


@pytest.fixture(scope="session")
def real_data():
    """The public recordings, which are not part of the project."""
    folder = os.environ.get("ACTREC_TEST_DATA")
    if not folder:
        pytest.skip("ACTREC_TEST_DATA does not name the folder of public recordings")
    return Path(folder)


@pytest.fixture
def study(tmp_path):
    return create_study(tmp_path / "study", "Europe/Berlin")


@dataclass
class Outcome:
    status: int
    out: str
    err: str


@pytest.fixture
def actrec(capsys):
    """Run a command line in this process. It must succeed unless `fails` is set, and never by way of a bug."""

    def run(*arguments, fails=False):
        capsys.readouterr()
        outcome = Outcome(cli.run([str(argument) for argument in arguments]), *capsys.readouterr())
        log = Path(os.environ["ACTREC_HOME"]) / "actrec.log"
        assert not log.exists(), log.read_text()
        assert bool(outcome.status) == fails, outcome.err
        return outcome

    return run
