"""What every logged command does around its experiment: the files, the terminal, the end."""

import signal
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Literal, NoReturn

import click

from ssatest.cli.exit_status import COULD_NOT_RUN, FAULT, INTERRUPTED
from ssatest.output.journal import Journal
from ssatest.output.locale import Locale
from ssatest.output.terminal import Terminal
from ssatest.results import events
from ssatest.results.events import Event

SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


@contextmanager
def _interruptions_held() -> Iterator[None]:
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
        self.journal, self.terminal = journal, Terminal(Locale(lang))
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
        journal, seconds = self.journal, round(time.monotonic() - self.start, 3)
        self.record(
            events.Finished(self.outcome, seconds, str(journal.log_path), str(journal.results_path))
        )
        if self.outcome == "interrupted":
            raise click.exceptions.Exit(INTERRUPTED)
        raise click.exceptions.Exit(
            FAULT if journal.run.faults else COULD_NOT_RUN if self.outcome == "stopped" else 0
        )
