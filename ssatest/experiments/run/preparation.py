"""Loading the routines, building the schedule, and refusing settings that cannot be run."""

from collections.abc import Sequence

from msgspec.structs import replace

from ssatest.experiments.run.schedule import Schedule
from ssatest.harness import memory_use
from ssatest.harness.handle import Worker
from ssatest.harness.loading import check_loadable, takes_no_size
from ssatest.machine import memory
from ssatest.messages import Message
from ssatest.results.events import Settings
from ssatest.routines.routine import CannotLoad, Routine


class ImpossibleK(ValueError):
    """The k that the user has forced is impossible at the largest size of the run."""


def prepare(
    settings: Settings, routines: Sequence[Routine], worker: Worker, *, are_default: bool
) -> Schedule:
    """Load the routines and return their schedule.

    `are_default` says that the user did not choose the algorithms. If every plug-in computes a
    modular product, the default algorithms are left out, because their results cannot be compared
    with the plug-ins' results. The algorithms stay if the baseline is among them.

    Raises CannotLoad, CannotFit or ImpossibleK.
    """
    loaded = check_loadable(worker, routines, settings.operations, settings.timeout)
    plugins = [routine for routine in loaded if routine.info.is_plugin]
    all_modular = all(r.modular(operation) for r in plugins for operation in settings.operations)
    if are_default and plugins and all_modular and settings.baseline not in settings.algorithms:
        settings, loaded = replace(settings, algorithms=()), plugins
    schedule = Schedule(settings, loaded, memory.budget())
    _check_sizes(schedule)
    _check_claims(schedule)
    if settings.baseline:
        _check_baseline(schedule, schedule.routine(settings.baseline))
    if settings.fail_slower is not None and settings.baseline:
        _check_gate(schedule, schedule.routine(settings.baseline))
    return schedule


def _check_sizes(schedule: Schedule) -> None:
    """Refuse a size that does not fit in memory, and a k that the largest size does not allow."""
    bits = schedule.sizes or [schedule.settings.min_bits or 1]
    must_fit = bits[0] if schedule.until_memory_ends else bits[-1]
    memory_use.check_reachable(must_fit, schedule.budget)
    if (impossible := schedule.impossible_k()) and impossible.bits == bits[-1]:
        raise ImpossibleK(
            Message(
                "k = {k} is impossible at {bits} bits, where k can be {low} to {high}",
                k=impossible.k,
                bits=impossible.bits,
                low=impossible.smallest,
                high=impossible.largest,
            )
        )
    if shortage := schedule.shortage(must_fit):
        raise memory_use.CannotFit.of(shortage)


def _check_baseline(schedule: Schedule, baseline: Routine) -> None:
    """Refuse to compare a plug-in with a baseline that computes something else."""
    for operation in schedule.settings.operations:
        for routine in (r for r in schedule.routines if r.info.is_plugin):
            if routine.modular(operation) != baseline.modular(operation):
                raise CannotLoad(
                    Message(
                        "{name} cannot be compared with the baseline {baseline}, since they do "
                        "not compute the same: see the words modulus, montgomery and overflow",
                        name=routine.info.name,
                        baseline=baseline.info.name,
                    )
                )


def _check_gate(schedule: Schedule, baseline: Routine) -> None:
    """Refuse --fail-slower if a plug-in has no size in common with the baseline.

    The check would have nothing to compare, so it could never fail.
    """
    for operation in schedule.settings.operations:
        sizes = set(schedule.sizes_of(baseline, operation))
        for routine in (r for r in schedule.routines if r.info.is_plugin):
            if not sizes.intersection(schedule.sizes_of(routine, operation)):
                raise CannotLoad(
                    Message(
                        "--fail-slower cannot compare {name} with {baseline}: among the sizes of "
                        "this run there is none that both take",
                        name=routine.info.name,
                        baseline=baseline.info.name,
                    )
                )


def _check_claims(schedule: Schedule) -> None:
    """Refuse a plug-in that accepts none of the run's sizes.

    The run would otherwise skip that plug-in without telling the user.
    """
    for routine in schedule.routines:
        for claims in routine.info.claims:
            if not schedule.sizes_of(routine, claims.operation):
                raise takes_no_size(routine.info.name, claims)
