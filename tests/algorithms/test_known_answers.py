"""Long chains of squarings whose final results were known before this project."""

import pytest

from ssatest.engine import kernels, registry
from ssatest.engine.tuning import default_tunings
from ssatest.routines import builtin

SETS = kernels.available()
SQUARING = [a.name for a in registry.ALGORITHMS if a.kind is not registry.Kind.UNEQUAL]
CASES = [
    (name, s)
    for s in SETS
    for name in SQUARING
    if s == SETS[-1] or name in ("toom5", "ssa", "ntt", "fft")
]


@pytest.fixture(params=CASES, ids="@".join)
def square(request):
    name, kernel_set = request.param
    return builtin.make(name, kernel_set, default_tunings(kernel_set)).backend.multiplier().square


@pytest.mark.parametrize(("p", "prime"), [(9689, True), (9697, False), (11213, True)])
def test_lucas_lehmer_gives_the_known_answers(square, p, prime):
    s, modulus = 4, 2**p - 1
    for _ in range(p - 2):
        s = square(s) - 2
        while s > modulus:
            s = (s & modulus) + (s >> p)
    assert (s % modulus == 0) is prime


@pytest.mark.slow
def test_pepin_on_f14_gives_the_known_residue(square):
    n, x = 2**14, 3
    mask = 2**n - 1
    for _ in range(n - 1):
        x = square(x)
        x = (x & mask) - (x >> n)
    assert x % (2**n + 1) % 2**64 == 0xCC52BC3C94F9774A
