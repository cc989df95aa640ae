"""The expected result of a modular routine, and conversion to and from a library's number type."""

import pytest

from ssatest.harness.worker import round_trip
from ssatest.harness.worker.checked_call import expectation
from ssatest.results.events import Claims, Fault
from ssatest.routines.opened import Misbehaved, Opened


def limbs(x):
    return memoryview(x.to_bytes(8, "little"))


def test_a_modular_result_must_be_correct_and_fully_reduced():
    found = expectation(Claims("multiply", modulus="101", bits=7), limbs(20), limbs(6), ())
    assert (found.value, found.matches(limbs(19)), found.matches(limbs(120))) == (19, True, False)
    assert [found.is_operand(name, limbs(20)) for name in "ab"] == [True, False]
    assert found.fault(limbs(120), 4) == Fault(
        "value",
        0,
        expected=("00000013", "00000000"),
        actual=("00000078", "00000000"),
        how="not_reduced",
    )
    assert found.fault(limbs(121), 8).how is None


@pytest.mark.parametrize(("a", "b", "overflows"), [(16, 16, True), (15, 17, False)])
def test_a_product_of_exactly_the_modulus_overflows(a, b, overflows):
    claims = Claims("multiply", modulus="256", bits=8, overflow=True)
    assert expectation(claims, limbs(a), limbs(b), ()).overflows is overflows


class Library:
    """A fake big-integer library. `store` gives back `change(x)`, where x is the loaded number."""

    def __init__(self, change):
        self.change = change

    def load(self, number, given, negative):
        self.value = int.from_bytes(given, "little") * (-1 if negative else 1)

    def store(self, number, room):
        if abs(value := self.change(self.value)) >= 256 ** len(room):
            raise Misbehaved(Fault("out_of_range", actual_value=hex(value)))
        room[:] = abs(value).to_bytes(len(room), "little")
        return value < 0


@pytest.mark.parametrize(
    ("change", "values", "changed"),
    [
        (int, [0, -1, 2**100], None),
        (abs, [5, -5], ("-0x5", "0x5")),
        (lambda x: -x, [5], ("0x5", "-0x5")),
        (lambda x: x % 2**64, [3, 2**64 + 1], (hex(2**64 + 1), "0x1")),
        (lambda x: x % 2**128, [2**128], None),  # it takes no operand of that size
        (lambda x: x << 130, [1], ("0x1", hex(2**130))),
    ],
)
def test_a_number_that_changes_when_loaded_and_stored_is_a_conversion_fault(
    change, values, changed
):
    opened = Opened(Claims("square", max_bits=128, own_numbers=True), numbers=Library(change))
    expected = changed and Fault("conversion", expected_value=changed[0], actual_value=changed[1])
    assert round_trip.first_fault(opened, values) == expected
