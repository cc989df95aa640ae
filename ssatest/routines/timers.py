"""Timing loops for Python code and for C functions.

A C function is timed by the same loop as our own kernels.
"""

import ctypes
import gc
import operator
import time
from collections.abc import Callable
from itertools import repeat
from typing import Any, SupportsIndex

from ssatest.engine import kernels
from ssatest.messages import Message
from ssatest.results.events import Claims, Fault
from ssatest.routines.opened import RESULT, Misbehaved, Opened, Timer, out_of_range
from ssatest.routines.routine import CannotLoad

# (a, b, calls) -> the last result. The body of a loop holds only the call, because anything else in
# it would be timed too.
Loop = Callable[[Any, Any, int], object]


def operator_loop(a: Any, b: Any, calls: int) -> object:
    """Compute `a * b` `calls` times, and return the last result. If `b` is None, square `a`."""
    b, result = a if b is None else b, None
    for _ in repeat(None, calls):
        result = a * b
    return result


def function_loop(function: Callable[..., object], arguments: int) -> Loop:
    """Return a timing loop for a function. `arguments` is its number of operands, 1 or 2.

    To compute a square, a function of two operands is given the same operand twice.
    """

    def unary(a: Any, b: Any, calls: int) -> object:
        call, result = function, None
        for _ in repeat(None, calls):
            result = call(a)
        return result

    def binary(a: Any, b: Any, calls: int) -> object:
        call, b, result = function, a if b is None else b, None
        for _ in repeat(None, calls):
            result = call(a, b)
        return result

    return unary if arguments == 1 else binary


def write_magnitude(value: int, limbs: memoryview) -> None:
    """Write abs(value) to `limbs`. Raises Misbehaved if the value does not fit."""
    try:
        limbs[:] = abs(value).to_bytes(len(limbs), "little")
    except OverflowError:
        raise out_of_range("too_long", value) from None


class PythonNumbers:
    """The Numbers protocol for Python objects.

    The objects are ints, unless `load` and `store` are given to convert from and to ints. With
    `has_flag`, the timed function returns a pair: the product and an overflow flag.
    """

    def __init__(
        self,
        loop: Loop,
        load: Callable[[int], object] | None = None,
        store: Callable[[Any], object] | None = None,
        *,
        has_flag: bool = False,
    ) -> None:
        self._loop, self._load, self._store = loop, load, store
        self._has_flag, self._flag = has_flag, False
        self._numbers: list[object] = [None] * 3

    def load(self, number: int, limbs: memoryview, negative: bool) -> None:
        value = int.from_bytes(limbs, "little") * (-1 if negative else 1)
        # The RESULT slot needs no conversion, because a Python function returns a new object.
        convert = None if number == RESULT else self._load
        self._numbers[number] = convert(value) if convert else value

    def compute(self, result: int, a: int, b: int | None, calls: int) -> int:
        x, y = self._numbers[a], None if b is None else self._numbers[b]
        gc.disable()
        try:
            start = time.perf_counter_ns()
            product = self._loop(x, y, calls)
            nanoseconds = time.perf_counter_ns() - start
        finally:
            gc.enable()
        if self._has_flag:
            if not isinstance(product, tuple | list) or len(product) != 2:
                raise Misbehaved(Fault("not_an_integer", detail=type(product).__name__))
            product, self._flag = product[0], bool(product[1])
        self._numbers[result] = product
        return nanoseconds

    def overflowed(self) -> bool:
        """Return the overflow flag that the function returned with its last product."""
        return self._flag

    def store(self, number: int, limbs: memoryview) -> bool:
        stored = self._store(self._numbers[number]) if self._store else self._numbers[number]
        if not isinstance(stored, SupportsIndex):
            raise Misbehaved(Fault("not_an_integer", detail=type(stored).__name__))
        write_magnitude(value := operator.index(stored), limbs)
        return value < 0


def python_timer(function: Callable[..., object], operation: str) -> Timer:
    """Return a timer for a function of one or two ints. Conversion of the limbs is not timed."""
    square = operation == "square"
    numbers = PythonNumbers(function_loop(function, 1 if square else 2))
    return Opened(Claims("square" if square else "multiply", True), numbers=numbers).timer()


class CLoop:
    """The timing loop for C functions.

    Call it with a function's address, the arguments and the number of calls. It returns the total
    time in nanoseconds.
    """

    def __init__(self, where: str) -> None:
        if not kernels.HAVE_NATIVE:
            raise CannotLoad(
                Message(
                    "{where}: timing a C function needs the C build of ssatest, which is missing",
                    where=where,
                )
            )
        from ssatest import _native

        self._time, self._returned = _native.time_foreign, 0

    def __call__(self, function: int, arguments: tuple[int, ...], calls: int) -> int:
        nanoseconds, self._returned = self._time(function, arguments, calls)
        return nanoseconds

    def overflowed(self) -> bool:
        """Tell whether the last call returned non-zero, which is how a plug-in flags overflow."""
        return self._returned != 0


def address_of(limbs: memoryview) -> int:
    return ctypes.addressof((ctypes.c_char * 0).from_buffer(limbs))


def limbs_timer(function: int, claims: Claims, loop: CLoop) -> Timer:
    """Return a timer for a C function of the form f(r, a, n) or f(r, a, an, b, bn).

    Here r is the result, a and b are the operands, and n, an and bn are their lengths in limbs.
    `function` is the function's address. If the plug-in's shape asks for scratch, the scratch is
    passed as an extra, last argument.
    """
    limb_bytes = claims.limb_bits // 8

    def timer(
        out: memoryview, a: memoryview, b: memoryview | None, scratch: memoryview, calls: int
    ) -> int:
        arguments = [address_of(out), address_of(a), len(a) // limb_bytes]
        if b is not None:
            arguments += address_of(b), len(b) // limb_bytes
        if claims.scratch:
            arguments.append(address_of(scratch))
        return loop(function, tuple(arguments), calls)

    return timer
