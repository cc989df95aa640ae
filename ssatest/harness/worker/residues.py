"""The residue check: a result must equal a * b modulo each of two random primes.

The moduli are never 2^m + 1 or 2^m - 1. A convolution that wrongly wraps around would still be
correct modulo such a number.
"""

import random
from functools import cache

from ssatest.engine import kernels

WITNESSES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37)  # enough for every number below 2^64


def is_prime(n: int) -> bool:
    """Tell whether an odd n from 41 to 2^64 is prime, by the Miller-Rabin test."""
    twos = ((n - 1) & (1 - n)).bit_length() - 1
    for witness in WITNESSES:
        powers = [pow(witness, (n - 1) >> (twos - i), n) for i in range(twos)]
        if powers[0] != 1 and n - 1 not in powers:
            return False
    return True


@cache
def primes(seed: int) -> tuple[int, ...]:
    """Return two different primes of 63 bits."""
    generator, found = random.Random(f"{seed} primes"), set[int]()
    while len(found) < 2:
        candidate = generator.getrandbits(62) | 1 << 62 | 1
        if is_prime(candidate):
            found.add(candidate)
    return tuple(sorted(found))


def residues(number: memoryview, moduli: tuple[int, ...]) -> list[int]:
    """Return the remainder of a little-endian number for each modulus."""
    if kernels.HAVE_NATIVE:
        from ssatest import _native

        if odd := len(number) % 8:  # limbs of 32 bits
            low = int.from_bytes(number[:odd], "little")
            return [((_native.residue(number[odd:], m) << 8 * odd) + low) % m for m in moduli]
        return [_native.residue(number, modulus) for modulus in moduli]
    value = int.from_bytes(number, "little")
    return [value % modulus for modulus in moduli]
