"""Checking that a number is unchanged by conversion to a library's own type and back."""

from collections.abc import Iterable

from ssatest.results.events import Claims, Fault
from ssatest.routines.opened import A, Misbehaved, Numbers, Opened, abridged


def _changed(numbers: Numbers, claims: Claims, value: int, size: int) -> Fault | None:
    """Convert a value to the library's type and back. Return a fault if it changed, or None."""
    limbs = memoryview(bytearray(abs(value).to_bytes(size, "little")))
    numbers.load(A, limbs, value < 0)
    back = memoryview(bytearray(claims.result_bytes(size, size)))  # as large as a product
    try:
        is_negative = numbers.store(A, back)
    except Misbehaved as error:
        if error.fault.kind != "out_of_range":
            raise
        actual = error.fault.actual_value
    else:
        if (int.from_bytes(back, "little"), is_negative) == (abs(value), value < 0):
            return None
        actual = "-" * is_negative + abridged(int.from_bytes(back, "little"))
    return Fault("conversion", expected_value=abridged(value), actual_value=actual)


def first_fault(opened: Opened, values: Iterable[int]) -> Fault | None:
    """Convert each value to the routine's own number type and back.

    Return the fault for the first value that comes back changed, or None. Skip values of a size
    that the routine does not accept.
    """
    claims = opened.claims
    if not opened.numbers:
        return None
    with opened.context():
        for value in values:
            bits = max(claims.bits or 1, value.bit_length())
            if claims.takes(bits) and (
                fault := _changed(opened.numbers, claims, value, claims.bytes(bits))
            ):
                return fault
    return None
