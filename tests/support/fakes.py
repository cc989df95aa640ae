"""A machine with a fake clock, and routines on it whose true times are known."""

import random
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime

from ssatest.engine.backend import Plan
from ssatest.experiments.run.schedule import Schedule
from ssatest.experiments.run.timing_run import TimingRun
from ssatest.harness.worker.call_status import CallStatus
from ssatest.results import events
from ssatest.results.events import Claims, Header, Machine, RoutineInfo, Settings
from ssatest.results.run import Entry, Run
from ssatest.routines.foreign import A, NumbersTimer, Opened
from ssatest.routines.timers import PythonNumbers, operator_loop

YARDSTICK = 60e-6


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
class Fake:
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
        return RoutineInfo(self.name, self.name.capitalize(), self.kind, exponent)

    def plan(self, lengths):
        return Plan(heap_bytes=self.scratch_per_bit * lengths.a_bits)

    def open(self, operation):
        def timer(out, a, b, scratch, calls):
            x = int.from_bytes(a, "little")
            product = x * (x if b is None else int.from_bytes(b, "little"))
            error = 1 << 64 if x.bit_length() >= self.wrong_from else 0
            out[:] = (product ^ error).to_bytes(len(out), "little")
            each = self.seconds(self, x, self.factor * x.bit_length() ** self.exponent / 1e9)
            self.calls[x] += 1
            nanoseconds = round(MACHINE.spend(calls * each, self.sensitivity) * 1e9)
            return nanoseconds, 3 * nanoseconds

        return timer


def plugin(name, factor=1000, **fields):
    return Fake(name, factor, kind="plugin", **fields)


@dataclass(frozen=True, eq=False)
class Converting(Fake):
    """A plug-in with numbers of its own, whose load takes `bits ** 2` nanoseconds."""

    kind: str = "plugin"

    def open(self, operation):
        return NumbersTimer(Opened(Claims(operation, True), numbers=_SlowNumbers(self)))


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
        return round(MACHINE.spend(calls * self.routine.factor * self.bits / 1e9) * 1e9), 0


class InProcess:
    """An executor without a worker."""

    position = 0

    def run(self, task, /, *args):
        return task(CallStatus(), *args)

    def take_notices(self):
        notices, MACHINE.notices = MACHINE.notices, []
        return notices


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
        yardstick="fake",
    )


def timing_run(routines, budget=2**40, earlier=None, **settings):
    """Return a whole run of these routines; with `earlier`, that run resumed."""
    first = header(routines, **{"max_bits": 2**15, "cutoff": 1e6} | settings)
    experiment = TimingRun(first, Schedule(first.settings, routines, budget), InProcess())
    if earlier:
        experiment.resume(earlier)
    told = [first, *experiment.events(), events.Finished("complete", 1, "run.log", "run.jsonl")]
    new = [Entry(datetime(2014, 1, 18), event) for event in told]
    return Run([*earlier.entries, *new[1:]] if earlier else new)
