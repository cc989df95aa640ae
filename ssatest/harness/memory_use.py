"""Predicting how much memory the worker needs."""

from collections.abc import Sequence

from ssatest.engine.lengths import Lengths
from ssatest.harness.ladder import LARGEST_BITS
from ssatest.machine.memory import budget
from ssatest.machine.system import memory
from ssatest.messages import Message, figures
from ssatest.results.events import MemoryLimit
from ssatest.routines.routine import Routine


def memory_needed(lengths: Lengths, routines: Sequence[Routine]) -> int:
    """Predict the worker's peak memory in bytes.

    Count the interpreter, the operands, the result and the working memory. With several routines,
    also count a copy of the result, with which the later results are compared.
    """
    plans = [routine.plan(lengths) for routine in routines]
    operands = lengths.product_bytes // (2 if lengths.square else 1)
    results = lengths.product_bytes * (2 if len(routines) > 1 else 1)
    working = max(p.scratch_bytes for p in plans) + max(p.heap_bytes for p in plans)
    return memory.INTERPRETER_BYTES + operands + results + working


class CannotFit(Exception):
    """A size is too large for the memory or for the kernels."""

    @classmethod
    def of(cls, shortage: MemoryLimit) -> "CannotFit":
        """Return the exception that reports a memory shortage."""
        return cls(
            Message(
                "{bits} bits cannot fit: that needs {needed} of memory, and there is {budget}",
                bits=figures.number(shortage.bits),
                needed=figures.memory(shortage.needed),
                budget=figures.memory(shortage.budget),
            )
        )


def check_reachable(bits: int, budget: int) -> None:
    """Raise CannotFit if `bits` is above the largest size that the kernels support.

    A product needs at least eight times the memory of an operand, so at least `bits` bytes. If that
    exceeds `budget`, the error reports the lack of memory instead.
    """
    if bits > LARGEST_BITS:
        if bits > budget:
            raise CannotFit.of(MemoryLimit(bits, bits, budget))
        raise CannotFit(
            Message("{bits} bits is too large: an operand can have at most 2^36", bits=bits)
        )


def check_fits(lengths: Lengths, routines: Sequence[Routine], more_bytes: int = 0) -> None:
    """Raise CannotFit unless there is memory for these routines plus `more_bytes`."""
    available = budget()
    check_reachable(lengths.a_bits, available)
    if (needed := memory_needed(lengths, routines) + more_bytes) > available:
        raise CannotFit.of(MemoryLimit(lengths.a_bits, needed, available))
