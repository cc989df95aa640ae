"""Our own algorithms as routines, on either backend."""

from dataclasses import dataclass

import msgspec

from ssatest.engine import backends, registry
from ssatest.engine.backend import Backend, DyadicChoice, Plan
from ssatest.engine.lengths import Lengths
from ssatest.engine.python_backend import PythonBackend
from ssatest.engine.tuning import Tunings
from ssatest.results import events
from ssatest.routines.protocol import Routine, Timer
from ssatest.routines.timers import python_timer


@dataclass(frozen=True)
class Builtin:
    backend: Backend
    label: str | None = None  # tells several variants of one algorithm apart

    @property
    def algorithm(self) -> registry.Algorithm:
        return registry.BY_NAME[self.backend.algorithm]

    @property
    def info(self) -> events.RoutineInfo:
        entry = self.algorithm
        name, title = self.label or entry.name, self.label or entry.title
        choice = entry.kind is registry.Kind.CHOICE
        return events.RoutineInfo(name, title, "choice" if choice else "builtin", entry.exponent)

    def plan(self, lengths: Lengths) -> Plan:
        return self.backend.plan(lengths)

    def open(self, operation: str) -> Timer:
        if isinstance(self.backend, PythonBackend):
            return python_timer(self.backend.function(operation), operation)
        from ssatest.engine.native_backend import NativeBackend

        assert isinstance(self.backend, NativeBackend)
        return self.backend.multiplier().time


def make(
    algorithm: str,
    kernel_set: str,
    tunings: Tunings,
    *,
    k: int | None = None,
    dyadic: DyadicChoice | None = None,
    threads: int = 1,
    label: str | None = None,
) -> Builtin:
    backend = backends.for_kernels(kernel_set)(algorithm, kernel_set, tunings, k, dyadic, threads)
    return Builtin(backend, label)


def can_do(routine: Routine, operation: str) -> bool:
    """An unequal Toom method does not square."""
    return operation != "square" or not isinstance(routine, Builtin) or routine.algorithm.squares


def stored_container(plan: Plan) -> events.StoredContainer | None:
    """Return SSA's container as the results file has it."""
    if plan.container is None:
        return None
    return msgspec.convert(plan.container, events.StoredContainer, from_attributes=True)
