"""A loaded routine. It works either on our limbs, or on numbers of its own type."""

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
# Numbers up to this size are shown in full. That covers the elliptic curve P-521.
WHOLE_UP_TO_BITS = 544


class Misbehaved(Exception):
    """A routine did something wrong, which `fault` describes."""

    def __init__(self, fault: Fault) -> None:
        super().__init__(fault)
        self.fault = fault


def abridged(value: int) -> str:
    """Return a number in hexadecimal. The middle digits of a long number are left out.

    >>> abridged(-255), abridged(2**600 + 1)
    ('-0xff', '0x1000000000000000...0000000000000001')
    """
    sign, magnitude = "-" * (value < 0), abs(value)
    if magnitude.bit_length() <= WHOLE_UP_TO_BITS:
        return f"{sign}{magnitude:#x}"
    top = magnitude >> 4 * ((magnitude.bit_length() + 3) // 4 - 16)
    return f"{sign}{top:#x}...{magnitude % 2**64:016x}"


def out_of_range(how: Literal["negative", "too_long"], value: int) -> Misbehaved:
    """Return the exception for a result that is negative, or too long for its buffer."""
    return Misbehaved(Fault("out_of_range", how=how, actual_value=abridged(value)))


class Numbers(Protocol):
    """Three slots that each hold a number of a library's own type.

    The slots are numbered A, B and RESULT. The parameters `number`, `result`, `a` and `b` are slot
    numbers, not values. Only `compute` is timed.
    """

    def load(self, number: int, limbs: memoryview, negative: bool) -> None:
        """Put a new value in slot `number`. `limbs` holds the value's magnitude."""

    def compute(self, result: int, a: int, b: int | None, calls: int) -> int:
        """Multiply slots `a` and `b` into slot `result`, `calls` times.

        If `b` is None, square slot `a`. Return the total time in nanoseconds.
        """

    def store(self, number: int, limbs: memoryview) -> bool:
        """Write the magnitude in slot `number` to `limbs`. Return whether the value is negative."""


@dataclass(frozen=True)
class Opened:
    """A routine that is loaded for one operation.

    If the routine works directly on arrays of limbs, the field `on_limbs` holds its timing
    function. If the routine has its own number type, the field `numbers` is set instead.
    """

    claims: Claims
    on_limbs: Timer | None = None
    numbers: Numbers | None = None
    version: str | None = None
    # Whether the routine can multiply two different numbers, and not only square.
    multiplies: bool = True
    # Every use of `numbers` must take place inside this context.
    context: Callable[[], AbstractContextManager[object]] = nullcontext
    warm_up: Callable[[int, int | None], None] | None = None  # called before a product is timed
    # Returns the overflow flag of the last product, if the routine's shape includes `overflow`.
    overflowed: Callable[[], bool] = bool

    def timer(self) -> Timer:
        """Return a function that times the routine on limbs, converting them if necessary."""
        return self.on_limbs or NumbersTimer(self)


def load_zero(numbers: Numbers, number: int, claims: Claims) -> None:
    """Put zero in slot `number`."""
    numbers.load(number, memoryview(bytearray(claims.bytes(claims.bits or 1))), False)


class NumbersTimer:
    """A timing function for a routine that has its own number type.

    Each call converts the operands from limbs to that type (load), times the product, and converts
    the result back to limbs (store). Operands that equal those of the previous call are not loaded
    again.
    """

    def __init__(self, opened: Opened) -> None:
        self._opened, self._loaded = opened, list[bytes]()
        self._largest_bytes, self._longest_conversion = 1, 0.0
        self._load_seconds = self._store_seconds = 0.0

    @property
    def conversion_seconds(self) -> float:
        """The time that the last load and the last store took together."""
        return self._load_seconds + self._store_seconds

    def forget_operands(self) -> None:
        """Make the next call load its operands, even if they have not changed."""
        self._loaded = []

    def untimed_seconds(self, product_bytes: int) -> float:
        """Return a generous bound on the seconds that a call spends converting and warming up."""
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
