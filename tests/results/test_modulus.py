"""What a routine with a modulus must compute."""

import pytest

from ssatest.results import modular


@pytest.mark.parametrize(
    ("text", "value"), [("0xff", 255), ("255", 255), ("0x10^2-0x3", 253), ("3*2^4+1", 49)]
)
def test_a_modulus_is_decimal_hexadecimal_or_a_sum_of_powers(text, value):
    assert modular.parse(text) == value


def test_a_montgomery_product_is_divided_by_the_power_of_two():
    """5 * 7 / 8 is 6 modulo 13, since 6 * 8 = 48 = 35 + 13."""
    assert modular.Modular(13, montgomery=3).product(5, 7) == 6
