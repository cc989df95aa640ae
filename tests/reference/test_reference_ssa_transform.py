"""The ring and the two transforms, against their definitions."""

import pytest

from ssatest.reference.ssa import Ring
from ssatest.reference.ssa.transform import cooley_tukey, gentleman_sande, reorder


@pytest.mark.parametrize("n", [1, 2, 3, 4])
def test_reduce_and_shift_are_right_for_every_value_in_small_rings(n):
    ring, modulus = Ring(n), 2**n + 1
    for x in range(-(8**n), 8**n):
        assert ring.reduce(x) == x % modulus
    for x in range(modulus):
        for exponent in range(-3 * n, 3 * n):
            assert ring.shift(x, exponent) == x * pow(2, exponent, modulus) % modulus


def containers(k, n, rng):
    yield [2**n] * 2**k
    yield [rng.choice([0, 1, 2**n - 1, 2**n]) for _ in range(2**k)]
    yield [rng.randrange(2**n + 1) for _ in range(2**k)]


SHAPES = [(1, 1), (2, 2), (3, 8), (3, 12), (5, 64), (6, 96)]


@pytest.mark.parametrize(("k", "n"), SHAPES)
def test_gentleman_sande_is_the_transform_in_bit_reversed_order(k, n, rng):
    g = 2 * n // 2**k
    order = [int(f"{j:0{k}b}"[::-1], 2) for j in range(2**k)]
    for x in containers(k, n, rng):
        expected = [sum(e << (g * i * j) for i, e in enumerate(x)) % (2**n + 1) for j in order]
        gentleman_sande(x, Ring(n))
        assert x == expected


@pytest.mark.parametrize(("k", "n"), SHAPES)
def test_the_round_trip_reorders_and_scales_by_the_element_count(k, n, rng):
    for x in containers(k, n, rng):
        expected = [(e << k) % (2**n + 1) for e in x]
        gentleman_sande(x, Ring(n))
        cooley_tukey(x, Ring(n))
        assert reorder(x) == expected
