"""Finding out, before any work, whether the routines can be loaded at all."""

from collections.abc import Sequence
from contextlib import suppress

from ssatest.engine.shape import Shape
from ssatest.harness.handle import Executor
from ssatest.harness.inputs import Case
from ssatest.harness.worker import loading
from ssatest.harness.worker.checked_product import RoutineFailed
from ssatest.routines.protocol import CannotLoad, Routine


def check_loadable(
    executor: Executor, routines: Sequence[Routine], operations: Sequence[str]
) -> None:
    """Raise CannotLoad if one is missing or returns no integer. Other faults are for the run."""
    for routine in routines:
        for operation in operations if routine.info.kind in ("peer", "plugin") else ():
            try:
                executor.run(loading.load, routine, operation)
            except RoutineFailed as failed:
                how = f"{failed.fault.kind} {failed.fault.detail or ''}".strip()
                raise CannotLoad(
                    f"{routine.info.source} failed while it was being loaded ({how})"
                ) from None
            with suppress(RoutineFailed):
                shape = Shape(64, None if operation == "square" else 64)
                executor.run(loading.first_call, routine, Case(shape, "random", 0))
