"""Numbers in any base, so that the paper's decimal examples run on the real code.

A base that is a power of two needs only shifts. Any other base takes quadratic time.
"""

from collections.abc import Sequence

from ssatest.reference import classic, pieces
from ssatest.reference.primitive import signed_product


def binary_width(base: int) -> int | None:
    """Return w if base = 2^w, or else None."""
    return base.bit_length() - 1 if base.bit_count() == 1 else None


def length(x: int, base: int) -> int:
    """Return the number of digits in x.

    >>> length(0, 10), length(999, 10), length(1000, 10)
    (0, 3, 4)
    """
    if bits := binary_width(base):
        return pieces.ceil_div(x.bit_length(), bits)
    count = 0
    while x > 0:
        x, count = x // base, count + 1
    return count


def shift(x: int, base: int, places: int) -> int:
    """Return x * base^places.

    >>> shift(-12, 10, 3)
    -12000
    """
    if bits := binary_width(base):
        return x << (bits * places)
    for _ in range(places):
        x = signed_product(x, base, classic.multiply)
    return x


def cut(x: int, base: int) -> tuple[int, int]:
    """Return (rest, lowest digit) of x."""
    bits = binary_width(base)
    return pieces.cut(x, bits) if bits else divmod(x, base)


def split(x: int, base: int, count: int) -> list[int]:
    """Return `count` digits of x, lowest first. The last entry holds all the remaining digits.

    >>> split(1234, 10, 6)
    [4, 3, 2, 1, 0, 0]
    """
    if bits := binary_width(base):
        return pieces.split(x, bits, count)
    digits = []
    for _ in range(count - 1):
        x, digit = divmod(x, base)
        digits.append(digit)
    return [*digits, x]


def join(digits: Sequence[int], base: int) -> int:
    """Return the sum of digits[i] * base^i.

    >>> join([4, 3, 2, 1], 10)
    1234
    """
    if bits := binary_width(base):
        return pieces.join(digits, bits)
    x = 0
    for digit in reversed(digits):
        x = shift(x, base, 1) + digit
    return x
