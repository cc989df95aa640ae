"""A routine that is loaded: a function on our limbs, or on numbers of its own type."""

import time
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import Literal, Protocol

from ssatest.results.events import Claims, Fault

# (out, a, b, scratch, calls) -> the nanoseconds of all the calls together. The buffers hold
# little-endian limbs, and b is None for a square.
Timer = Callable[[memoryview, memoryview, memoryview | None, memoryview, int], int]

A, B, RESULT = range(3)
LONGEST_WARM_UP_SECONDS = 3
WHOLE_UP_TO_BITS = 544  # so that a number of the largest standard curve is shown whole


class Misbehaved(Exception):
    """A routine was seen to do something wrong."""

    def __init__(self, fault: Fault) -> None:
        super().__init__(fault)
        self.fault = fault


def abridged(value: int) -> str:
    """Return a number in hexadecimal; only its ends if it is long.

    >>> abridged(-255), abridged(2**600 + 1)
    ('-0xff', '0x1000000000000000...0000000000000001')
    """
    sign, magnitude = "-" * (value < 0), abs(value)
    if magnitude.bit_length() <= WHOLE_UP_TO_BITS:
        return f"{sign}{magnitude:#x}"
    top = magnitude >> 4 * ((magnitude.bit_length() + 3) // 4 - 16)
    return f"{sign}{top:#x}...{magnitude % 2**64:016x}"


def out_of_range(how: Literal["negative", "too_long"], value: int) -> Misbehaved:
    return Misbehaved(Fault("out_of_range", how=how, actual_value=abridged(value)))


class Numbers(Protocol):
    """Three numbers of a library's own type, known as A, B and RESULT. Only `compute` is timed."""

    def load(self, number: int, limbs: memoryview, negative: bool) -> None:
        """Replace a number by a new one."""

    def compute(self, result: int, a: int, b: int | None, calls: int) -> int:
        """Set result = a * b, or a * a; return the nanoseconds of all the calls."""

    def store(self, number: int, limbs: memoryview) -> bool:
        """Fill the limbs with a number's magnitude, and return whether it is negative."""


@dataclass(frozen=True)
class Opened:
    """A routine, loaded for one operation: a timer that works on limbs, or its own numbers."""

    claims: Claims
    on_limbs: Timer | None = None
    numbers: Numbers | None = None
    version: str | None = None
    multiplies: bool = True  # whether it has a multiplication, apart from any squaring
    context: Callable[[], AbstractContextManager[object]] = nullcontext  # to use its numbers in
    warm_up: Callable[[int, int | None], None] | None = None  # of a product; before it is timed
    overflowed: Callable[[], bool] = bool  # the flag of its last product, if it claims `overflow`

    def timer(self) -> Timer:
        return self.on_limbs or NumbersTimer(self)


def load_zero(numbers: Numbers, number: int, claims: Claims) -> None:
    numbers.load(number, memoryview(bytearray(claims.bytes(claims.bits or 1))), False)


class NumbersTimer:
    """Loads, computes and stores. Operands equal to the last ones are not loaded again."""

    def __init__(self, opened: Opened) -> None:
        self._opened, self._loaded = opened, list[bytes]()
        self._largest_bytes, self._longest_conversion = 1, 0.0
        self._load_seconds = self._store_seconds = 0.0

    @property
    def conversion_seconds(self) -> float:
        """The time that the last load and the last store took together."""
        return self._load_seconds + self._store_seconds

    def forget_operands(self) -> None:
        self._loaded = []

    def untimed_seconds(self, product_bytes: int) -> float:
        """Return a generous bound on all that a call does beside computing."""
        growth = min(max(product_bytes / self._largest_bytes, 1), 4) ** 2
        warm_up = 2 * LONGEST_WARM_UP_SECONDS if self._opened.warm_up else 0
        return 20 * growth * self._longest_conversion + warm_up

    def __call__(
        self, out: memoryview, a: memoryview, b: memoryview | None, scratch: memoryview, calls: int
    ) -> int:
        opened, second, start = self._opened, None if b is None else B, time.perf_counter()
        assert opened.numbers
        with opened.context():
            operands = [a] if b is None else [a, b]
            if (values := [bytes(x) for x in operands]) != self._loaded:
                for number, limbs in enumerate(operands):
                    opened.numbers.load(number, limbs, False)
                load_zero(opened.numbers, RESULT, opened.claims)
                self._loaded, self._load_seconds = values, time.perf_counter() - start
            if opened.warm_up:
                opened.warm_up(len(out), second)
            taken = opened.numbers.compute(RESULT, A, second, calls)
            start = time.perf_counter()
            if opened.numbers.store(RESULT, out):
                raise out_of_range("negative", -int.from_bytes(out, "little"))
        self._store_seconds = time.perf_counter() - start
        self._largest_bytes = max(self._largest_bytes, len(out))
        self._longest_conversion = max(self._longest_conversion, self.conversion_seconds)
        return taken
