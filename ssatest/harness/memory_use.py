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
    count the result twice, because the first routine's result is kept to check the others.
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

    The error names the lack of memory as its reason if the product would not fit in `budget` bytes
    either. For that test, a product is taken to need eight times the memory of one operand, which
    is a lower bound.
    """
    if bits > LARGEST_BITS:
        if bits > budget:
            raise CannotFit.of(MemoryLimit(bits, bits, budget))
        raise CannotFit(
            Message("{bits} bits is too large: an operand can have at most 2^36", bits=bits)
        )


def check_fits(lengths: Lengths, routines: Sequence[Routine], more_bytes: int = 0) -> None:
    """Raise CannotFit unless these routines fit in memory, with `more_bytes` bytes to spare."""
    available = budget()
    check_reachable(lengths.a_bits, available)
    if (needed := memory_needed(lengths, routines) + more_bytes) > available:
        raise CannotFit.of(MemoryLimit(lengths.a_bits, needed, available))
