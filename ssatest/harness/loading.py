"""Finding out, before any work, whether the routines can be loaded, and what they take."""

from collections.abc import Sequence
from contextlib import suppress

from ssatest.engine.lengths import Lengths
from ssatest.harness.handle import Worker
from ssatest.harness.worker import loading
from ssatest.harness.worker.call_status import CallStatus
from ssatest.harness.worker.checked_call import RoutineFailed
from ssatest.harness.worker.inputs import TimedOperands
from ssatest.messages import Figure, Message, joined
from ssatest.results.events import Claims, Fault
from ssatest.routines.routine import CannotLoad, Routine

# How long a program may take to print its first line: as a rule, and at least under --timeout.
START_SECONDS, LEAST_START_SECONDS = 30.0, 10.0


def check_loadable(
    worker: Worker,
    routines: Sequence[Routine],
    operations: Sequence[str],
    timeout: float | None = None,
) -> list[Routine]:
    """Return the routines, compiled and with their versions and claims.

    Without operations, each is loaded for those that it has. Raises CannotLoad if one is missing
    or returns no integer; other faults are for the experiment.
    """
    prepared = [routine.prepared() for routine in routines]
    _preload(worker, prepared)
    return [_asked(worker, r, operations, timeout) if r.must_be_asked else r for r in prepared]


def _preload(worker: Worker, routines: Sequence[Routine]) -> None:
    needs = {r.info.name: libraries for r in routines if (libraries := r.preload)}
    if len({libraries[0] for libraries in needs.values()}) > 1:
        raise CannotLoad(
            Message(
                "{names} need different AddressSanitizer runtimes: name one at a time",
                names=", ".join(needs),
            )
        )
    if needs:
        worker.preload(max(needs.values(), key=len), next(iter(needs)))


def _asked(
    worker: Worker, routine: Routine, operations: Sequence[str], timeout: float | None
) -> Routine:
    """Load a routine in the worker, and return it with what it stated there."""
    seconds = CallStatus.LOADING_SECONDS
    if routine.is_program:
        seconds = max(timeout or START_SECONDS, LEAST_START_SECONDS)
    for operation in operations or ("square", "multiply"):
        if not operations and not routine.can_do(operation):
            break
        try:
            claims, version, multiplies = worker.run(loading.load, routine, operation, seconds)
        except RoutineFailed as failed:
            raise _not_loaded(routine, failed.fault, seconds) from None
        routine = routine.having(claims, version, multiplies)
        if claims.returns_result and routine.may_keep_state:  # it could return anything
            bits = claims.bits or claims.min_bits or min(64, claims.max_bits or 64)
            lengths = Lengths(bits, None if operation == "square" else bits)
            with suppress(RoutineFailed):
                worker.run(loading.first_call, routine, TimedOperands(lengths, "random", 0))
    return routine


def _not_loaded(routine: Routine, fault: Fault, seconds: float) -> CannotLoad:
    how = fault.summary
    if fault.kind == "timeout" and routine.is_program:
        how = Message(
            "timeout: no first line in {seconds} s; does it flush its output?",
            seconds=Figure(f"{seconds:g}"),
        )
    where = routine.info.source or routine.info.name
    failure = Message("{where} failed while it was being loaded ({how})", where=where, how=how)
    words = "; ".join(line.strip() for line in fault.last_words[:6])
    return CannotLoad(joined(": ", (failure, words)))


def takes_no_size(name: str, claims: Claims) -> CannotLoad:
    """Return the error for a routine that takes none of the sizes that are asked for."""
    low, high = claims.min_bits or 1, claims.max_bits
    taken = (
        Message("only {bits}", bits=claims.bits)
        if claims.bits
        else Message("{low} to {high}", low=low, high=high)
        if high
        else Message("from {low}", low=low)
    )
    return CannotLoad(
        Message(
            "{name} takes {sizes} bits, and no such size is asked for: change --min-bits, "
            "--max-bits or --bits",
            name=name,
            sizes=taken,
        )
    )
