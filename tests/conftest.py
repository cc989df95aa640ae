import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from browser import browser, open_page  # noqa: F401 (fixtures)
from click.testing import CliRunner
from fakes import MACHINE
from plugin_support import compiled
from support import PROCESSOR, Invocation

from ssatest.cli import cli
from ssatest.experiments.run import planner
from ssatest.experiments.tune import tuner
from ssatest.experiments.verify import effort
from ssatest.harness import sweeps
from ssatest.harness.worker import yardstick
from ssatest.machine import clock, processor
from ssatest.machine.system import shell
from ssatest.routines import opened
from ssatest.routines.peers import PEERS

collect_ignore = ["support/like_macos"]  # importing it changes the process


@pytest.fixture(autouse=True)
def isolated(tmp_path, monkeypatch, request):
    """Each test has its own folder and configuration, and does not wait for py-cpuinfo.

    Nor does `info` start the peers, unless the test is named after them.
    """
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "config"))
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("WIN_PD_OVERRIDE_LOCAL_APPDATA", str(tmp_path / "config"))  # platformdirs
    monkeypatch.setenv("MPLCONFIGDIR", str(tmp_path.parent / "matplotlib"))
    monkeypatch.setenv("COLUMNS", "80")
    # Tests start hundreds of workers, which should not each compile the package.
    if sys.dont_write_bytecode:
        monkeypatch.setenv("PYTHONPYCACHEPREFIX", str(tmp_path.parent / "bytecode"))
    for name in ("SSATEST_KERNELS", "FORCE_COLOR", "PYTHONDONTWRITEBYTECODE"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(processor, "ask_cpuinfo", lambda: PROCESSOR)
    processor.identify.cache_clear()
    monkeypatch.setattr("ssatest.cli.info.PEERS", PEERS if "peer" in request.node.name else {})
    # Without --seed a command draws its inputs at random, and a test would pass or fail by chance.
    monkeypatch.setattr("ssatest.cli.options.secrets", SimpleNamespace(randbelow=lambda limit: 1))


@pytest.fixture
def fake_clock(monkeypatch):
    """Put the timing on the machine of tests/support/fakes.py."""
    MACHINE.reset()
    monkeypatch.setattr(sweeps, "clock", lambda: MACHINE.now)
    monkeypatch.setattr(yardstick, "read", MACHINE.yardstick)
    monkeypatch.setattr(opened, "time", SimpleNamespace(perf_counter=lambda: MACHINE.now))


@pytest.fixture
def few_sweeps(monkeypatch, request):
    """Real timings are taken only to be there."""
    if "fake_clock" not in request.fixturenames:
        monkeypatch.setattr(planner, "SAMPLING", sweeps.Sampling(0.1, 3, 8))
        monkeypatch.setattr(planner, "LEAST_SECONDS", 0)
        monkeypatch.setattr(planner, "EXTRA_SECONDS", 0)
        monkeypatch.setattr(tuner, "SAMPLING", sweeps.Sampling(0.1, 2, 2))


@pytest.fixture
def ssatest(few_sweeps):
    """Run a command line in this process, and check its exit status."""

    def invoke(line, status=0):
        before = set(Path().rglob("*.jsonl"))
        result = CliRunner().invoke(cli, shell.split(line), catch_exceptions=False)
        assert result.exit_code == status, result.output
        made = set(Path().rglob("*.jsonl")) - before
        return Invocation(result.output, result.stdout_bytes, made.pop() if made else None)

    return invoke


@pytest.fixture
def short_calibration(monkeypatch):
    """For a command that times nothing: its header's cycles a second may be rough."""
    monkeypatch.setattr(clock, "CALIBRATION_SECONDS", 1e-4)


@pytest.fixture
def unhurried(monkeypatch):
    """Let `verify` find no routine too slow, however slow the machine."""
    monkeypatch.setattr(effort, "cost", lambda *_: 1e-9)


@pytest.fixture(scope="session")
def c_plugins(tmp_path_factory):
    return compiled("faulty.c", tmp_path_factory.mktemp("plugins"))
