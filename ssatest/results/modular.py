"""Modular products, and the parser for the modulus that a routine states."""

import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from ssatest.messages import Message

# The limit allows the modulus 2^65536 + 1. Results are checked with Python's own division.
MOST_BITS = 2**16 + 1
LONGEST_TEXT = 20_000
_NUMBER = r"(0x[0-9a-f]+|[0-9]+)"
_TERM = re.compile(rf"([+-])(?:{_NUMBER}\*)?{_NUMBER}(?:\^{_NUMBER})?")


class Modular(NamedTuple):
    """A modular product: a·b / 2^N mod `modulus`, where N is the field `montgomery`.

    With `overflow`, the routine also reports whether a·b is at least the modulus.
    """

    modulus: int
    montgomery: int = 0
    overflow: bool = False

    @property
    def bits(self) -> int:
        """The most bits that an operand or a result can have."""
        return (self.modulus - 1).bit_length()

    def product(self, a: int, b: int) -> int:
        """Return the reduced product.

        >>> Modular(13).product(5, 7), Modular(13, montgomery=4).product(5, 7)
        (9, 3)
        """
        reduced = a * b % self.modulus
        return reduced * power_of_two(-self.montgomery, self.modulus) % self.modulus


@lru_cache(maxsize=64)
def power_of_two(exponent: int, modulus: int) -> int:
    """Return 2^exponent mod `modulus`. A negative exponent gives the modular inverse."""
    return pow(2, exponent, modulus)


def _integer(text: str) -> int:
    """Parse a decimal number of any length, or a hexadecimal one that starts with 0x."""
    # Parse through Decimal, because int() limits the number of decimal digits in a string.
    return int(text, 16) if text.startswith("0x") else int(Decimal(text))


@lru_cache(maxsize=64)
def parse(text: str) -> int:
    """Parse a modulus, written as a number or as a sum of powers. Raises ValueError.

    The text is never run as Python code.

    >>> parse("0xFF"), parse("2^255-19") == 2**255 - 19, parse("3*2^30+1")
    (255, True, 3221225473)
    """
    too_large = Message("a modulus has at most {bits} bits", bits=MOST_BITS)
    if len(text) > LONGEST_TEXT:
        raise ValueError(too_large)
    terms, total, end = "+" + text.lower().replace("**", "^").replace(" ", ""), 0, 0
    while end < len(terms):
        if not (term := _TERM.match(terms, end)):
            raise ValueError(
                Message(
                    "{text!r} is not a modulus; write one as 1000003, 0xf4243 or 2^255-19",
                    text=text[:40],
                )
            )
        factor, base, exponent = (_integer(part or "1") for part in term.groups()[1:])
        if exponent * max(base.bit_length() - 1, 1) > MOST_BITS:
            raise ValueError(too_large)
        total += (-factor if term[1] == "-" else factor) * base**exponent
        end = term.end()
    if total.bit_length() > MOST_BITS:
        raise ValueError(too_large)
    if total < 2:
        raise ValueError(Message("a modulus is at least 2"))
    return total
