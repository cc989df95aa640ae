"""What the terminal shows of a run: its progress, its tables, and then the closing summary."""

from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

from ssatest.output.content import (
    conditions,
    decisions,
    demo,
    ending,
    faults,
    notices,
    opening,
    run_answer,
    times,
    verifying,
)
from ssatest.output.content.first_pass import FirstPassTable
from ssatest.output.document import BLANK, Block, Paragraph, Rule
from ssatest.output.screen import Screen, sectioned
from ssatest.results import events
from ssatest.results.events import Event, Header
from ssatest.results.findings import Findings, TimingFindings, VerifyFindings


def final_tables(found: Findings) -> Iterator[Block]:
    """Yield the tables that precede the summary: the times of `run`, or what `verify` tested."""
    if isinstance(found, TimingFindings) and found.tables:
        yield from sectioned(times.all_times(found))
    elif isinstance(found, VerifyFindings) and found.operations:
        yield from sectioned(verifying.tables(found))


class Terminal:
    def __init__(self, screen: Screen, header: Header) -> None:
        self.screen, self.header = screen, header
        self._first_pass = FirstPassTable(header, screen.lang, in_cycles=False)
        self._decisions, self._demo = decisions.Decisions(), demo.Narrator(screen.lang)
        self._has_legend = False

    def show(self, event: Event) -> None:
        if isinstance(event, events.Progress):
            self.screen.progress(event)
        else:
            self.screen.show(self._blocks(event))

    def _blocks(self, event: Event) -> Iterator[Block]:
        """Yield everything that the terminal shows for one event."""
        yield from self._first_pass.blocks(event)
        yield from self._demo.blocks(event)
        yield from verifying.as_it_happens(event, self.header)
        if ended := self._decisions.ended_by(event):
            yield from decisions.result(ended)
        aside = list(notices.of(event, self.header))
        match event:
            case Header(command="demo"):  # it times nothing, so only its log has the machine
                pass
            case Header():
                aside += *opening.machine(event, datetime.now()), Rule(), *opening.settings(event)
            case events.Failed():
                aside += faults.while_timing(event, self.header)
            case events.StageStarted():
                aside += [] if self._has_legend else [BLANK, Paragraph(decisions.LEGEND)]
                aside += BLANK, decisions.heading(event)
                self._has_legend = True
        if aside:
            self._first_pass.interrupt()
            yield from aside

    def end(self, found: Findings, results: Path, *, is_newest: bool) -> None:
        """Remove the progress bar, and show the final tables, the summary and what to run next."""
        self.screen.end_progress()
        self.screen.show(final_tables(found))
        steps = ending.next_steps(found, results, is_newest=is_newest)
        self.screen.show_whole([*ending.answer(found), steps])


class QuietTerminal(Terminal):
    """A terminal for scripts. It shows only faults, warnings and `--fail-slower` verdicts.

    The verdicts are left out if they all say that the slowdown is within the limit.
    """

    def show(self, event: Event) -> None:
        if isinstance(event, events.Failed):
            self.screen.show(faults.while_timing(event, self.header))
        self.screen.show(notices.of(event, self.header))

    def end(self, found: Findings, results: Path, *, is_newest: bool) -> None:
        """Show the verdicts if any of them is not a pass, and any warning about noise."""
        if isinstance(found, TimingFindings):
            if any(gate.verdict != "within" for gate in found.gates):
                self.screen.show(run_answer.gates(found))
            self.screen.show(conditions.noise(found.conditions))
