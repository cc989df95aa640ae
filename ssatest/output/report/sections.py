"""The content of a report, for HTML and Markdown alike: the summary first, and the method last."""

from collections.abc import Iterator
from typing import NamedTuple

from ssatest.messages import Message, figures, joined
from ssatest.output import naming
from ssatest.output.content import (
    decisions,
    demo,
    ending,
    faults,
    notices,
    opening,
    papers,
    times,
    verifying,
)
from ssatest.output.document import Block, Field, Heading, LongNumber, Paragraph
from ssatest.results import events
from ssatest.results.findings import (
    DemoFindings,
    Findings,
    TimingFindings,
    TuningFindings,
    VerifyFindings,
)

HOW_IT_IS_TIMED = Message(
    "Each time is the median of samples that are spread over the whole run, with the routines "
    "taking turns. Short calls are repeated for a millisecond. Times are corrected for changes in "
    "the machine's speed. Every result is checked modulo two random primes, and against the other "
    "routines at its size."
)
HOW_IT_IS_VERIFIED = Message(
    "Each routine is given operands that are known to break big-integer code, at every size. Each "
    "result is checked modulo two random primes, and short ones against Python's own product."
)


class Section(NamedTuple):
    title: str
    blocks: list[Block]


def subtitle(found: Findings) -> str:
    """Return the line under the report's title: the command, its start time and the machine."""
    run = found.run
    facts = (f"ssatest {run.header.command}", f"{run.started:%Y-%m-%d %H:%M}")
    return joined(", ", (*facts, naming.machine(run.header)))


def answer(found: Findings) -> list[Block]:
    """Return the run's closing summary as a flat list of blocks."""
    return [block for group in ending.answer(found) for block in group]


def _faults(found: Findings) -> Iterator[Block]:
    """Yield the full description of each fault, and of each jump in time that `verify` found."""
    run = found.run
    for failed in run.all(events.Failed):
        yield from faults.while_timing(failed, run.header)
    if isinstance(found, VerifyFindings):
        for failure in found.failures:
            yield from verifying.failure(failure, run.header)
        for cliff in found.cliffs:
            yield from verifying.cliff(cliff, run.header)


def _decisions(found: TuningFindings) -> Iterator[Block]:
    """Yield the legend, and then each tuning decision that has timings.

    The decisions about SSA's k come first.
    """
    every = [d for own in found.operations for d in own.decisions if d.contests]
    if every:
        yield Paragraph(decisions.LEGEND)
    for decision in sorted(every, key=lambda decision: decision.start.stage != "k"):
        yield decisions.heading(decision.start)
        yield from decisions.result(decision)


def _values(found: DemoFindings) -> Iterator[Block]:
    """Yield a demo's method, parameters, values and checks, without its steps."""
    for _, event in found.run.entries:
        match event:
            case events.MethodShown() | events.Action() | events.ParametersShown():
                yield from demo.Narrator("en").blocks(event)
            case events.Value():
                yield LongNumber(event.name, figures.number(int(event.hex, 16)))
            case events.Agreement():
                yield from demo.agreement(event)


def _details(found: Findings) -> Iterator[tuple[str, Iterator[Block]]]:
    """Yield (title, blocks) for each section that belongs to this kind of run."""
    match found:
        case TimingFindings():
            yield Message("Times"), times.all_times(found)
            yield Message("Beside the papers"), papers.analysis(found)
        case TuningFindings():
            yield Message("Decisions"), _decisions(found)
        case VerifyFindings():
            yield Message("What was tested"), verifying.tables(found)
        case DemoFindings():
            yield Message("Values"), _values(found)


def details(found: Findings) -> list[Section]:
    """Return the sections that follow the summary, leaving out any that are empty."""
    every = [(Message("Faults"), _faults(found)), *_details(found)]
    return [section for title, blocks in every if (section := Section(title, [*blocks])).blocks]


def machine_and_method(found: Findings) -> Section:
    """Return the last section: how the run was made, on which machine, and how it ended."""
    run, blocks = found.run, list[Block]()
    if isinstance(found, TimingFindings | TuningFindings):
        blocks.append(Paragraph(HOW_IT_IS_TIMED))
        if swing := found.conditions.swing:
            factor = joined("", (figures.decimal(swing), "×"))
            blocks.append(Field(Message("The machine's speed varied by"), factor))
    elif isinstance(found, VerifyFindings):
        blocks.append(Paragraph(HOW_IT_IS_VERIFIED))
    blocks += opening.machine(run.header, run.started)
    blocks += Heading(Message("Settings")), *opening.settings(run.header)
    blocks += (b for _, event in run.entries for b in notices.about_the_installation(event))
    blocks.append(Field(Message("Outcome"), ending.OUTCOMES[run.outcome]))
    return Section(Message("Machine and method"), blocks)
