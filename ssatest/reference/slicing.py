"""A long operand times a short one: cut the long operand into slices as long as the short one."""

from ssatest.reference.pieces import join, split
from ssatest.reference.primitive import Multiply


def multiply(a: int, b: int, multiply_part: Multiply) -> int:
    """Return a * b, in slices as long as the shorter operand.

    >>> from ssatest.reference import karatsuba
    >>> hex(multiply(0x01_02_03, 0x80, karatsuba.multiply))
    '0x810180'
    """
    short, long = sorted((a, b))
    if short == 0:
        return 0
    bits = short.bit_length()
    return join([multiply_part(part, short) for part in split(long, bits)], bits)
