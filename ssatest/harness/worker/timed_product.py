"""One multiplication problem in the worker's memory, on which several routines are timed."""

from collections.abc import Sequence

from ssatest.engine.lengths import LIMB_BYTES
from ssatest.harness.worker import buffers
from ssatest.harness.worker.buffers import JUNK, Buffer
from ssatest.harness.worker.call_status import CallStatus
from ssatest.harness.worker.checked_call import Caller, CheckedCall, expectation, open_routine
from ssatest.harness.worker.inputs import TimedOperands
from ssatest.harness.worker.residues import primes
from ssatest.routines.opened import NumbersTimer
from ssatest.routines.routine import Routine

# Each buffer starts at a different offset in its page. With equal offsets, the processor would
# suspect that a load from one buffer depends on a store to another, and would wait (4K aliasing).
OFFSETS = {"a": 0, "b": 80, "out": 200, "scratch": 320}


class TimedProduct:
    """The operands and buffers on which several routines are timed.

    All the routines must compute the same thing: the whole product, or the product modulo the same
    modulus.
    """

    def __init__(
        self, status: CallStatus, operands: TimedOperands, routines: Sequence[Routine]
    ) -> None:
        self.lengths, self.moduli = operands.lengths, primes(operands.seed)
        operation = self.lengths.operation
        self.callers = [Caller(status, i, routine, operation) for i, routine in enumerate(routines)]
        loaded = [open_routine(status, i, routine, operation) for i, routine in enumerate(routines)]
        self.opened = [opened for opened, _ in loaded]
        self.timers = [timer for _, timer in loaded]
        status.clear()
        self.scratch_bytes = [routine.plan(self.lengths).scratch_bytes for routine in routines]
        names = "a" if self.lengths.square else "ab"
        self.buffers = {name: Buffer() for name in ("out", "scratch", *names)}
        sizes = zip(names, self.lengths.limbs, strict=False)
        self.inputs = {name: self._place(name, limbs * LIMB_BYTES) for name, limbs in sizes}
        self._place("out", self.lengths.product_bytes)
        # Filling the scratch also takes its page faults out of the timing.
        buffers.fill(self._place("scratch", max(self.scratch_bytes)), JUNK)
        self.write(operands)

    def _place(self, name: str, size: int) -> memoryview:
        """Return a view of `size` bytes in the buffer called `name`, at its offset in OFFSETS."""
        return self.buffers[name].place(size, OFFSETS[name])

    def write(self, operands: TimedOperands) -> None:
        """Replace the operands in the buffers with `operands`, which must have the same lengths."""
        for which, limbs in enumerate(self.inputs.values()):
            operands.write(which, limbs)
            if modular := self.opened[0].claims.modular:
                operands.reduce(limbs, modular)
        # Make each library load its operands again, so that the same work precedes the timing of
        # new operands and of repeated operands.
        for timer in self.timers:
            if isinstance(timer, NumbersTimer):
                timer.forget_operands()
        a = self.inputs["a"]
        self.expected = expectation(self.opened[0].claims, a, self.inputs.get("b", a), self.moduli)

    def call(self, index: int, calls: int, timeout: float) -> int:
        """Time and check `calls` calls of one routine. Return the total nanoseconds.

        Raise RoutineFailed if the routine has a fault.
        """
        timer, opened, claims = self.timers[index], self.opened[index], self.opened[index].claims
        # If the routine has 32-bit limbs, an operand may not include the top half of our last limb.
        a_bytes, b_bytes = map(claims.bytes, (self.lengths.a_bits, self.lengths.shorter_bits))
        sizes = zip(self.inputs.items(), (a_bytes, b_bytes), strict=False)
        operands = {name: limbs[:size] for (name, limbs), size in sizes}
        out = self._place("out", claims.result_bytes(a_bytes, b_bytes))
        scratch = self._place("scratch", self.scratch_bytes[index])
        if isinstance(timer, NumbersTimer):
            timeout += timer.untimed_seconds(len(out))
        nanoseconds = CheckedCall(
            self.callers[index], timer, opened, self.expected, out, scratch, operands, self.buffers
        ).run(timeout, calls)
        if len(self.timers) > 1:
            self.expected.keep(out)
        return nanoseconds

    def conversion_seconds(self, index: int) -> float | None:
        """Return the seconds that a routine last spent converting to and from its number type.

        Return None if the routine works directly on our limbs.
        """
        timer = self.timers[index]
        return timer.conversion_seconds if isinstance(timer, NumbersTimer) else None
