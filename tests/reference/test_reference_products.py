"""Every algorithm against Python's own product."""

from functools import partial

import pytest

from ssatest.reference import (
    by_squaring,
    classic,
    fft,
    karatsuba,
    ntt,
    slicing,
    ssa,
    toom,
    toom3,
    toom4,
)
from ssatest.reference.ssa import mersenne_fermat

SQUARES = {
    "classic": classic.square,
    "karatsuba": karatsuba.square,
    "karatsuba-ofman": karatsuba.ofman_square,
    **{
        name: partial(toom.square, method=method)
        for name, method in toom.METHODS.items()
        if method.a_pieces == method.b_pieces
    },
    "ssa": ssa.square,
    "mersenne-fermat": mersenne_fermat.square,
    "ntt": ntt.square,
    "fft": fft.square,
    "toom3 by sequence": toom3.square,
    "toom4 by sequence": toom4.square,
}

MULTIPLIES = {
    "classic": classic.multiply,
    "karatsuba": karatsuba.multiply,
    "karatsuba-ofman": karatsuba.ofman_multiply,
    **{name: partial(toom.multiply, method=method) for name, method in toom.METHODS.items()},
    "slicing": partial(slicing.multiply, multiply_part=classic.multiply),
    "by-squaring": partial(by_squaring.multiply, square=classic.square),
    "ssa": ssa.multiply,
    "mersenne-fermat": mersenne_fermat.multiply,
    "ntt": ntt.multiply,
    "fft": fft.multiply,
    "toom3 by sequence": toom3.multiply,
    "toom4 by sequence": toom4.multiply,
}


@pytest.mark.parametrize("name", SQUARES)
def test_every_algorithm_squares_correctly(name, operands, rng):
    for a in [*operands, rng.getrandbits(30_001), 2**30_000 - 1]:
        assert SQUARES[name](a) == a * a


@pytest.mark.parametrize("name", MULTIPLIES)
def test_every_algorithm_multiplies_correctly(name, operand_pairs, rng):
    large = [(rng.getrandbits(20_001), rng.getrandbits(bits)) for bits in (20_001, 1_100)]
    for a, b in [*operand_pairs, *large]:
        assert MULTIPLIES[name](a, b) == a * b


@pytest.mark.parametrize("name", SQUARES)
@pytest.mark.parametrize(("exponent", "prime"), [(127, True), (131, False)])
def test_lucas_lehmer_gives_the_known_answers(name, exponent, prime):
    s = 4
    for _ in range(exponent - 2):
        s = (SQUARES[name](s) - 2) % (2**exponent - 1)
    assert (s == 0) == prime
