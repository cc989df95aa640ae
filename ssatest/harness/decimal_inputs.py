"""Operands that are hard for code which works in a power of ten. See also hard_inputs.py.

Such code stores a number as *words* of 4, 7, 9 or 19 decimal digits. Each generator returns an
integer of at most `bits` bits, and usually of nearly that many.
"""

from functools import lru_cache
from random import Random

from ssatest import _library
from ssatest.engine import kernels

WIDTHS = (4, 7, 9, 19)  # the decimal digits in one word, in the usual libraries
WORD_BY_WORD_BITS, PYTHON_MULTIPLIES_BITS = 4096, 2**15


def _times(a: int, b: int) -> int:
    """Multiply two integers, with our C kernels if they are loaded and both are long."""
    is_long = kernels.HAVE_NATIVE and min(a.bit_length(), b.bit_length()) > PYTHON_MULTIPLIES_BITS
    return _library.multiply(a, b) if is_long else a * b


@lru_cache(maxsize=32)
def _power(digits: int) -> int:
    """Return 10^digits."""
    if digits < PYTHON_MULTIPLIES_BITS:
        return int(10**digits)
    half = _power(digits // 2)
    return _times(half, half) * (10 if digits % 2 else 1)


def _digits(rng: Random, bits: int) -> int:
    """Return how many decimal digits fit in `bits`, sometimes rounded down to whole words."""
    most = bits * 30102 // 100000
    return most - most % rng.choice((1, 1, *WIDTHS)) or most


def nines(rng: Random, bits: int) -> int:
    """Return a run of nines, perhaps after a few other digits.

    Nines give the largest column sums in long multiplication.
    """
    digits = _digits(rng, bits)
    head = min(rng.choice((0, 0, 0, rng.choice(WIDTHS))), digits)
    return rng.randint(1, 10**head) * _power(digits - head) - 1


def powers_of_ten(rng: Random, bits: int) -> int:
    """Return 10^n, 10^n + d or d * 10^n, where d is a single digit."""
    digits = max(_digits(rng, bits) - rng.randint(0, 1), 0)
    power = _power(digits)
    found = rng.choice((power, power, power + rng.randint(1, 9), power * rng.randint(2, 9)))
    return found if found.bit_length() <= bits else power


def decimal_runs(rng: Random, bits: int) -> int:
    """Return a number made of runs of equal words, in base 10^4, 10^7, 10^9 or 10^19.

    Most words are 0, 1, all nines, or about half the base.
    """
    width = rng.choice(WIDTHS)
    base, digits = 10**width, bits * 30102 // 100000
    words = (0, 1, base // 2 - 1, base // 2, base - 1, base - 1, rng.randrange(base))
    left = digits // width
    number = rng.randrange(10 ** (digits % width))
    longest = rng.choice((1, 4, left)) if bits <= WORD_BY_WORD_BITS else left
    while left:
        run = rng.randint(1, min(longest, left)) if longest < left or rng.random() < 0.6 else left
        shift, word = _power(width * run), rng.choice(words if number else words[1:])
        number, left = _times(number, shift) + word * (shift // (base - 1)), left - run
    return number
