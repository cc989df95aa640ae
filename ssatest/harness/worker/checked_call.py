"""Calling a routine and checking what it did. `run`, `tune-k` and `verify` all go through here."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import lru_cache

from msgspec.structs import replace

from ssatest.engine.lengths import LIMB_BITS
from ssatest.harness.worker import buffers, float_state, round_trip
from ssatest.harness.worker.buffers import JUNK, Buffer
from ssatest.harness.worker.call_status import CallStatus
from ssatest.harness.worker.expected import Expected
from ssatest.harness.worker.expected_modular import ExpectedModular
from ssatest.machine.system import processes
from ssatest.messages import Message
from ssatest.results.events import Claims, Fault
from ssatest.routines import tracebacks
from ssatest.routines.opened import WHOLE_UP_TO_BITS, Misbehaved, Opened, Timer, abridged
from ssatest.routines.routine import Routine

LONGEST_DETAIL = 200
FLAG_NOT_SET = Message("the product does not fit, and the flag is not set")
FLAG_SET = Message("the product fits, and the flag is set")


class RoutineFailed(Exception):
    """A routine did something wrong. `index` is its position in the list of routines being run."""

    def __init__(self, index: int, fault: Fault) -> None:
        super().__init__(index, fault)
        self.index, self.fault = index, fault


@lru_cache(maxsize=1024)
def _open(routine: Routine, operation: str) -> tuple[Opened, Timer]:
    """Load a routine for an operation, and return it with its timer. The result is cached."""
    with float_state.of(routine):
        opened = routine.load(operation)
    return opened, opened.timer()


def open_routine(
    status: CallStatus,
    index: int,
    routine: Routine,
    operation: str,
    seconds: float = CallStatus.LOADING_SECONDS,
) -> tuple[Opened, Timer]:
    """Load a routine, once in each process. Raises CannotLoad or RoutineFailed."""
    try:
        with status.calling(index, seconds):
            return _open(routine, operation)
    except Misbehaved as error:
        raise RoutineFailed(index, error.fault) from None


def _fault_of(error: BaseException) -> Fault:
    """Convert an exception from a routine into the fault that is reported."""
    if isinstance(error, Misbehaved):
        return error.fault
    if crash := processes.crash_behind(error):
        return Fault(crash.kind, detail=crash.detail)
    if isinstance(error, MemoryError):
        return Fault("memory", detail="MemoryError")
    if isinstance(error, SystemExit):
        return Fault("exit", detail=str(error.code or 0)[:LONGEST_DETAIL])
    detail = f"{type(error).__name__}: {error}"[:LONGEST_DETAIL]
    return Fault("exception", detail=detail, last_words=tracebacks.lines(error))


_called: set[tuple[Routine, str]] = set()


@dataclass(frozen=True)
class Caller:
    """Runs one routine's code, so that any crash, hang or exception is blamed on that routine."""

    status: CallStatus
    index: int
    routine: Routine
    operation: str

    @property
    def is_first_call(self) -> bool:
        """Whether this worker has not yet called the routine for this operation."""
        return (self.routine, self.operation) not in _called

    @contextmanager
    def running(self, timeout: float) -> Iterator[None]:
        """Run a block under a deadline, and with the routine's own floating-point state.

        Raise RoutineFailed if the routine misbehaves inside the block.
        """
        first = self.is_first_call
        _called.add((self.routine, self.operation))
        try:
            with (
                float_state.of(self.routine),
                self.status.calling(self.index, timeout, first=first),
            ):
                yield
        except BaseException as error:  # whatever a plug-in raises is the plug-in's failure
            raise RoutineFailed(self.index, _fault_of(error)) from None


def expectation(
    claims: Claims, a: memoryview, b: memoryview, moduli: tuple[int, ...]
) -> Expected | ExpectedModular:
    """Return the result that a routine must give for a and b.

    The result is the whole product, unless the routine's `claims` (its parsed shape) give a
    modulus.
    """
    modular = claims.modular
    return ExpectedModular(a, b, modular) if modular else Expected(a, b, moduli)


