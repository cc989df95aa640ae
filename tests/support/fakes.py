"""A machine with a fake clock, and routines on it whose true times are known."""

import random
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path

import click
from click.testing import CliRunner
from support import Invocation

from ssatest.cli.session import Session
from ssatest.engine.backend import Plan
from ssatest.experiments.run.schedule import Schedule
from ssatest.experiments.run.timing_run import timing_run as events_of_a_run
from ssatest.harness.worker.call_status import CallStatus
from ssatest.output.journal import Journal
from ssatest.results import events
from ssatest.results.events import Claims, Header, Machine, RoutineInfo, Settings
from ssatest.results.run import Entry, Run
from ssatest.routines.opened import A, Opened
from ssatest.routines.routine import Routine
from ssatest.routines.timers import PythonNumbers, operator_loop

YARDSTICK = 60e-6
START = datetime(2014, 1, 18, 12)


class FakeMachine:
    """Its time passes only in calls. `slowness(now)` is 1 at full speed."""

    def __init__(self):
        self.reset()

    def reset(self, slowness=lambda now: 1, jitter=0, seed=1):
        self.now, self.slowness, self.jitter = 0.0, slowness, jitter
        self.rng, self.notices = random.Random(seed), []

    def spend(self, seconds, sensitivity=1):
        """Return the time that work of these seconds takes. The speed can change during it."""
        start, steps = self.now, min(20, 1 + int(seconds / 5e-3))
        for _ in range(steps):
            self.now += seconds / steps * self.slowness(self.now) ** sensitivity
        return (self.now - start) * self.rng.lognormvariate(0, self.jitter)

    def yardstick(self):
        self.now += 1e-3
        return self.spend(YARDSTICK)


MACHINE = FakeMachine()


def two_speeds(seed, slow=1.5, share=0.5):
    """Return a slowness that changes between two values, after 10 ms to a second."""

    def slowness(now):
        rng = random.Random(f"{seed} {int(now)}")
        length = 0.01 * 100 ** rng.random()
        return slow if random.Random(f"{seed} {int(now / length)}").random() < share else 1

    return slowness


@dataclass(frozen=True, eq=False)
class Fake(Routine):
    """A routine whose call takes `factor * bits ** exponent` nanoseconds at full speed."""

    name: str
    factor: float = 1000
    exponent: float = 1
    wrong_from: int = 2**62  # bits; from here limb 1 of the result is off by one
    scratch_per_bit: int = 0
    kind: str = "builtin"
    sensitivity: float = 1
    seconds: Callable = lambda routine, x, usual: usual  # changes the time of a call on x
    calls: Counter = field(default_factory=Counter)  # by operand

    @property
    def info(self):
        exponent = self.exponent if self.kind == "builtin" else None
        source = f"mine.py:{self.name}" if self.kind == "plugin" else None
        return RoutineInfo(self.name, self.name.capitalize(), self.kind, exponent, source)

    def plan(self, lengths):
        return Plan(heap_bytes=self.scratch_per_bit * lengths.a_bits)

    @property
    def may_start_cold(self):
        return self.kind == "plugin"

    may_keep_state = may_start_cold

    def options(self):
        return ["--algorithms", self.name]

    def load(self, operation):
        def timer(out, a, b, scratch, calls):
            x = int.from_bytes(a, "little")
            product = x * (x if b is None else int.from_bytes(b, "little"))
            error = 1 << 64 if x.bit_length() >= self.wrong_from else 0
            out[:] = (product ^ error).to_bytes(len(out), "little")
            each = self.seconds(self, x, self.factor * x.bit_length() ** self.exponent / 1e9)
            self.calls[x] += 1
            return round(MACHINE.spend(calls * each, self.sensitivity) * 1e9)

        return Opened(Claims(operation), timer)


def plugin(name, factor=1000, **fields):
    return Fake(name, factor, kind="plugin", **fields)


@dataclass(frozen=True, eq=False)
class Converting(Fake):
    """A plug-in with numbers of its own, whose load takes `bits ** 2` nanoseconds."""

    kind: str = "plugin"

    def load(self, operation):
        return Opened(Claims(operation, True), numbers=_SlowNumbers(self))


class _SlowNumbers(PythonNumbers):
    def __init__(self, routine):
        super().__init__(operator_loop)
        self.routine, self.bits = routine, 0

    def load(self, number, limbs, negative):
        super().load(number, limbs, negative)
        if number == A:
            self.bits = int.from_bytes(limbs, "little").bit_length()
            MACHINE.spend(self.bits**2 / 1e9)

    def compute(self, result, a, b, calls):
        super().compute(result, a, b, 1)
        return round(MACHINE.spend(calls * self.routine.factor * self.bits / 1e9) * 1e9)


class InProcess:
    """An executor without a worker."""

    position = 0

    def run(self, task, /, *args):
        return task(CallStatus(), *args)

    def take_notices(self):
        notices, MACHINE.notices = MACHINE.notices, []
        return notices


def header(routines=(), command="run", **settings):
    infos = tuple(routine.info for routine in routines)
    ours = tuple(info.name for info in infos if info.is_ours)
    defaults = {"operations": ("square",), "inputs": ("random",), "seed": 1, "algorithms": ours}
    return Header(
        version="1.0.0",
        command=command,
        settings=Settings(**defaults | settings),
        machine=Machine(brand="Fake processor", cycles_per_second=3 * 10**9),
        kernels="python",
        kernel_revision=1,
        routines=infos,
        yardstick="fake",
    )


def _events(routines, budget, earlier, settings):
    defaults = {"max_bits": None if "bits" in settings else 2**15, "cutoff": 1e6}
    first = header(routines, **defaults | settings)
    yield first
    yield from events_of_a_run(
        first, Schedule(first.settings, routines, budget), InProcess(), earlier
    )


def timing_run(routines, budget=2**40, earlier=None, **settings):
    """Return a whole run of these routines; with `earlier`, that run resumed."""

    def entry(event):
        return Entry(START + timedelta(seconds=int(MACHINE.now)), event)

    happened = _events(routines, budget, earlier, settings)
    new = [entry(event) for event in happened if not isinstance(event, events.Progress)]
    new.append(entry(events.Finished("complete", MACHINE.now, "run.log", "run.jsonl")))
    return Run([*earlier.entries, *new[1:]] if earlier else new)


def shown(told, lang="en", quiet=False):
    """Put events through the terminal and both files, as a command does."""

    @click.command()
    def command():
        with Session(journal, lang, quiet=quiet) as session:
            session.follow(told)
            session.finish()

    journal = Journal.create(Path("logs"), "run")
    result = CliRunner().invoke(command, catch_exceptions=False)
    return Invocation(result.output, result.stdout_bytes, journal.results_path)


def shown_run(routines, lang="en", quiet=False, stop_at=float("inf"), **settings):
    """Show a run of these routines. Ctrl-C is pressed after `stop_at` seconds."""

    def told():
        for event in _events(routines, 2**40, None, settings | {"lang": lang}):
            yield event
            if MACHINE.now > stop_at and isinstance(event, events.SizeChecked):
                raise KeyboardInterrupt

    return shown(told(), lang, quiet)


def original_four():
    """Return the algorithms of SSAtest.exe, which cross at 3,000, 20,000 and 30,000 bits."""
    karatsuba = 3000**0.415 / 2e4
    toom3 = karatsuba * 20_000**0.12
    return [
        Fake("classic", 1 / 2e4, 2),
        Fake("karatsuba", karatsuba, 1.585),
        Fake("toom3", toom3, 1.465),
        Fake("ssa", toom3 * 30_000**0.365, 1.1),
    ]
