"""The interface between the harness and whatever it times."""

from collections.abc import Callable, Hashable
from typing import Protocol

from ssatest.engine.backend import Plan
from ssatest.engine.lengths import Lengths
from ssatest.results.events import Fault, RoutineInfo

# (out, a, b, scratch, calls) -> (nanoseconds, ticks) for all the calls together. The buffers hold
# little-endian limbs, and b is None for a square.
Timer = Callable[[memoryview, memoryview, memoryview | None, memoryview, int], tuple[int, int]]


class Routine(Hashable, Protocol):
    """A description that can be sent to the worker process, which opens it there."""

    @property
    def info(self) -> RoutineInfo: ...

    def plan(self, lengths: Lengths) -> Plan: ...

    def open(self, operation: str) -> Timer:
        """Load the routine, or raise CannotLoad."""


class CannotLoad(Exception):
    """A routine is not there, or does not suit the operation."""


class Misbehaved(Exception):
    """A timer saw for itself what its routine did wrong."""

    def __init__(self, fault: Fault) -> None:
        super().__init__(fault)
        self.fault = fault
