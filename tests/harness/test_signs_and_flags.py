"""What the checked call reports for negative operands, overflow flags and aliased operands."""

import pytest
from fakes import Fake

from ssatest.harness.worker import round_trip
from ssatest.harness.worker.call_status import CallStatus
from ssatest.harness.worker.checked_call import (
    FLAG_NOT_SET,
    FLAG_SET,
    Caller,
    CheckedCall,
    RoutineFailed,
    expectation,
    open_routine,
)
from ssatest.harness.worker.residues import primes
from ssatest.results.events import Claims, Fault
from ssatest.routines.opened import Misbehaved, Opened
from ssatest.routines.timers import PythonNumbers, operator_loop

MULTIPLY = Claims("multiply")


def limb(value):
    return memoryview(bytearray(value.to_bytes(8, "little")))


def fault_of(opened, a, b, result, negative=(False, False), alias="none"):
    """Make a checked call of a routine that computes `result(a, b)` on operands of one limb.

    Return the routine's fault, or None if the call passes.
    """

    def timer(out, x, y, scratch, calls):
        assert scratch == b"scratch"
        operands = (int.from_bytes(view, "little") for view in (x, y))
        out[:] = result(*operands).to_bytes(len(out), "little")
        return 1

    out = memoryview(bytearray(opened.claims.result_bytes(8, 8)))
    operands = {"a": limb(a), "b": limb(b)} | ({alias: out[:8]} if alias != "none" else {})
    expected = expectation(opened.claims, limb(a), limb(b), primes(1))
    caller = Caller(CallStatus(), 0, Fake("mine"), "multiply")
    scratch = memoryview(b"scratch")
    try:
        CheckedCall(
            caller, timer, opened, expected, out, scratch, operands, {}, alias, negative
        ).run(9)
    except RoutineFailed as failed:
        return failed.fault
    return None


@pytest.mark.parametrize(
    ("a", "flag", "detail"),
    [
        (2**62, False, None),
        (2**62, True, FLAG_SET),
        (2**63, True, None),
        (2**63, False, FLAG_NOT_SET),
    ],
)
def test_the_overflow_flag_must_be_set_exactly_when_the_product_overflows(a, flag, detail):
    claims = Claims("multiply", bits=64, modulus="2^64", overflow=True)
    found = fault_of(Opened(claims, overflowed=lambda: flag), a, 2, lambda x, y: x * y % 2**64)
    assert found == (detail and Fault("flag", detail=detail))


@pytest.mark.parametrize("alias", ["a", "b"])
def test_an_operand_that_shares_the_output_is_restored_before_the_call(alias):
    assert fault_of(Opened(MULTIPLY), 3, 5, lambda x, y: x * y, alias=alias) is None


@pytest.mark.parametrize(
    ("negative", "shown"),
    [
        ((False, False), ("0xf", "0x10")),
        ((True, True), ("0xf", "0x10")),
        ((True, False), (None, None)),
        ((False, True), (None, None)),
    ],
)
def test_whole_values_are_shown_only_if_the_product_is_not_negative(negative, shown):
    found = fault_of(Opened(MULTIPLY), 3, 5, lambda x, y: 16, negative)
    assert (found.kind, found.expected_value, found.actual_value) == ("value", *shown)


def test_a_product_of_zero_is_shown_as_the_expected_value():
    found = fault_of(Opened(MULTIPLY), 0, 5, lambda x, y: 1)
    assert (found.expected_value, found.actual_value) == ("0x0", "0x1")


def spoiling(value):
    """Return a library that wrongly loads `value` as 7, and loads all other numbers correctly."""
    numbers = PythonNumbers(operator_loop, load=lambda x: 7 if x == value else x)
    return Opened(Claims("multiply", own_numbers=True, signed=True), numbers=numbers)


@pytest.mark.parametrize("minus_b", [False, True])
@pytest.mark.parametrize("minus_a", [False, True])
def test_a_conversion_is_blamed_only_if_it_corrupts_the_signed_operand_or_product(minus_a, minus_b):
    a, b = -3 if minus_a else 3, -5 if minus_b else 5
    for value in (a, b, a * b):
        blamed, spared = (
            fault_of(spoiling(spoilt), 3, 5, lambda x, y: 16, (minus_a, minus_b))
            for spoilt in (value, -value)
        )
        assert blamed == Fault("conversion", expected_value=hex(value), actual_value="0x7")
        assert spared.kind == "value"


def test_a_wrong_value_is_still_reported_if_the_conversion_check_raises():
    opened = Opened(Claims("multiply", True), numbers=PythonNumbers(operator_loop, lambda x: 1 / 0))
    assert fault_of(opened, 3, 5, lambda x, y: 16).kind == "value"


def test_a_library_that_converts_the_tested_values_correctly_passes_the_round_trip():
    assert round_trip.first_fault(spoiling(9), [0, 1, -1, 2**64]) is None


def test_a_fault_while_loading_is_blamed_on_its_routine():
    class Refusing(Fake):
        def load(self, operation):
            raise Misbehaved(Fault("protocol", detail=operation))

    with pytest.raises(RoutineFailed) as failed:
        open_routine(CallStatus(), 2, Refusing("mine"), "multiply")
    assert (failed.value.index, failed.value.fault) == (2, Fault("protocol", detail="multiply"))
