"""What several tests share."""

import json
import time
from dataclasses import dataclass
from pathlib import Path

import pytest

from ssatest.engine import kernels
from ssatest.engine.backend import Plan
from ssatest.harness.worker.call_status import CallStatus
from ssatest.results import jsonl
from ssatest.results.events import Header, Machine, RoutineInfo, Settings

ROOT = Path(__file__).parents[2]
SAMPLES = ROOT / "tests" / "samples"
FAULTY = Path(__file__).with_name("faulty.py")

needs_native = pytest.mark.skipif(not kernels.HAVE_NATIVE, reason="the C kernels are not built")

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
    def run(self):
        return jsonl.read(self.results).run

    def records(self, kind):
        lines = self.results.read_text(encoding="utf-8").splitlines()
        return [record for record in map(json.loads, lines) if record["type"] == kind]


class InProcess:
    """An executor without a worker."""

    position = 0

    def run(self, task, /, *args):
        return task(CallStatus(), *args)

    def take_notices(self):
        return []


@dataclass(frozen=True)
class Fake:
    """A routine with a fake clock: a call takes `factor * bits ** exponent` nanoseconds."""

    name: str
    factor: float = 1000
    exponent: float = 1
    wrong_from: int = 2**62  # bits; from here limb 1 of the result is off by one
    scratch_per_bit: int = 0

    @property
    def info(self):
        return RoutineInfo(self.name, self.name.capitalize(), "builtin", self.exponent)

    def plan(self, shape):
        return Plan(heap_bytes=self.scratch_per_bit * shape.a_bits)

    def open(self, operation):
        def timer(out, a, b, scratch, calls):
            x = int.from_bytes(a, "little")
            product = x * (x if b is None else int.from_bytes(b, "little"))
            error = 1 << 64 if x.bit_length() >= self.wrong_from else 0
            out[:] = (product ^ error).to_bytes(len(out), "little")
            nanoseconds = round(calls * self.factor * x.bit_length() ** self.exponent)
            return nanoseconds, 3 * nanoseconds

        return timer


def header(routines=(), command="run", **settings):
    defaults = {"operations": ("square",), "inputs": ("random",), "seed": 1}
    return Header(
        version="1.0.0",
        command=command,
        settings=Settings(**defaults | settings),
        machine=Machine(),
        kernels="python",
        kernel_revision=1,
        routines=tuple(routine.info for routine in routines),
    )


def wait_for(condition, seconds=60):
    end = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < end, "gave up waiting"
        time.sleep(0.02)
