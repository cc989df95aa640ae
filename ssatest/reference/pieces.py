"""A number as a polynomial in 2^bits: its coefficients are the pieces, lowest first.

Taking off one piece at a time would copy the rest of the number for each piece, in quadratic
time. So `split` and `join` both divide the work in two halves, and recurse.
"""

from collections.abc import Sequence


def ceil_div(x: int, y: int) -> int:
    """Return x / y, rounded up."""
    return -(-x // y)


def cut(x: int, bits: int) -> tuple[int, int]:
    """Return (high, low) with x = high * 2^bits + low and 0 <= low < 2^bits.

    >>> cut(0x123, 4) == (0x12, 0x3)
    True
    """
    return x >> bits, x & ((1 << bits) - 1)


def split(x: int, bits: int, count: int | None = None) -> list[int]:
    """Cut x into `count` pieces of `bits` bits, lowest first.

    By default there are as many pieces as x needs. The last piece holds all the remaining bits.

    >>> split(0x1234, 4)
    [4, 3, 2, 1]
    >>> split(0x12, 4, count=4)
    [2, 1, 0, 0]
    """
    if count is None:
        count = ceil_div(x.bit_length(), bits)
    if count <= 1:
        return [x]
    half = count // 2
    high, low = cut(x, half * bits)
    return split(low, bits, half) + split(high, bits, count - half)


def join(pieces: Sequence[int], bits: int) -> int:
    """Return the sum of pieces[i] * 2^(i * bits). A piece may be negative or wider than `bits`.

    >>> hex(join([4, 3, 2, 1], 4))
    '0x1234'
    >>> hex(join([0x14, -1, 2], 4))
    '0x204'
    """
    if len(pieces) <= 1:
        return sum(pieces)
    half = len(pieces) // 2
    return join(pieces[:half], bits) + (join(pieces[half:], bits) << (half * bits))
