"""What `ssatest run --dry-run` says: what would be timed, and how much memory that needs."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from ssatest.messages import Message, figures
from ssatest.output import naming
from ssatest.output.content import opening
from ssatest.output.document import Block, Column, Group, Heading, Paragraph, Table
from ssatest.results.events import Header


@dataclass(frozen=True)
class Preview:
    header: Header
    sizes: Mapping[tuple[str, str], Sequence[int]]  # by operation and routine
    largest_bits: int
    # The memory needed at `largest_bits`, if only the routine that is likely to get there runs.
    least_bytes: int
    most_bytes: int  # the memory needed there if no routine is switched off


def _routines(preview: Preview, operation: str) -> Table:
    """Return a table of how many sizes each routine would be timed at, and their range."""
    header, rows = preview.header, []
    for info in header.routines:
        sizes = preview.sizes[operation, info.name]
        span = figures.span(sizes[0], sizes[-1]) if sizes else "-"
        rows.append((naming.title(header, info.name), figures.number(len(sizes)), span))
    columns = [
        Column(Message("routine"), left=True),
        Column(Message("sizes")),
        Column("bits", left=True),
    ]
    return Table(columns, rows, indent=2)


def _limits(preview: Preview) -> Iterator[Block]:
    """Yield the cutoff, and the memory that the largest size needs."""
    header = preview.header
    yield Paragraph(
        Message(
            "A routine is switched off when one call would take more than {cutoff}. The fastest "
            "always goes on.",
            cutoff=figures.duration(header.settings.cutoff or 0),
        )
    )
    least, most = figures.memory(preview.least_bytes), figures.memory(preview.most_bytes)
    yield Paragraph(
        Message(
            "At {bits} bits it needs {needed} of memory, and there is {budget}.",
            bits=figures.number(preview.largest_bits),
            needed=least if least == most else Message("{first} to {last}", first=least, last=most),
            budget=figures.memory(header.machine.memory_budget or 0),
        )
    )


def answer(preview: Preview) -> Iterator[Group]:
    """Yield the summary of a dry run: the routines, the machine, the sizes and the limits."""
    header = preview.header
    yield [block for info in header.routines for block in opening.routine(info)]
    yield [
        Paragraph(Message("This run would be made on {machine}.", machine=naming.machine(header)))
    ]
    for operation in header.settings.operations:
        what = naming.activity(operation, list(header.settings.inputs))
        yield [Heading(what), _routines(preview, operation)]
    yield list(_limits(preview))
    yield [
        Paragraph(
            Message("All routines loaded. Nothing was timed, and no file was written."), "good"
        )
    ]
