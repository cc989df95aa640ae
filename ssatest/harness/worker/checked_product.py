"""One product in the worker's memory. Every call of a routine goes through here, checked."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Protocol

from msgspec.structs import replace

from ssatest.engine.lengths import LIMB_BYTES, Lengths
from ssatest.harness.worker import buffers, faults, float_state
from ssatest.harness.worker.buffers import JUNK, Buffer, first_difference
from ssatest.harness.worker.call_status import CallStatus
from ssatest.harness.worker.residues import primes, residues
from ssatest.results.events import Fault
from ssatest.routines.foreign import Foreign, NumbersTimer, Opened
from ssatest.routines.protocol import Misbehaved, Routine, Timer


class Operands(Protocol):
    @property
    def lengths(self) -> Lengths: ...

    @property
    def offset(self) -> int:
        """How many limbs off a cache line the buffers start."""

    def write(self, which: int, limbs: memoryview) -> None: ...


class RoutineFailed(Exception):
    """The routine with this index, among those given to a task, did something wrong."""

    def __init__(self, index: int, fault: Fault) -> None:
        super().__init__(index, fault)
        self.index, self.fault = index, fault


@lru_cache(maxsize=1024)
def _open(routine: Routine, operation: str) -> tuple[Opened, Timer]:
    with float_state.of(routine):
        if isinstance(routine, Foreign):
            opened = routine.load(operation)
        else:
            opened = Opened(routine.info.claims_for(operation), routine.open(operation))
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


_called: set[Routine] = set()


class CheckedProduct:
    def __init__(
        self, status: CallStatus, operands: Operands, routines: Sequence[Routine], seed: int
    ) -> None:
        self.status, self.lengths, self.moduli = status, operands.lengths, primes(seed)
        loaded = [
            open_routine(status, index, routine, self.lengths.operation)
            for index, routine in enumerate(routines)
        ]
        self.routines, self.timers = routines, [timer for _, timer in loaded]
        self.claims = [opened.claims for opened, _ in loaded]
        status.clear()
        self.scratch_bytes = [routine.plan(self.lengths).scratch_bytes for routine in routines]

        # Each buffer starts elsewhere in its page, or loads and stores would be taken for each
        # other's.
        offset, limbs = operands.offset, self.lengths.limbs[: 1 if self.lengths.square else 2]
        self.inputs = [Buffer(n * LIMB_BYTES, offset + 80 * i) for i, n in enumerate(limbs)]
        self.out = Buffer(self.lengths.product_bytes, offset + 200)
        self.scratch = Buffer(max(self.scratch_bytes), offset + 320)
        buffers.fill(self.scratch.view, JUNK)  # also takes the page faults out of the timing
        self.write(operands)

    def write(self, operands: Operands) -> None:
        """Put operands of these lengths in its buffers."""
        for which, buffer in enumerate(self.inputs):
            operands.write(which, buffer.view)
        for timer in self.timers:  # so that new operands and old ones follow the same work
            if isinstance(timer, NumbersTimer):
                timer.forget_operands()
        self.input_residues = [residues(buffer.view, self.moduli) for buffer in self.inputs]
        pairs = zip(self.input_residues[0], self.input_residues[-1], self.moduli, strict=True)
        self.expected = [x * y % modulus for x, y, modulus in pairs]
        self.trusted: memoryview | None = None  # a result that passed; the others must equal it

    def call(self, index: int, calls: int, timeout: float) -> tuple[int, int]:
        """Return the nanoseconds and ticks of that many calls, or raise RoutineFailed."""
        time = self._call(index, calls, timeout, JUNK)
        if not self._is_right():
            raise RoutineFailed(index, self._diagnose(index, timeout))
        if self.trusted is None and len(self.timers) > 1:
            self.trusted = Buffer(len(self.out.view)).view
            self.trusted[:] = self.out.view
        return time

    def conversion_seconds(self, index: int) -> float | None:
        """Return what a routine with numbers of its own last took to load and store them."""
        timer = self.timers[index]
        return timer.conversion_seconds if isinstance(timer, NumbersTimer) else None

    def _call(self, index: int, calls: int, timeout: float, junk: int) -> tuple[int, int]:
        routine, timer, claims = self.routines[index], self.timers[index], self.claims[index]
        # With limbs of 32 bits, the top half of our last limb may be no part of an operand.
        a = self.inputs[0].view[: claims.bytes(self.lengths.a_bits)]
        b = self.inputs[-1].view[: claims.bytes(self.lengths.shorter_bits)]
        out, unused = self.out.view[: len(a) + len(b)], self.out.view[len(a) + len(b) :]
        scratch = self.scratch.guarded(self.scratch_bytes[index])
        buffers.fill(out, junk)
        buffers.fill(unused, 0)
        first = routine not in _called
        _called.add(routine)
        if isinstance(timer, NumbersTimer):
            timeout += timer.untimed_seconds(len(out))
        try:
            with float_state.of(routine), self.status.calling(index, timeout, first=first):
                time = timer(out, a, None if self.lengths.square else b, scratch, calls)
        except BaseException as error:  # whatever a plug-in raises is the plug-in's failure
            raise RoutineFailed(index, faults.of_exception(error)) from None
        if fault := next(self._damage(), None):
            raise RoutineFailed(index, fault)
        return time

    def _damage(self) -> Iterator[Fault]:
        names = ("out", "scratch", "a", "b")
        for name, buffer in zip(names, (self.out, self.scratch, *self.inputs), strict=False):
            if (limb := buffer.overrun_limb()) is not None:
                yield Fault("overrun", limb, name)
        for name, buffer, before in zip("ab", self.inputs, self.input_residues, strict=False):
            if residues(buffer.view, self.moduli[:1]) != before[:1]:
                yield Fault("input_changed", detail=name)

    def _is_right(self) -> bool:
        if residues(self.out.view, self.moduli) != self.expected:
            return False
        return self.trusted is None or first_difference(self.out.view, self.trusted) is None

    def _diagnose(self, index: int, timeout: float) -> Fault:
        if self.trusted is None:
            self.trusted = faults.true_product(
                self.inputs[0].view, self.inputs[-1].view, self.moduli
            )
        fault = faults.wrong_value(self.out.view, self.trusted, self.claims[index].limb_bits // 8)
        self._call(index, 1, timeout, 0)
        if self._is_right():  # by luck of the zeros, or only now and then?
            self._call(index, 1, timeout, JUNK)
            if not self._is_right():
                return replace(fault, kind="needs_zeroed_output")
        return fault
