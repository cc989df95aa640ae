"""Finding out, before any work, whether the routines can be loaded at all."""

from collections.abc import Sequence
from contextlib import suppress

from ssatest.harness.beacon import Beacon
from ssatest.harness.bench import Bench, Blamed
from ssatest.harness.inputs import Case
from ssatest.harness.worker import Executor
from ssatest.routines.base import CannotLoad, Routine, Shape

FIRST_CALL_SECONDS = 1.0


def _open(beacon: Beacon, routine: Routine, operation: str) -> None:
    with beacon.calling(0, Beacon.LOADING_SECONDS):
        routine.open(operation)


def _first_call(beacon: Beacon, routine: Routine, operation: str) -> None:
    case = Case(Shape(64, None if operation == "square" else 64), "random", 0)
    try:
        Bench(beacon, case, [routine], 0).call(0, 1, FIRST_CALL_SECONDS)
    except Blamed as blamed:
        if blamed.fault.kind == "not_an_integer":
            raise CannotLoad(
                f"{routine.info.source} returns {blamed.fault.detail}, not an integer"
            ) from None
        raise


def check_loadable(
    executor: Executor, routines: Sequence[Routine], operations: Sequence[str]
) -> None:
    """Raise CannotLoad if one is missing or returns no integer. Other faults are for the run."""
    for routine in routines:
        for operation in operations if routine.info.kind in ("peer", "plugin") else ():
            try:
                executor.run(_open, routine, operation)
            except Blamed as blamed:
                how = f"{blamed.fault.kind} {blamed.fault.detail or ''}".strip()
                raise CannotLoad(
                    f"{routine.info.source} failed while it was being loaded ({how})"
                ) from None
            with suppress(Blamed):
                executor.run(_first_call, routine, operation)
