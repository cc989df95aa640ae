"""A run's default sizes, called the *ladder*. They start at 64 bits and grow by factors of √2."""

from collections.abc import Iterator
from itertools import count, takewhile
from math import isqrt

LARGEST_BITS = 2**36  # the largest operand that the kernels support


def _sizes() -> Iterator[int]:
    """Yield round(64 * sqrt(2)^i) for every i, in exact integer arithmetic."""
    return ((isqrt(4 * 64**2 << i) + 1) // 2 for i in count())


def ladder(min_bits: int, max_bits: int) -> list[int]:
    """Return the ladder's sizes within these bounds.

    >>> ladder(1, 300)
    [64, 91, 128, 181, 256]
    """
    return [bits for bits in takewhile(lambda bits: bits <= max_bits, _sizes()) if bits >= min_bits]
