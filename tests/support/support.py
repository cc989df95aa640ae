"""What several tests share."""

import ctypes
import json
import mmap
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil
import pytest

from ssatest.engine import kernels
from ssatest.results import jsonl

ROOT = Path(__file__).parents[2]
PACKAGE = Path(kernels.__file__).parents[1]  # it may be installed elsewhere
SAMPLES = ROOT / "tests" / "samples"
FAULTY = Path(__file__).with_name("faulty.py")

needs_native = pytest.mark.skipif(not kernels.HAVE_NATIVE, reason="the C kernels are not built")

WINDOWS = sys.platform == "win32"
WINE = WINDOWS and hasattr(ctypes.CDLL("ntdll"), "wine_get_version")
windows_only = pytest.mark.skipif(not WINDOWS, reason="it is about Windows")


def posix_only(what):
    return pytest.mark.skipif(WINDOWS, reason=f"only POSIX has {what}")


def not_under_wine(why):
    return pytest.mark.skipif(WINE, reason=f"Wine {why}")


PROCESSOR = {
    "vendor_id_raw": "GenuineIntel",
    "family": 6,
    "model": 5,
    "stepping": 5,
    "brand_raw": "Test processor",
}
# The command in a process of its own, on that processor and without extra sweeps. Ctrl-C works
# whatever it has inherited.
_MAIN = f"""
import ctypes, ssatest.cli, ssatest.machine.processor
from ssatest.experiments.run import planner
planner.LEAST_SECONDS = planner.EXTRA_SECONDS = 0
ssatest.machine.processor.ask_cpuinfo = lambda: {PROCESSOR}
if {WINDOWS}:
    ctypes.windll.kernel32.SetConsoleCtrlHandler(None, False)
ssatest.cli.main()
"""
SSATEST = [sys.executable, "-c", _MAIN]

# How Windows programs save a text file.
WINDOWS_FORMS = {
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-le"),
    "cp1252": lambda text: text.encode("cp1252", errors="replace"),
    "trailing spaces": lambda text: text.replace("\n", "  \n").encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", "\n\n")).encode(),
}


@dataclass
class Invocation:
    text: str
    stdout: bytes
    results: Path | None

    @property
    def words(self):
        return " ".join(self.text.split())

    @property
    def log(self):
        return self.results.with_suffix(".log").read_text(encoding="utf-8")

    @property
    def statuses(self):
        """The last status of each routine in a run."""
        return {m["algorithm"]: m["status"] for m in self.records("measurement")}

    @property
    def run(self):
        return jsonl.read(self.results).run

    def records(self, kind):
        lines = self.results.read_text(encoding="utf-8").splitlines()
        return [record for record in map(json.loads, lines) if record["type"] == kind]


def wait_for(condition, seconds=60):
    end = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < end, "gave up waiting"
        time.sleep(0.02)


def wait_for_pids(name):
    """Return the numbers in a file that another process renames into place.

    Windows shows the name while the renaming still denies a reader.
    """
    pids = []

    def read():
        with suppress(FileNotFoundError, PermissionError):
            pids.extend(map(int, Path(name).read_text().split()))
        return pids

    wait_for(read)
    return pids


def is_alive(process):
    try:
        return process.is_running() and (WINDOWS or process.status() != psutil.STATUS_ZOMBIE)
    except psutil.NoSuchProcess:
        return False


def mapped(data):
    memory = mmap.mmap(-1, len(data))
    memory[:] = data
    return memory
