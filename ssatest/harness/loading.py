"""Finding out, before any work, whether the routines can be loaded, and what they take."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from ssatest.engine.lengths import Lengths
from ssatest.harness.handle import Worker
from ssatest.harness.worker import loading
from ssatest.harness.worker.call_status import CallStatus
from ssatest.harness.worker.checked_product import RoutineFailed
from ssatest.harness.worker.inputs import TimedOperands
from ssatest.results.events import Fault
from ssatest.routines.foreign import Foreign
from ssatest.routines.protocol import CannotLoad, Routine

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
    prepared = [r.prepared() if isinstance(r, Foreign) else r for r in routines]
    _preload(worker, [routine for routine in prepared if isinstance(routine, Foreign)])
    return [
        _loaded(worker, routine, operations, timeout) if isinstance(routine, Foreign) else routine
        for routine in prepared
    ]


def _preload(worker: Worker, routines: Sequence[Foreign]) -> None:
    needs = {r.info.name: libraries for r in routines if (libraries := r.preload)}
    if len({libraries[0] for libraries in needs.values()}) > 1:
        raise CannotLoad(
            f"{', '.join(needs)} need different AddressSanitizer runtimes: name one at a time"
        )
    if needs:
        worker.preload(max(needs.values(), key=len), next(iter(needs)))


def _loaded(
    worker: Worker, routine: Foreign, operations: Sequence[str], timeout: float | None
) -> Foreign:
    seconds = CallStatus.LOADING_SECONDS
    if routine.is_program:
        seconds = max(timeout or START_SECONDS, LEAST_START_SECONDS)
    for operation in operations or ("square", "multiply"):
        if not operations and not routine.multiplies:
            break
        try:
            claims, version, multiplies = worker.run(loading.load, routine, operation, seconds)
        except RoutineFailed as failed:
            raise _not_loaded(routine, failed.fault, seconds) from None
        routine = replace(
            routine, claims=(*routine.claims, claims), version=version, multiplies=multiplies
        )
        if claims.own_numbers and routine.info.kind == "plugin" and not routine.is_program:
            bits = claims.bits or claims.min_bits or min(64, claims.max_bits or 64)
            lengths = Lengths(bits, None if operation == "square" else bits)
            with suppress(RoutineFailed):
                worker.run(loading.first_call, routine, TimedOperands(lengths, "random", 0))
    return routine


def _not_loaded(routine: Foreign, fault: Fault, seconds: float) -> CannotLoad:
    how = fault.summary
    if fault.kind == "timeout" and routine.is_program:
        how = f"timeout: no first line in {seconds:g} s; does it flush its output?"
    words = "; ".join(line.strip() for line in fault.last_words[:6])
    return CannotLoad(
        f"{routine.info.source or routine.info.name} failed while it was being loaded ({how})"
        + (f": {words}" if words else "")
    )
