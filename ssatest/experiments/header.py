"""What a results file starts with: the machine, the settings, and notices about them."""

import platform
from collections.abc import Sequence
from pathlib import Path

import msgspec

from ssatest._files import BadFile
from ssatest._version import VERSION
from ssatest.engine import kernels
from ssatest.engine.profiles import Selection
from ssatest.engine.tuning import Tunings
from ssatest.harness.worker import yardstick
from ssatest.machine import clock, memory
from ssatest.machine.processor import identify
from ssatest.machine.system import cores
from ssatest.messages import Message, dependencies
from ssatest.results import events
from ssatest.results.events import Event, Header, Settings
from ssatest.routines.routine import Routine


def describe_machine() -> events.Machine:
    p, placement = identify(), cores.keep_on_fast_ones()
    return events.Machine(
        architecture=p.architecture,
        vendor=p.vendor,
        processor_type=p.type,
        family=p.family,
        model=p.model,
        stepping=p.stepping,
        brand=p.brand,
        cycles_per_second=clock.cycles_per_second(kernels.ticks),
        memory_budget=memory.budget(),
        system=platform.system() or None,
        python=platform.python_version(),
        placement=placement and placement.kind,
        cores=placement.cores if placement else (),
    )


def make_header(
    command: str,
    settings: Settings,
    kernel_set: str,
    routines: Sequence[Routine] = (),
    selection: Selection | None = None,
) -> Header:
    return Header(
        version=VERSION,
        command=command,
        settings=settings,
        machine=describe_machine(),
        compiler=kernels.compiler(),
        kernels=kernel_set,
        kernel_revision=kernels.revision(kernel_set),
        profile=str(selection.path) if selection and selection.path else None,
        tuning=msgspec.to_builtins(selection.tunings) if selection else None,
        routines=tuple(routine.info for routine in routines),
        yardstick=yardstick.name(),
    )


def recorded_tunings(header: Header, path: Path) -> Tunings:
    """Return the tuning that a results file was made with."""
    try:
        return msgspec.convert(header.tuning, Tunings)
    except msgspec.ValidationError as error:
        raise BadFile(
            path,
            Message("its header is damaged: {cause}", cause=dependencies.validation_error(error)),
        ) from None


def notices(selection: Selection | None = None) -> list[Event]:
    """Return warnings about missing native kernels, and about an ignored or outdated profile."""
    found: list[Event] = [] if kernels.HAVE_NATIVE else [events.NativeMissing(kernels.LOAD_FAILURE)]
    if selection and selection.notice:
        found.append(events.ProfileIgnored(*selection.notice))
    if selection and selection.outdated:
        found.append(events.ProfileOutdated(str(selection.path)))
    return found
