import shlex
import subprocess
from itertools import count
from pathlib import Path
from types import SimpleNamespace

import pytest
from click.testing import CliRunner
from support import Invocation

from ssatest.cli import cli
from ssatest.experiments.verify import shrinking, verifier
from ssatest.machine import processor

PROCESSOR = {
    "vendor_id_raw": "GenuineIntel",
    "family": 6,
    "model": 5,
    "stepping": 5,
    "brand_raw": "Test processor",
}


@pytest.fixture(autouse=True)
def isolated(tmp_path, monkeypatch):
    """Each test has its own folder and configuration, and does not wait for py-cpuinfo."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "config"))
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("MPLCONFIGDIR", str(tmp_path.parent / "matplotlib"))
    monkeypatch.setenv("COLUMNS", "80")
    for name in ("SSATEST_KERNELS", "FORCE_COLOR"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(processor, "ask_cpuinfo", lambda: PROCESSOR)
    processor.identify.cache_clear()


@pytest.fixture
def ssatest():
    """Run a command line in this process, and check its exit status."""

    def invoke(line, status=0):
        before = set(Path().rglob("*.jsonl"))
        result = CliRunner().invoke(cli, shlex.split(line), catch_exceptions=False)
        assert result.exit_code == status, result.output
        made = set(Path().rglob("*.jsonl")) - before
        return Invocation(result.output, result.stdout_bytes, made.pop() if made else None)

    return invoke


@pytest.fixture
def batches(monkeypatch):
    """Make `verify --seconds 1e6` last a number of batches of cases, however slow the machine."""

    def last(number):
        now = count(step=1e6 / number)
        monkeypatch.setattr(verifier, "time", SimpleNamespace(monotonic=lambda: next(now)))

    monkeypatch.setattr(verifier, "BATCH_SECONDS", 1e6)
    monkeypatch.setattr(shrinking, "SECONDS", 1e6)
    return last


@pytest.fixture(scope="session")
def c_plugins(tmp_path_factory):
    pytest.importorskip("ssatest._native")
    library = tmp_path_factory.mktemp("plugins") / "faulty.so"
    source = Path(__file__).parent / "support" / "faulty.c"
    subprocess.run(["cc", "-O2", "-shared", "-fPIC", source, "-o", library], check=True)
    return library
