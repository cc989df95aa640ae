"""What every logged command does around its experiment: the header, the files, the end."""

import platform
import signal
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Literal, NoReturn

import click
import msgspec

from ssatest._version import VERSION
from ssatest.cli import INTERRUPTED
from ssatest.machine import clock, memory
from ssatest.machine.processor import identify
from ssatest.output.journal import Journal
from ssatest.output.terminal import Terminal
from ssatest.output.words import Words
from ssatest.results import events
from ssatest.results.events import Event, Header, Settings
from ssatest.routines import kernels
from ssatest.routines.base import Routine
from ssatest.routines.profiles import Selection

COULD_NOT_RUN, FAULT = 1, 3
SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


def describe_machine() -> events.Machine:
    p = identify()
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
    )


def notices(selection: Selection | None = None) -> list[Event]:
    found: list[Event] = [] if kernels.HAVE_NATIVE else [events.NativeMissing()]
    return [*found, selection.notice] if selection and selection.notice else found


@contextmanager
def _undisturbed() -> Iterator[None]:
    """Hold an interruption back until an event is in both files."""
    caught: list[int] = []
    before = {
        number: signal.signal(number, lambda number, _: caught.append(number)) for number in SIGNALS
    }
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
    if any(before[signal.Signals(number)] != signal.SIG_IGN for number in caught):
        raise KeyboardInterrupt


class Session:
    def __init__(self, journal: Journal, lang: str) -> None:
        self.journal, self.terminal = journal, Terminal(Words(lang))
        self.start = time.monotonic()
        self.outcome: Literal["complete", "interrupted", "stopped"] = "complete"

    def __enter__(self) -> "Session":
        return self

    def __exit__(self, *_: object) -> None:
        self.terminal.screen.end_progress()
        self.journal.close()

    def record(self, *told: Event) -> None:
        for event in told:
            if isinstance(event, events.Progress):
                self.terminal.progress(event)
            else:
                with _undisturbed():
                    self.journal.record(event)
                self.terminal.show(event, self.journal.run)

    def follow(self, experiment: Iterable[Event]) -> None:
        """Record an experiment until it ends or is interrupted."""
        try:
            for event in experiment:
                self.record(event)
        except (KeyboardInterrupt, SystemExit):  # rich exits when its reader has gone: `... | head`
            self.outcome = "interrupted"

    def finish(self) -> NoReturn:
        journal, seconds = self.journal, round(time.monotonic() - self.start, 3)
        self.record(
            events.Finished(self.outcome, seconds, str(journal.log_path), str(journal.results_path))
        )
        if self.outcome == "interrupted":
            raise click.exceptions.Exit(INTERRUPTED)
        raise click.exceptions.Exit(
            FAULT if journal.run.faults else COULD_NOT_RUN if self.outcome == "stopped" else 0
        )
