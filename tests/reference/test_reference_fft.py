"""The readable FFT against its own proof."""

from decimal import Decimal

import pytest

from ssatest.reference import fft, unit_circle
from ssatest.reference.pieces import join


def exact_convolution(x, y):
    """Convolve exactly, using one integer product with 64 bits for each coefficient."""
    count = len(x) + len(y) - 1
    biased = join(x, 64) * join(y, 64) + join([2**63] * count, 64)
    data = biased.to_bytes(8 * count, "little")
    return [int.from_bytes(data[8 * i : 8 * i + 8], "little") - 2**63 for i in range(count)]


def real_error(x, y):
    pairs = zip(fft.convolve(x, y), exact_convolution(x, y), strict=False)
    return max(abs(found - exact) for found, exact in pairs)


def worst_digits(rng, count, bits):
    top = 1 << bits - 1
    yield [top] * count
    yield [top * (-1) ** i for i in range(count)]
    yield [rng.choice((top, -top)) for _ in range(count)]
    yield [top - rng.randrange(3) for _ in range(count)]


@pytest.mark.parametrize("count", [1, 3, 16, 100, 1024])
def test_the_real_error_on_the_worst_digits_stays_under_the_bound(rng, count):
    bits = max(b for b in range(2, 27) if fft.error_bound(count, count, b) < 0.5)
    errors = [real_error(x, x) for x in worst_digits(rng, count, bits)]
    assert max(errors) <= fft.error_bound(count, count, bits)
    assert count < 16 or max(errors) > fft.error_bound(count, count, bits) / 100


def test_wider_digits_than_the_bound_allows_do_go_wrong(rng):
    bits = fft.digit_bits(17_000, 17_000) + 4
    assert max(real_error(x, x) for x in worst_digits(rng, 1024, bits)) > 0.5


def test_the_roots_are_correctly_rounded():
    gmpy2 = pytest.importorskip("gmpy2")
    with gmpy2.context(precision=200):
        for power, root in enumerate(unit_circle.roots(1024)):
            assert root == complex(gmpy2.root_of_unity(1024, power))
        assert unit_circle.PI - Decimal(str(gmpy2.const_pi())) == pytest.approx(0, abs=1e-55)


@pytest.mark.parametrize("n", [2, 16, 27, 384, 1152, 3072, 384 * 61])
def test_products_mod_a_fermat_number_are_right(rng, n):
    hard = [0, 1, 2**n, 2**n - 1, 2 ** (n - 1), rng.getrandbits(n)]
    for x in hard:
        for y in (x, rng.choice(hard)):
            assert bool((fft.fermat_product(x, y, n) - x * y) % (2**n + 1) == 0)
