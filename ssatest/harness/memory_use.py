"""Predicting how much memory the worker needs."""

from collections.abc import Sequence

from ssatest.engine.lengths import Lengths
from ssatest.machine.system import memory
from ssatest.routines.protocol import Routine


def memory_needed(lengths: Lengths, routines: Sequence[Routine]) -> int:
    """Predict the worker's peak: operands, result, a copy to compare with, and scratch."""
    plans = [routine.plan(lengths) for routine in routines]
    operands = lengths.product_bytes // (2 if lengths.square else 1)
    results = lengths.product_bytes * (2 if len(routines) > 1 else 1)
    working = max(p.scratch_bytes for p in plans) + max(p.heap_bytes for p in plans)
    return memory.INTERPRETER_BYTES + operands + results + working
