"""What a routine with a modulus must compute."""

import pytest

from ssatest.results import modular
from ssatest.results.events import Claims


@pytest.mark.parametrize(
    ("text", "value"), [("0xff", 255), ("255", 255), ("0x10^2-0x3", 253), ("3*2^4+1", 49)]
)
def test_a_modulus_is_decimal_hexadecimal_or_a_sum_of_powers(text, value):
    assert modular.parse(text) == value


def test_a_montgomery_product_is_divided_by_the_power_of_two():
    """5 * 7 / 8 is 6 modulo 13, since 6 * 8 = 48 = 35 + 13."""
    assert modular.Modular(13, montgomery=3).product(5, 7) == 6


def test_a_modular_result_is_as_long_as_one_operand():
    assert Claims("multiply", modulus="2^64").result_bytes(8, 8) == 8
    assert Claims("multiply").result_bytes(16, 8) == 24


def test_a_shape_takes_only_the_sizes_that_it_states():
    sizes = (63, 64, 65, 66)
    assert [Claims("square", bits=64).takes(n) for n in sizes] == [False, True, False, False]
    bounded = Claims("square", min_bits=64, max_bits=65)
    assert [bounded.takes(n) for n in sizes] == [False, True, True, False]
    assert [bounded.limbs(n) for n in (0, *sizes)] == [1, 1, 1, 2, 2]
