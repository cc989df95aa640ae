"""What every logged command does around its experiment: the files, the terminal, the end."""

import signal
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Literal, NoReturn

import click

from ssatest.cli.exit_status import COULD_NOT_RUN, FAULT, INTERRUPTED, SLOWER
from ssatest.machine.system import terminal
from ssatest.output.journal import Journal
from ssatest.output.locale import Locale
from ssatest.output.terminal import QuietTerminal, Terminal
from ssatest.results import events
from ssatest.results.events import Event
from ssatest.results.run import Run


@contextmanager
def _interruptions_held() -> Iterator[None]:
    """Hold an interruption back until an event is in both files."""
    caught: list[int] = []
    before = {
        number: signal.signal(number, lambda number, _: caught.append(number))
        for number in terminal.INTERRUPTIONS
    }
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
    if any(before[signal.Signals(number)] != signal.SIG_IGN for number in caught):
        raise KeyboardInterrupt


class Session:
    def __init__(self, journal: Journal, lang: str, *, quiet: bool = False) -> None:
        self.journal, self.terminal = journal, (QuietTerminal if quiet else Terminal)(Locale(lang))
        self.start = time.perf_counter()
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
                with _interruptions_held():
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
        journal, seconds = self.journal, round(time.perf_counter() - self.start, 3)
        self.record(
            events.Finished(self.outcome, seconds, str(journal.log_path), str(journal.results_path))
        )
        journal.drop_samples()
        interrupted = self.outcome == "interrupted"
        raise click.exceptions.Exit(INTERRUPTED if interrupted else exit_status(journal.run))


def exit_status(run: Run) -> int:
    """Return that of a run that has ended. A fault goes before all else."""
    if run.faults:
        return FAULT
    if run.outcome == "stopped":
        return COULD_NOT_RUN
    return SLOWER if any(gate.verdict == "slower" for gate in run.all(events.Gate)) else 0
