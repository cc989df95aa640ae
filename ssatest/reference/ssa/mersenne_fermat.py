"""A full product from two half-size ones: modulo 2^n - 1 (Mersenne) and 2^n + 1 (Fermat).

The two moduli are coprime, so by the Chinese remainder theorem the residues determine any number
below 2^(2n) - 1. Neither convolution needs empty elements.
"""

from ssatest.reference.pieces import ceil_div, cut
from ssatest.reference.ssa.driver import cyclic_product, negacyclic_product
from ssatest.reference.ssa.ring import Ring
from ssatest.reference.ssa.sizing import default_k
from ssatest.reference.ssa.stages import Dyadic


def reduce_mersenne(x: int, n: int) -> int:
    """Return x mod 2^n - 1 for x < 2^(2n). Since 2^n = 1, high * 2^n + low equals high + low.

    >>> reduce_mersenne(0x0305, 8)
    8
    """
    high, low = cut(x, n)
    return (high + low) % ((1 << n) - 1)


def join_residues(mersenne: int, fermat: int, n: int) -> int:
    """Return the x below 2^(2n) - 1 that is `mersenne` mod 2^n - 1 and `fermat` mod 2^n + 1.

    Write x = fermat + t * (2^n + 1). Modulo 2^n - 1, this becomes mersenne = fermat + 2t, so
    t = (mersenne - fermat) / 2. Since 2^n = 1 for that modulus, halving is a left shift by n - 1.

    >>> join_residues(7006652 % 4095, 7006652 % 4097, n=12)
    7006652
    """
    t = reduce_mersenne((mersenne - fermat) << (n - 1), n)
    return fermat + (t << n) + t


def multiply(a: int, b: int, k: int | None = None, dyadic: Dyadic | None = None) -> int:
    """Return a * b from two convolutions of 2^k elements each. It squares if `a is b`.

    >>> multiply(1234, 5678)
    7006652
    """
    if k is None:
        # Each of the two convolutions has half the elements of an acyclic convolution.
        k = default_k(a.bit_length(), b.bit_length()) - 1
    n = max(1, ceil_div(a.bit_length() + b.bit_length(), 2 << k)) << k

    x = reduce_mersenne(a, n)
    mersenne = cyclic_product(x, x if a is b else reduce_mersenne(b, n), n, k, dyadic)
    x = Ring(n).reduce(a)
    fermat = negacyclic_product(x, x if a is b else Ring(n).reduce(b), n, k, dyadic)
    return join_residues(mersenne, fermat, n)


def square(a: int, k: int | None = None, dyadic: Dyadic | None = None) -> int:
    """Return a^2 from two convolutions of 2^k elements each."""
    return multiply(a, a, k, dyadic)