@dataclass(frozen=True)
class CheckedCall:
    """All that is needed to call a routine and check it: the buffers and the expected result."""

    caller: Caller
    timer: Timer
    opened: Opened
    expected: Expected | ExpectedModular
    out: memoryview
    scratch: memoryview
    operands: Mapping[str, memoryview]  # "a" and perhaps "b", in the order of the call
    guarded: Mapping[str, Buffer]  # the buffers whose guard limbs must stay unchanged
    alias: str = "none"  # the operand that lies at the start of `out`
    negative: tuple[bool, bool] = (False, False)  # the signs that a and b were loaded with

    @property
    def _limb_bytes(self) -> int:
        return self.opened.claims.limb_bits // 8

    def run(self, timeout: float, calls: int = 1) -> int:
        """Time `calls` calls and check the result. Return the total nanoseconds.

        Raise RoutineFailed if the routine has a fault.
        """
        try:
            nanoseconds = self._call(timeout, calls, JUNK)
            if not self.expected.matches(self.out):
                raise RoutineFailed(self.caller.index, self._diagnosis(timeout))
            self._check_flag(timeout)
        except RoutineFailed as failed:
            raise RoutineFailed(failed.index, self._explained(failed.fault, timeout)) from None
        return nanoseconds

    def _call(self, timeout: float, calls: int, filling: int) -> int:
        """Fill the output with the byte `filling`, time the calls, and check for stray writes."""
        buffers.fill(self.out, filling)
        if self.alias != "none":
            self.operands[self.alias][:] = self.expected.a if self.alias == "a" else self.expected.b
        first, second, *_ = (*self.operands.values(), None)
        assert first is not None
        with self.caller.running(timeout):
            nanoseconds = self.timer(self.out, first, second, self.scratch, calls)
        if fault := next(self._damage(), None):
            raise RoutineFailed(self.caller.index, fault)
        return nanoseconds

    def _check_flag(self, timeout: float) -> None:
        """Check that the routine's overflow flag is set exactly when the product does not fit.

        Do nothing for a routine that has no such flag.
        """
        if self.opened.claims.overflow:
            with self.caller.running(timeout):
                if self.opened.overflowed() != self.expected.overflows:
                    detail = FLAG_NOT_SET if self.expected.overflows else FLAG_SET
                    raise Misbehaved(Fault("flag", detail=detail))

    def _damage(self) -> Iterator[Fault]:
        """Yield a fault for each buffer that was overrun and each operand that was changed."""
        for name, buffer in self.guarded.items():
            if (limb := buffer.overrun_limb(self._limb_bytes)) is not None:
                yield Fault("overrun", limb, name)
        for name, limbs in self.operands.items():
            if name != self.alias and not self.expected.is_operand(name, limbs):
                yield Fault("input_changed", detail=name)

    def _diagnosis(self, timeout: float) -> Fault:
        """Return the fault for a wrong result, with its first wrong limb if that can be found.

        Also call the routine again, to find out whether the routine works only when its output
        buffer starts as zeros.
        """
        fault = self.expected.fault(self.out, self._limb_bytes)
        if 8 * len(self.out) <= WHOLE_UP_TO_BITS + LIMB_BITS:
            fault = replace(fault, actual_value=abridged(int.from_bytes(self.out, "little")))

        def is_right_after(filling: int) -> bool:
            self._call(timeout, 1, filling)
            return self.expected.matches(self.out)

        # A second try with junk rules out a routine that is just wrong now and then.
        if not self.opened.claims.own_numbers and is_right_after(0) and not is_right_after(JUNK):
            return replace(fault, kind="needs_zeroed_output")
        return fault

    def _explained(self, fault: Fault, timeout: float) -> Fault:
        """Return the fault with the expected value added, where that value is known.

        First convert the operands and the product to the routine's own number type and back. If any
        of them comes back changed, return a conversion fault instead.
        """
        if fault.kind not in ("value", "sign", "out_of_range", "input_changed"):
            return fault
        (minus_a, minus_b), product = self.negative, self.expected.value
        a, b = (int.from_bytes(limbs, "little") for limbs in (self.expected.a, self.expected.b))
        numbers = [-a if minus_a else a, -b if minus_b else b]
        if product is not None:
            numbers.append(product := -product if minus_a != minus_b else product)
        with suppress(RoutineFailed), self.caller.running(timeout):
            if changed := round_trip.first_fault(self.opened, numbers):
                return changed
        if product is None or (fault.actual_value is None and fault.kind != "out_of_range"):
            return fault
        if fault.kind == "value" and product < 0:  # the result's sign was not checked
            return replace(fault, actual_value=None)
        return replace(fault, expected_value=abridged(product))
