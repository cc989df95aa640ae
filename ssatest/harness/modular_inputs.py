"""Operands on which fixed-width and modular code goes wrong.

Each generator in PATTERNS returns two operands below the modulus. Squaring uses only the first. The
parameter named `of` describes the routine's arithmetic: its modulus and its Montgomery factor.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from itertools import count
from math import isqrt
from random import Random

from ssatest.engine.lengths import limbs_of
from ssatest.harness import hard_inputs
from ssatest.results.modular import Modular, power_of_two

Pair = tuple[int, int]

ROOTS_UP_TO_BITS = 2048  # above this a square root takes too long
LARGEST_TRIAL_DIVISOR = 1000


def _small(rng: Random) -> int:
    """Return a random number of at most 64 bits, which is often 0, 1 or 2."""
    return rng.choice((0, 1, 2, rng.randint(3, 40), rng.getrandbits(rng.randint(1, 64))))


def _special(rng: Random, of: Modular) -> int:
    """Return an *edge value*: a number below the modulus m that is likely to expose a bug.

    The number is near 0, near m, near m/2, or near the top bit's power of two. It may instead have
    long runs of equal bits.
    """
    m, small = of.modulus, _small(rng)
    pattern = rng.choice((hard_inputs.rare_carries, hard_inputs.single_bits))
    runs = pattern(rng, limbs_of(of.bits)) % (1 << of.bits)
    top = 1 << of.bits - 1
    edges = (small, m - 1 - small, m // 2 + rng.choice((small, -small)), top - small, top + small)
    return rng.choice((*edges, small, m - 1 - small, runs, m - 1 - runs)) % m


def near_the_modulus(rng: Random, of: Modular, square: bool) -> Pair:
    """Return two edge values. Each may be converted to Montgomery form, at random.

    A routine that uses Montgomery form receives a simple value, such as -3, only after that
    conversion.
    """
    factors = (rng.choice((1, power_of_two(of.montgomery, of.modulus))) for _ in range(2))
    a, b = (_special(rng, of) * factor % of.modulus for factor in factors)
    return a, b


@lru_cache(maxsize=16)
def _divisors(n: int) -> list[int]:
    """Return some divisors of n: small ones, and ones of the form 2^j - 1, 2^j or 2^j + 1."""
    small = range(2, LARGEST_TRIAL_DIVISOR)
    exponents = {n.bit_length() // parts + d for parts in range(1, 9) for d in (-1, 0)}
    exponents |= set(range(32, min(n.bit_length(), 4096), 32))
    large = ((1 << j) + d for j in sorted(exponents) if j > 1 for d in (-1, 0, 1))
    return [d for d in (*small, *large) if n % d == 0]


def near_the_wrap(rng: Random, of: Modular, square: bool) -> Pair:
    """Return operands whose product is at or near a value where a result wraps around.

    That value is the modulus, a multiple of the modulus, or a power of 2^64.
    """
    m = of.modulus
    whole_limbs = 1 << 64 * rng.randint(limbs_of(of.bits), 2 * limbs_of(of.bits))
    wrap = rng.choice((m, m, m, whole_limbs, m * rng.randint(2, 4), m << rng.randrange(of.bits)))
    step = rng.choice((-1, 0, 0, 1))
    if square:
        a = b = isqrt(wrap) + step
    elif rng.random() < 0.4 and (divisors := _divisors(m + step)):
        a = rng.choice(divisors)
        b = (m + step) // a
    else:
        power = 1 << rng.randrange(of.bits)
        a = rng.choice((power, power + rng.randrange(power), isqrt(wrap), _special(rng, of))) or 1
        b = wrap // a + step
    a, b = (min(max(x, 0), m - 1) for x in (a, b))
    return rng.choice(((a, b), (b, a)))


@lru_cache(maxsize=16)
def _non_square(m: int) -> int | None:
    """Return a quadratic non-residue modulo m.

    Return None if none is found, or if m turns out not to be an odd prime.
    """
    for z in range(2, min(m, 200) if m % 2 else 0):
        if (power := pow(z, m // 2, m)) != 1:
            return z if power == m - 1 else None
    return None


def square_root(x: int, m: int) -> int | None:
    """Return a square root of x modulo m, or None if none is found.

    The search is designed for an m that is a prime or a power of two.

    >>> square_root(2, 17) in (6, 11), square_root(3, 17), square_root(17, 2**64) ** 2 % 2**64
    (True, None, 17)
    """
    root = _tonelli_shanks(x, m) if m.bit_count() > 1 else _root_bit_by_bit(x, m.bit_length() - 1)
    return root if root is not None and root * root % m == x else None


def _root_bit_by_bit(x: int, bits: int) -> int:
    """Return a square root of x modulo 2^bits. The result is valid only if x is 1 modulo 8."""
    root = 1
    for bit in range(3, bits):
        root += ((root * root - x) >> bit & 1) << bit - 1
    return root


def _tonelli_shanks(x: int, m: int) -> int | None:
    """Try to find a square root of x modulo m. The caller must check the result.

    The result is a root if m is an odd prime and x is a square. Return None if no non-square modulo
    m is found, since the method needs a non-square.
    """
    if (z := _non_square(m)) is None:
        return None
    twos = next(n for n in count() if m - 1 >> n & 1)
    odd = m - 1 >> twos
    unit, rest, root = pow(z, odd, m), pow(x, odd, m), pow(x, (odd + 1) // 2, m)
    # At the start of each step, the order of `rest` is at most 2^order, and the order of `unit` is
    # 2^(order + 1).
    for order in range(twos - 1, 0, -1):
        if pow(rest, 1 << order - 1, m) != 1:
            root, rest = root * unit % m, rest * unit * unit % m
        unit = unit * unit % m
    return root


def hard_results(rng: Random, of: Modular, square: bool) -> Pair:
    """Return operands for which the routine's correct result is an edge value.

    A reduction that lacks its final subtraction of the modulus goes wrong only on such results.
    """
    m = of.modulus
    wanted = _special(rng, of) * power_of_two(of.montgomery, m) % m
    if not square:
        a = rng.choice((rng.randrange(m), rng.randrange(m), m - 1 - _small(rng) % m))
        for candidate in (a, a | 1, m - 1):
            with suppress(ValueError):  # the candidate has no inverse
                return candidate % m, wanted * pow(candidate, -1, m) % m
    if m.bit_count() == 1:
        wanted = (wanted & ~7 | 1) % m  # every odd square is 1 modulo 8
    root = square_root(wanted, m) if of.bits <= ROOTS_UP_TO_BITS else None
    # Fall back on a root made from a small number s. With any modulus, the routine's result for
    # that root is s^2 or 2·s^2.
    if root is None:
        root = _small(rng) * power_of_two((of.montgomery + 1) // 2, m)
    root = rng.choice((root, -root)) % m
    return root, root


PATTERNS: dict[str, Callable[[Random, Modular, bool], Pair]] = {
    "near_the_modulus": near_the_modulus,
    "near_the_wrap": near_the_wrap,
    "hard_results": hard_results,
}
