"""Timers: for a Python function, and for a C function by the same loop as our kernels."""

import ctypes
import gc
import operator
import time
from collections.abc import Callable
from typing import SupportsIndex

from ssatest.engine import kernels
from ssatest.routines.protocol import CannotLoad, Timer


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


def foreign_timer(library: ctypes.CDLL, symbol: str, where: str) -> Timer:
    if not kernels.HAVE_NATIVE:
        raise CannotLoad(
            f"{where}: timing a C function needs the C build of ssatest, which is missing"
        )
    from ssatest import _native

    try:
        address = ctypes.cast(library[symbol], ctypes.c_void_p).value or 0
    except AttributeError:
        raise CannotLoad(f"{where} has no symbol {symbol!r}") from None

    def timer(
        out: memoryview, a: memoryview, b: memoryview | None, scratch: memoryview, calls: int
    ) -> tuple[int, int]:
        return _native.time_foreign(address, out, a, b, calls)

    return timer
