"""Predicting how much memory the worker needs."""

from collections.abc import Sequence

from ssatest.engine.shape import Shape
from ssatest.machine.system import memory
from ssatest.routines.protocol import Routine


def memory_needed(shape: Shape, routines: Sequence[Routine]) -> int:
    """Predict the worker's peak: operands, result, a copy to compare with, and scratch."""
    plans = [routine.plan(shape) for routine in routines]
    operands = shape.product_bytes // (2 if shape.square else 1)
    results = shape.product_bytes * (2 if len(routines) > 1 else 1)
    working = max(p.scratch_bytes for p in plans) + max(p.heap_bytes for p in plans)
    return memory.INTERPRETER_BYTES + operands + results + working
