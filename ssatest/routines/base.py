"""The interface between the harness and whatever it times."""

import gc
import operator
import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Protocol, SupportsIndex

from ssatest.results.events import Container, RoutineInfo
from ssatest.routines import kernels

LIMB_BYTES = 8
LIMB_BITS = 64


def limbs_of(bits: int) -> int:
    return max(1, -(-bits // LIMB_BITS))


@dataclass(frozen=True)
class Shape:
    """The sizes of a product's operands, the longer first."""

    a_bits: int
    b_bits: int | None = None  # None for a square

    @property
    def square(self) -> bool:
        return self.b_bits is None

    @property
    def operation(self) -> str:
        return "square" if self.square else "multiply"

    @property
    def shorter_bits(self) -> int:
        return self.b_bits or self.a_bits

    @property
    def limbs(self) -> tuple[int, int]:
        return limbs_of(self.a_bits), limbs_of(self.shorter_bits)

    @property
    def product_bytes(self) -> int:
        return LIMB_BYTES * sum(self.limbs)


@dataclass(frozen=True)
class Plan:
    """How a routine will make a product."""

    scratch_bytes: int = 0  # that the harness must supply
    heap_bytes: int = 0  # that it will allocate itself; an estimate
    threads: int = 1
    chosen: str | None = None  # by `auto`
    container: Container | None = None  # of SSA
    cost: float = 0  # SSA's nanoseconds, by the cost model


# (out, a, b, scratch, calls) -> (nanoseconds, ticks) for all the calls together. The buffers hold
# little-endian limbs, and b is None for a square.
Timer = Callable[[memoryview, memoryview, memoryview | None, memoryview, int], tuple[int, int]]


class Routine(Hashable, Protocol):
    """A description that can be sent to the worker process, which opens it there."""

    @property
    def info(self) -> RoutineInfo: ...

    def plan(self, shape: Shape) -> Plan: ...

    def open(self, operation: str) -> Timer:
        """Load the routine, or raise CannotLoad."""


class Calculator(Protocol):
    """What the library needs of a built-in algorithm."""

    def square(self, x: SupportsIndex, /) -> int: ...

    def multiply(self, a: SupportsIndex, b: SupportsIndex, /) -> int: ...

    def into(self, out: object, a: object, b: object | None, /) -> None: ...


class CannotLoad(Exception):
    """A routine is not there, or does not suit the operation."""


class NotAnInteger(Exception):
    """A Python routine returned something else; the message names its type."""


class OutOfRange(Exception):
    """A Python routine returned an integer that is negative, or too long to be the product."""


def as_integer(result: object) -> int:
    if not isinstance(result, SupportsIndex):
        raise NotAnInteger(type(result).__name__)
    return operator.index(result)


def python_timer(function: Callable[..., object]) -> Timer:
    """Return a timer for a function of one or two ints. Converting them is not timed."""

    def timer(
        out: memoryview, a: memoryview, b: memoryview | None, scratch: memoryview, calls: int
    ) -> tuple[int, int]:
        operands = [int.from_bytes(x, "little") for x in (a, b) if x is not None]
        result, rounds = None, range(calls)
        gc.disable()
        try:
            start, first_tick = time.perf_counter_ns(), kernels.ticks()
            for _ in rounds:
                result = function(*operands)
            ticks, nanoseconds = kernels.ticks() - first_tick, time.perf_counter_ns() - start
        finally:
            gc.enable()
        try:
            out[:] = as_integer(result).to_bytes(len(out), "little")
        except OverflowError:
            raise OutOfRange from None
        return nanoseconds, ticks

    return timer
