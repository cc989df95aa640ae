"""Recording events, showing them, and choosing the exit status, for commands that write a log."""

import signal
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Literal, NoReturn

import click

from ssatest.cli import saved_runs
from ssatest.cli.exit_status import COULD_NOT_RUN, FAULT, INTERRUPTED, SLOWER
from ssatest.machine.system import terminal
from ssatest.output.journal import Journal
from ssatest.output.screen import Screen
from ssatest.output.terminal import QuietTerminal, Terminal
from ssatest.results import events, findings
from ssatest.results.events import Event
from ssatest.results.run import Run


@contextmanager
def _interruptions_held() -> Iterator[None]:
    """Delay an interruption, such as Ctrl-C, until the end of the block.

    This ensures that an event reaches both the log and the results file.
    """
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
    """One run of a command, which saves the events and shows them on the terminal.

    The events are saved through `journal`, which writes both the log and the results file.
    """

    def __init__(self, journal: Journal, lang: str, *, quiet: bool = False) -> None:
        self.journal, self.screen = journal, Screen(lang, stderr=quiet)
        self.start = time.perf_counter()
        self.outcome: Literal["complete", "interrupted", "stopped"] = "complete"
        self._kind = QuietTerminal if quiet else Terminal
        if journal.entries:
            self._open_terminal(journal.entries[0].event)

    def __enter__(self) -> "Session":
        return self

    def __exit__(self, *_: object) -> None:
        self.screen.end_progress()
        self.journal.close()

    def _open_terminal(self, header: Event) -> None:
        assert isinstance(header, events.Header)
        self.terminal = self._kind(self.screen, header)
        self.terminal.show(header)

    def record(self, *told: Event) -> None:
        """Write events to the log and the results file, and show them.

        The first event of a new run must be its header. Progress events are shown but not written.
        """
        for event in told:
            if not isinstance(event, events.Progress):
                with _interruptions_held():
                    self.journal.record(event)
            if isinstance(event, events.Header):
                self._open_terminal(event)
            else:
                self.terminal.show(event)

    def follow(self, experiment: Iterable[Event]) -> None:
        """Record an experiment until it ends or is interrupted."""
        try:
            for event in experiment:
                self.record(event)
        except (KeyboardInterrupt, SystemExit):
            # The library rich raises SystemExit when the output pipe is closed, as in `... | head`.
            self.outcome = "interrupted"

    def finish(self) -> NoReturn:
        """Complete the log and the results file, show the conclusion, and exit."""
        journal, seconds = self.journal, round(time.perf_counter() - self.start, 3)
        results = journal.results_path
        finished = events.Finished(self.outcome, seconds, str(journal.log_path), str(results))
        with _interruptions_held():
            journal.record(finished)
            found = findings.of(Run(journal.entries))
            journal.end(found)
        self.terminal.show(finished)
        self.terminal.end(found, results, is_newest=saved_runs.is_found_by_default(results))
        interrupted = self.outcome == "interrupted"
        raise click.exceptions.Exit(INTERRUPTED if interrupted else exit_status(found.run))


def exit_status(run: Run) -> int:
    """Return the exit status of a finished run. A fault takes priority over other outcomes."""
    if run.faults:
        return FAULT
    if run.outcome == "stopped":
        return COULD_NOT_RUN
    if any(gate.verdict == "slower" for gate in run.all(events.Gate)):
        return SLOWER
    return COULD_NOT_RUN if any(gate.compared_nothing for gate in run.all(events.Gate)) else 0
