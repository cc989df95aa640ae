"""The fault that a checked call reports for each way in which a routine can go wrong."""

import ctypes
from dataclasses import dataclass

import pytest
from fakes import Fake
from support import needs_native

from ssatest.engine.lengths import Lengths
from ssatest.harness.worker import buffers, expected, residues
from ssatest.harness.worker.call_status import CallStatus
from ssatest.harness.worker.checked_call import RoutineFailed
from ssatest.harness.worker.inputs import TimedOperands
from ssatest.harness.worker.timed_product import TimedProduct
from ssatest.results.events import Claims, Fault
from ssatest.routines.opened import Misbehaved, Opened


def value(limbs):
    return int.from_bytes(limbs, "little")


@dataclass(frozen=True, eq=False)
class Doing(Fake):
    """A routine that writes the right product, and then calls `then` with its buffers."""

    then: object = None
    limb_bits: int = 64

    def load(self, operation):
        def timer(out, a, b, scratch, calls):
            before = value(out)
            out[:] = (value(a) * value(a if b is None else b)).to_bytes(len(out), "little")
            self.then(out=out, a=a, b=b, before=before)
            return 1

        return Opened(Claims(operation, limb_bits=self.limb_bits), timer)


def fault_of(then, bits=256, b_bits=None, limb_bits=64):
    routines = [Fake("right"), Doing("wrong", then=then, limb_bits=limb_bits)]
    product = TimedProduct(
        CallStatus(), TimedOperands(Lengths(bits, b_bits), "maximum", 1), routines
    )
    with pytest.raises(RoutineFailed) as failed:
        product.call(1, 1, 10)
    assert failed.value.index == 1
    return failed.value.fault


def poke(view, byte):
    """Flip the lowest bit of the byte at offset `byte`, which may lie outside the buffer."""
    address = ctypes.addressof(ctypes.c_char.from_buffer(view)) + byte
    ctypes.c_ubyte.from_address(address).value ^= 1


ONES = "f" * 16


@pytest.mark.parametrize("bits", [256, 2**14, pytest.param(2**20, marks=needs_native)])
def test_a_wrong_value_is_located_at_any_size(bits):
    """The operand is all ones. From the lowest limb up, its square is 1, zeros, ff..fe and ones."""
    half = bits // 64
    fault = fault_of(lambda out, **_: poke(out, 8 * half), bits)
    assert (fault.kind, fault.limb) == ("value", half)
    assert (fault.expected, fault.actual) == ((ONES[:-1] + "e", ONES, ONES), (ONES, ONES, ONES))


def test_a_wrong_top_limb_is_located_with_32_bit_limbs():
    square = (2**96 - 1) ** 2
    assert fault_of(lambda out, **_: poke(out, 20), 96, limb_bits=32) == Fault(
        "value",
        5,
        expected=("ffffffff",),
        actual=("fffffffe",),
        expected_value=hex(square),
        actual_value=hex(square ^ 2**160),
    )


def test_a_wrong_value_that_cannot_be_located_is_still_a_fault(monkeypatch):
    monkeypatch.setattr(expected, "PYTHON_LOCATES_BYTES", 0)
    monkeypatch.setattr("ssatest.engine.kernels.HAVE_NATIVE", False)
    assert fault_of(lambda out, **_: poke(out, 0), 2**14) == Fault("value")


def test_a_short_result_with_the_right_residues_is_compared_in_full():
    def add_both_primes(out, **_):
        p, q = residues.primes(1)
        out[:] = (value(out) + p * q).to_bytes(len(out), "little")

    assert fault_of(add_both_primes, 2**13).limb == 0


@pytest.mark.parametrize(
    ("name", "byte", "limb"),
    [("out", 48, 6), ("out", 48 + 511, 69), ("out", -1, -1), ("b", -512, -64)],
)
def test_a_write_outside_a_buffer_is_reported_as_an_overrun(name, byte, limb):
    assert fault_of(lambda **views: poke(views[name], byte), 256, 128) == Fault(
        "overrun", limb, name
    )


def test_an_overruns_position_is_given_in_the_routines_own_limb_size():
    assert fault_of(lambda out, **_: poke(out, 68), limb_bits=32) == Fault("overrun", 17, "out")


@pytest.mark.parametrize("name", ["a", "b"])
def test_a_changed_input_is_reported_with_the_operands_name(name):
    found = fault_of(lambda **views: poke(views[name], 9), 256, 128)
    assert found == Fault("input_changed", detail=name)


def test_needing_a_zeroed_output_is_not_confused_with_one_wrong_result():
    calls = []
    assert fault_of(lambda out, before, **_: before and poke(out, 0)).kind == "needs_zeroed_output"
    assert (
        fault_of(lambda out, **_: calls.append(1) or len(calls) > 1 or poke(out, 0)).kind == "value"
    )


@pytest.mark.parametrize(
    ("error", "kind", "detail"),
    [
        (MemoryError(), "memory", "MemoryError"),
        (SystemExit(), "exit", "0"),
        (SystemExit(7), "exit", "7"),
        (ValueError("x" * 500), "exception", "ValueError: " + "x" * 188),
        (Misbehaved(Fault("sign", detail="-")), "sign", "-"),
    ],
)
def test_each_kind_of_exception_is_reported_as_the_matching_fault(error, kind, detail):
    def raises(**_):
        raise error

    found = fault_of(raises)
    assert (found.kind, found.detail, bool(found.last_words)) == (kind, detail, kind == "exception")


@pytest.mark.parametrize(
    ("side", "touching", "start"), [("before", True, 0), ("before", False, 1), ("after", False, -1)]
)
def test_a_buffer_is_placed_next_to_its_guard_page_or_one_page_away(side, touching, start):
    buffer, page = buffers.Buffer(guard_pages=True), buffers.PAGE
    view = buffer.place(24, side=side, touching=touching)
    whole, address = (
        ctypes.addressof(ctypes.c_char.from_buffer(v)) for v in (buffer._memory, view)
    )
    end = len(buffer._memory) - 24
    assert address - whole == (start * page if side == "before" else end + start * page)
    assert buffer.overrun_limb(8) is None
    poke(view, 24)
    assert buffer.overrun_limb(8) == 3
