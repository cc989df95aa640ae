"""Loading a routine and calling it once, to see whether it can be used at all."""

from pathlib import Path

from ssatest.harness.worker.call_status import CallStatus
from ssatest.harness.worker.checked_call import RoutineFailed, open_routine
from ssatest.harness.worker.inputs import TimedOperands
from ssatest.harness.worker.timed_product import TimedProduct
from ssatest.machine.system import libraries
from ssatest.messages import Message
from ssatest.results.events import Claims
from ssatest.routines.routine import CannotLoad, Routine

FIRST_CALL_SECONDS = 1.0


def load(
    status: CallStatus, routine: Routine, operation: str, seconds: float
) -> tuple[Claims, str | None, bool]:
    """Load a routine for an operation.

    Return the routine's claims (its parsed shape), its version, and whether it can multiply two
    different numbers.
    """
    opened, _ = open_routine(status, 0, routine, operation, seconds)
    return opened.claims, opened.version, opened.multiplies


def loaded_libraries(status: CallStatus) -> set[Path]:
    return libraries.loaded()


def first_call(status: CallStatus, routine: Routine, operands: TimedOperands) -> None:
    """Make one checked call. Raise CannotLoad if the routine does not return an integer."""
    try:
        TimedProduct(status, operands, [routine]).call(0, 1, FIRST_CALL_SECONDS)
    except RoutineFailed as failed:
        has_flag = routine.info.claims_for(operands.lengths.operation).overflow
        if failed.fault.kind == "not_an_integer" and has_flag:
            raise CannotLoad(
                Message(
                    "{where} claims overflow, so it must return an integer and a flag, not {type}",
                    where=routine.info.source,
                    type=failed.fault.detail,
                )
            ) from None
        if failed.fault.kind == "not_an_integer":
            raise CannotLoad(
                Message(
                    "{where} returns {type}, not an integer",
                    where=routine.info.source,
                    type=failed.fault.detail,
                )
            ) from None
        raise
