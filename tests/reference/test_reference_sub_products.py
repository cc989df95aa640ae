"""How many sub-products the simple algorithms take, and how long those are."""

from operator import mul

import pytest

from ssatest.reference import by_squaring, classic, karatsuba, slicing

ONES = 2**640 - 1


def longest(calls):
    return max(x.bit_length() for call in calls for x in call)


def test_classic_squares_with_half_the_limb_products(monkeypatch, spy):
    monkeypatch.setattr(classic, "product", product := spy(mul))
    classic.multiply(ONES, ONES)
    assert len(product.calls) == 100
    product.calls.clear()
    classic.square(ONES)
    assert len(product.calls) == 55
    assert longest(product.calls) == 64


@pytest.mark.parametrize(
    ("square", "multiply", "bits"),
    [
        (karatsuba.square, karatsuba.multiply, 320),
        (karatsuba.ofman_square, karatsuba.ofman_multiply, 321),
    ],
)
def test_only_ofmans_form_needs_an_extra_bit(square, multiply, bits, spy):
    square(ONES, square_part := spy(classic.square))
    multiply(ONES, ONES, multiply_part := spy(mul))
    assert longest(square_part.calls) == longest(multiply_part.calls) == bits


@pytest.mark.parametrize("multiply", [karatsuba.multiply, karatsuba.ofman_multiply])
def test_karatsuba_always_takes_three_non_negative_products(multiply, operand_pairs, spy):
    for a, b in operand_pairs:
        assert multiply(a, b, part := spy(mul)) == a * b
        assert len(part.calls) == 3
        assert min(map(min, part.calls)) >= 0


@pytest.mark.parametrize("square", [karatsuba.square, karatsuba.ofman_square])
def test_karatsuba_always_takes_three_non_negative_squares(square, operands, spy):
    for a in operands:
        assert square(a, part := spy(lambda x: x * x)) == a * a
        assert len(part.calls) == 3
        assert min(map(min, part.calls)) >= 0


@pytest.mark.parametrize(("a", "b"), [(ONES, 2**99), (2**99, ONES)])
def test_slices_are_as_long_as_the_short_operand(a, b, spy):
    assert slicing.multiply(a, b, part := spy(mul)) == a * b
    assert len(part.calls) == 7
    assert longest(part.calls) == 100


def test_multiplying_by_squaring_takes_two_squares(spy):
    assert by_squaring.multiply(3, 10, square := spy(classic.square)) == 30
    assert square.calls == [(13,), (7,)]
