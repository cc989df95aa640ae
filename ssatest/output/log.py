"""The program log: a record of what happened and when, in the style of SSAtest.exe's log."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import PurePath

from ssatest.messages import Message, figures
from ssatest.output import layout
from ssatest.output.content import (
    decisions,
    demo,
    ending,
    faults,
    notices,
    opening,
    times,
    verifying,
)
from ssatest.output.content.first_pass import FirstPassTable
from ssatest.output.document import Block, Field, Paragraph, Rule, Table, Verbatim
from ssatest.output.medium import Medium
from ssatest.results import events, findings
from ssatest.results.events import Event, Header
from ssatest.results.findings import Findings, TimingFindings, VerifyFindings
from ssatest.results.run import Entry, Run

# During a stage of `tune-k`, the log gets a progress line after a silence. The silence must last at
# least SILENCE, and at least SILENT_SHARE of the run's time so far.
SILENCE, SILENT_SHARE = timedelta(seconds=5), 1 / 8
TABLE_WIDTH = 71  # 80 columns, minus the time of day


class Log:
    """Produces the text of a log, piece by piece.

    Call `text` for each entry of the run (an event with its time). Then call `ending` for the final
    tables and the conclusions.
    """

    def __init__(self, header: Header, lang: str) -> None:
        self.header, self.lang = header, lang
        self._first_pass = FirstPassTable(header, lang, in_cycles=True)
        self._decisions, self._demo = decisions.Decisions(), demo.Narrator(lang)
        self._has_legend = False
        self._started = self._last_written = datetime.min

    def _stamped(self, blocks: Iterable[Block], time: datetime, lang: str | None = None) -> str:
        """Return the blocks (paragraphs, tables and so on) as lines that start with the time.

        Tables may be wider than other text, except in the log of `ssatest demo`. That log must look
        like a log of the original program, SSAtest.exe.
        """
        narrow = Medium(lang or self.lang, layout.LOG_WIDTH)
        wide = narrow if self.header.command == "demo" else replace(narrow, width=TABLE_WIDTH)
        return "".join(
            (line.text if line.runs_on else f"{time:%H:%M:%S} {line.text}".rstrip()) + "\n"
            for block in blocks
            for line in layout.lines([block], wide if isinstance(block, Table) else narrow)
        )

    def text(self, entry: Entry) -> str:
        """Return the log lines for the run's next entry. Some entries give an empty string."""
        if isinstance(entry.event, Header):
            self._started = entry.time.replace(tzinfo=None)
        text = self._stamped(self._blocks(*entry), entry.time)
        if text:
            self._last_written = entry.time.replace(tzinfo=None)
        return text

    def _blocks(self, time: datetime, event: Event) -> Iterator[Block]:
        """Yield everything that the log shows for one event."""
        yield from self._first_pass.blocks(event)
        yield from self._tuning(time, event)
        yield from self._demo.blocks(event)
        yield from verifying.as_it_happens(event, self.header)
        if aside := [*notices.of(event, self.header), *self._course(time, event)]:
            self._first_pass.interrupt()
            yield from aside

    def _course(self, time: datetime, event: Event) -> Iterator[Block]:
        """Yield the lines about the run itself: its start, faults, passes, resumption and end."""
        match event:
            case Header():
                yield Paragraph(Message("Disk logging enabled"))
                yield Paragraph(
                    Message("Language of the log: Dutch and English")
                    if self.lang == "both"
                    else Message("Language of the log: English")
                )
                if event.command != "demo":
                    yield Paragraph(Message("The answer is at the end"))
                yield from (Rule(), *opening.machine(event, time), Rule(), *opening.settings(event))
            case events.Failed():
                yield from faults.while_timing(event, self.header)
            case events.PassStarted(number, planned) if self.header.command == "run":
                if number > planned:
                    yield Field(Message("Extra pass"), str(number - planned))
                else:
                    yield Field(Message("Pass"), f"{number}/{planned}")
            case events.Resumed():
                yield Rule()
                yield Field(Message("Calculation resumed"), f"{time:%Y-%m-%d}")
            case events.Finished():
                yield Field(ending.OUTCOMES[event.outcome], figures.long_duration(event.seconds))

    def _tuning(self, time: datetime, event: Event) -> Iterator[Block]:
        """Yield the stages and decisions of `tune-k`.

        Also yield a progress line if nothing has been logged for a long time.
        """
        if ended := self._decisions.ended_by(event):
            yield from decisions.result(ended)
        now = time.replace(tzinfo=None)
        is_silent = now - self._last_written >= max(SILENCE, SILENT_SHARE * (now - self._started))
        match event:
            case events.StageStarted():
                if not self._has_legend:
                    self._has_legend = True
                    yield from (Rule(), Paragraph(decisions.LEGEND))
                yield from (Rule(), decisions.heading(event))
            case events.FirstPass() if is_silent:
                yield Field(Message("Now at (bits)"), figures.number(event.bits), 2)
            case events.PassStarted() if is_silent and self.header.command == "tune-k":
                yield Field(Message("Pass"), str(event.number), 2)

    def ending(self, found: Findings) -> str:
        """Return the final tables, and then the run's conclusions, once in each language."""
        time, last = found.run.entries[-1]
        parts = [self._stamped(_final_tables(found), time)]
        answer = [block for group in ending.answer(found) for block in group]
        for lang in ("nl", "en") if self.lang == "both" else (self.lang,):
            parts.append(self._stamped([Rule(), *answer], time, lang))
        if isinstance(last, events.Finished):
            parts.append(self._stamped(_closing(found.run, last), time))
        return "".join(parts)


def _final_tables(found: Findings) -> Iterator[Block]:
    """Yield the log's final tables: cycles and times for `run`, or what `verify` tested."""
    if isinstance(found, TimingFindings) and found.tables:
        yield Rule()
        for table in found.tables:
            yield from times.cycles(found.run.header, table)
        yield Rule()
        yield from times.all_times(found)
    elif isinstance(found, VerifyFindings) and found.operations:
        yield from (Rule(), *verifying.tables(found))


def _closing(run: Run, finished: events.Finished) -> Iterator[Block]:
    """Yield the log's last lines: where the results are, and how to resume an unfinished run."""
    yield Rule()
    yield Verbatim(finished.results, Message("Results:"))
    if finished.outcome != "complete" and run.header.command == "run":
        command = ending.resume_command(run.header, PurePath(finished.results))
        yield Verbatim(command, Message("To finish this run:"))
    yield Paragraph(Message("Logging ended"))


def replayed(run: Run, lang: str) -> tuple[Log, str]:
    """Rebuild a saved run's log, without the final tables and conclusions.

    Return a Log that is ready for further entries, and the text so far.
    """
    log = Log(run.header, lang)
    return log, "".join(map(log.text, run.entries))


def whole(run: Run, lang: str) -> str:
    """Return the complete log of a saved run. A killed run's log ends with its findings so far."""
    log, text = replayed(run, lang)
    return text + log.ending(findings.of(run))
