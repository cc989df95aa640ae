"""Loading a routine and calling it once, to see whether it can be used at all."""

from ssatest.harness.worker.call_status import CallStatus
from ssatest.harness.worker.checked_product import (
    CheckedProduct,
    Operands,
    RoutineFailed,
    open_routine,
)
from ssatest.results.events import Claims
from ssatest.routines.protocol import CannotLoad, Routine

FIRST_CALL_SECONDS = 1.0


def load(
    status: CallStatus, routine: Routine, operation: str, seconds: float
) -> tuple[Claims, str | None, bool]:
    """Return its claims, its version, and whether it has a multiplication."""
    opened, _ = open_routine(status, 0, routine, operation, seconds)
    return opened.claims, opened.version, opened.multiplies


def first_call(status: CallStatus, routine: Routine, operands: Operands) -> None:
    try:
        CheckedProduct(status, operands, [routine], 0).call(0, 1, FIRST_CALL_SECONDS)
    except RoutineFailed as failed:
        if failed.fault.kind == "not_an_integer":
            raise CannotLoad(
                f"{routine.info.source} returns {failed.fault.detail}, not an integer"
            ) from None
        raise
