"""One product in the worker's memory. Every call of a routine goes through here, checked."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Protocol

from ssatest.engine import backends, kernels, registry
from ssatest.engine.shape import LIMB_BYTES, Shape
from ssatest.engine.tuning import default_tunings
from ssatest.harness.worker import buffers, float_state
from ssatest.harness.worker.buffers import JUNK, Buffer, first_difference
from ssatest.harness.worker.call_status import CallStatus
from ssatest.harness.worker.residues import primes, residues
from ssatest.results.events import Fault
from ssatest.routines.protocol import Routine, Timer
from ssatest.routines.timers import NotAnInteger, OutOfRange

# Up to here Python's own product is quick enough to locate an error by.
PYTHON_LOCATES_BITS = 2**19


class Operands(Protocol):
    @property
    def shape(self) -> Shape: ...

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
def timer_of(routine: Routine, operation: str) -> Timer:
    with float_state.of(routine):
        return routine.open(operation)


_called: set[Routine] = set()


class CheckedProduct:
    def __init__(
        self, status: CallStatus, operands: Operands, routines: Sequence[Routine], seed: int
    ) -> None:
        self.status, self.shape, self.moduli = status, operands.shape, primes(seed)
        self.routines, self.timers = routines, []
        for index, routine in enumerate(routines):
            with status.calling(index, CallStatus.LOADING_SECONDS):
                self.timers.append(timer_of(routine, self.shape.operation))
        status.clear()
        self.scratch_bytes = [routine.plan(self.shape).scratch_bytes for routine in routines]

        # Each buffer starts elsewhere in its page, or loads and stores would be taken for each
        # other's.
        offset, lengths = operands.offset, self.shape.limbs[: 1 if self.shape.square else 2]
        self.inputs = [Buffer(n * LIMB_BYTES, offset + 80 * i) for i, n in enumerate(lengths)]
        self.out = Buffer(self.shape.product_bytes, offset + 200)
        self.scratch = Buffer(max(self.scratch_bytes), offset + 320)
        buffers.fill(self.scratch.view, JUNK)  # also takes the page faults out of the timing
        self.write(operands)

    def write(self, operands: Operands) -> None:
        """Put operands of the product's shape in its buffers."""
        for which, buffer in enumerate(self.inputs):
            operands.write(which, buffer.view)
        self.input_residues = [residues(buffer.view, self.moduli) for buffer in self.inputs]
        pairs = zip(self.input_residues[0], self.input_residues[-1], self.moduli, strict=True)
        self.expected = [x * y % modulus for x, y, modulus in pairs]
        self.trusted: memoryview | None = None  # a result that passed; the others must equal it

    def trust_python(self) -> None:
        """Compare every result with Python's own product."""
        a, b = (int.from_bytes(self.inputs[i].view, "little") for i in (0, -1))
        self.trusted = memoryview((a * b).to_bytes(len(self.out.view), "little"))

    def call(self, index: int, calls: int, timeout: float) -> tuple[int, int]:
        """Return the nanoseconds and ticks of that many calls, or raise RoutineFailed."""
        time = self._call(index, calls, timeout, JUNK)
        if not self._is_right():
            raise RoutineFailed(index, self._diagnose(index, timeout))
        if self.trusted is None and len(self.timers) > 1:
            self.trusted = Buffer(len(self.out.view)).view
            self.trusted[:] = self.out.view
        return time

    def _call(self, index: int, calls: int, timeout: float, junk: int) -> tuple[int, int]:
        a, b = self.inputs[0].view, None if self.shape.square else self.inputs[1].view
        scratch = self.scratch.guarded(self.scratch_bytes[index])
        buffers.fill(self.out.view, junk)
        routine = self.routines[index]
        first = routine not in _called
        _called.add(routine)
        try:
            with float_state.of(routine), self.status.calling(index, timeout, first=first):
                time = self.timers[index](self.out.view, a, b, scratch, calls)
        except NotAnInteger as error:
            raise RoutineFailed(index, Fault("not_an_integer", detail=str(error))) from None
        except OutOfRange:
            raise RoutineFailed(index, Fault("out_of_range")) from None
        except MemoryError:
            raise RoutineFailed(index, Fault("memory", detail="MemoryError")) from None
        except SystemExit as error:
            raise RoutineFailed(index, Fault("exit", detail=str(error.code or 0)[:200])) from None
        except BaseException as error:  # whatever a plug-in raises is the plug-in's failure
            detail = f"{type(error).__name__}: {error}"[:200]
            raise RoutineFailed(index, Fault("exception", detail=detail)) from None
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
        truth = self._truth()
        limb = None if truth is None else first_difference(self.out.view, truth)
        self._call(index, 1, timeout, 0)
        if self._is_right():  # by luck of the zeros, or only now and then?
            self._call(index, 1, timeout, JUNK)
            if not self._is_right():
                return Fault("needs_zeroed_output", limb)
        return Fault("value", limb)

    def _truth(self) -> memoryview | None:
        """Return the product, to locate an error by: Python's, or one of ours that checks out."""
        if self.trusted is None and self.shape.a_bits <= PYTHON_LOCATES_BITS:
            self.trust_python()
        if self.trusted is not None or not kernels.HAVE_NATIVE:
            return self.trusted
        kernel_set = kernels.choose("native")
        for name in registry.names(registry.Kind.TRANSFORM):
            backend = backends.for_kernels(kernel_set)(
                name, kernel_set, default_tunings(kernel_set)
            )
            try:
                product = Buffer(len(self.out.view)).view
                backend.multiplier().into(product, self.inputs[0].view, self.inputs[-1].view)
            except MemoryError:
                break
            if residues(product, self.moduli) == self.expected:
                return product
        return None
