"""Checking, before any timing, that each routine loads, and reading the routine's claims.

A routine's *claims* say which operands it takes and which result it gives. Its *operation* is
either "square" or "multiply".
"""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from ssatest.engine.lengths import Lengths
from ssatest.harness import own_libraries
from ssatest.harness.handle import Worker
from ssatest.harness.worker import loading
from ssatest.harness.worker.call_status import CallStatus
from ssatest.harness.worker.checked_call import RoutineFailed
from ssatest.harness.worker.inputs import TimedOperands
from ssatest.messages import Figure, Message, joined, reason
from ssatest.results.events import Claims, Fault
from ssatest.routines.routine import CannotLoad, Routine

# A program may take START_SECONDS to print its first line. --timeout replaces that limit, but
# cannot make it shorter than LEAST_START_SECONDS.
START_SECONDS, LEAST_START_SECONDS = 30.0, 10.0
_VERBS = {"square": Message("square"), "multiply": Message("multiply")}


def check_loadable(
    worker: Worker,
    routines: Sequence[Routine],
    operations: Sequence[str],
    timeout: float | None = None,
) -> list[Routine]:
    """Compile and load the routines. Return them with their versions and claims filled in.

    If `operations` is empty, load each routine for the operations that it supports.

    Raise CannotLoad if a routine is missing, does not return an integer, or would use another
    routine's library. Also raise CannotLoad if a squaring function was given for multiplying, or
    the reverse. Any other fault in a call is left for the run itself to report.
    """
    prepared = [routine.prepared() for routine in routines]
    _preload(worker, prepared)
    loaded, others = [], set[Path]()
    for routine in prepared:
        if routine.must_be_asked:
            routine, own = _loaded(worker, routine, operations, timeout)
            if others and routine.info.is_plugin and not routine.is_program:
                with Worker(routine.preload) as by_itself:
                    _, alone = _loaded(by_itself, routine, operations, timeout)
                own_libraries.check(routine.info.name, alone, others, own)
            others |= own
        loaded.append(routine)
    # This comes last, since a fault restarts the worker and unloads everything.
    for routine in loaded:
        _check_first_call(worker, routine)
    return loaded


def cannot_start(routine: Routine, timeout: float | None = None) -> str | None:
    """Return why a routine cannot be used, or None if it can."""
    try:
        with Worker() as worker:
            check_loadable(worker, [routine], ["square"], timeout)
    except CannotLoad as error:
        return reason(error)
    return None


def _first_fault(worker: Worker, routine: Routine, claims: Claims, operation: str) -> Fault | None:
    """Call a routine once on small operands. Return its fault, or None if it is correct."""
    bits = claims.bits or claims.min_bits or min(64, claims.max_bits or 64)
    lengths = Lengths(bits, None if operation == "square" else bits)
    try:
        worker.run(loading.first_call, routine, TimedOperands(lengths, "random", 0))
    except RoutineFailed as failed:
        return failed.fault
    return None


def _check_first_call(worker: Worker, routine: Routine) -> None:
    """Raise CannotLoad if a trial call shows a wrong signature or a wrong return type."""
    if routine.has_unknown_signature:
        _check_signature(worker, routine)
    for claims in routine.info.claims:
        # Such a routine could return any type. The call raises CannotLoad if the result is not an
        # integer.
        if claims.returns_result and routine.may_keep_state:
            _first_fault(worker, routine, claims, claims.operation)


def _check_signature(worker: Worker, routine: Routine) -> None:
    """Raise CannotLoad if a function squares when it should multiply, or the reverse.

    For example, a function is refused if it fails when it is called to square, but is right when it
    is called to multiply.
    """
    [claims] = routine.info.claims
    other = "multiply" if claims.operation == "square" else "square"
    fault = _first_fault(worker, routine, claims, claims.operation)
    if not fault or fault.kind == "timeout":
        return
    with suppress(CannotLoad), Worker(routine.preload) as fresh:
        fault = _first_fault(fresh, routine, claims, other)
    if not fault:
        raise CannotLoad(
            Message(
                "{name} fails when it is called to {operation}, and is right when it is called "
                "to {other}: give --operation {option}",
                name=routine.info.name,
                operation=_VERBS[claims.operation],
                other=_VERBS[other],
                option=other,
            )
        )


def _preload(worker: Worker, routines: Sequence[Routine]) -> None:
    """Make the worker preload the AddressSanitizer runtime, if any routine needs it."""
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


def _loaded(
    worker: Worker, routine: Routine, operations: Sequence[str], timeout: float | None
) -> tuple[Routine, set[Path]]:
    """Load a routine in the worker.

    Return the routine with its claims and version filled in, and the paths of the libraries that
    this step added to the worker.
    """
    before = worker.run(loading.loaded_libraries)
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
    return routine, worker.run(loading.loaded_libraries) - before


def _not_loaded(routine: Routine, fault: Fault, seconds: float) -> CannotLoad:
    """Return the error for a routine that crashed or hung while it was being loaded."""
    how = fault.summary
    if fault.kind == "timeout" and routine.is_program:
        how = Message(
            "timeout: no first line in {seconds} s; does it flush its output?",
            seconds=Figure(f"{seconds:g}"),
        )
    where = routine.info.source or routine.info.name
    failure = Message("{where} failed while it was being loaded ({how})", where=where, how=how)
    words = "; ".join(line.strip() for line in fault.last_words[:6])
    return CannotLoad(joined("; ", (joined(": ", (failure, words)), routine.advice)))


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
