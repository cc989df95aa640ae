"""The list of saved runs in a folder, with what each one measured."""

from collections.abc import Iterable
from pathlib import Path

from ssatest.messages import Message, figures, joined, plural
from ssatest.output import naming
from ssatest.output.document import Cell, Column, Table
from ssatest.results import events
from ssatest.results.run import Run

MOST_NAMED = 5
OUTCOMES = {
    "interrupted": Message("interrupted"),
    "stopped": Message("stopped"),
    "cut_short": Message("cut short"),
}


def _subject(run: Run) -> str:
    """Describe a run by its routines, operations and sizes, or a demo by its method."""
    header, settings = run.header, run.header.settings
    if header.command == "demo":
        methods = [e.name for e in run.all(events.MethodShown)]
        return joined(", ", methods or (e.convolution for e in run.all(events.Action)))
    names = list(dict.fromkeys(naming.title(header, info.name) for info in header.routines))
    who = joined(", ", names)
    if len(names) > MOST_NAMED:
        who = Message("{count} routines", count=len(names))
    stage = settings.stage and Message("stage {name}", name=naming.word(settings.stage))
    forms = settings.inputs if settings.inputs != ("random",) else ()
    what = joined(", ", map(naming.word, (*settings.operations, *forms)))
    sizes = [*(t.bits for t in run.timings if header.command == "run"), *settings.bits]
    if sizes:
        span = Message("{sizes} bits", sizes=figures.span(min(sizes), max(sizes)))
    elif isinstance(settings.max_bits, int):
        span = Message("up to {bits} bits", bits=figures.number(settings.max_bits))
    else:
        return joined("; ", (who, stage, what))
    return joined("; ", (who, stage, what, span))


def _description(run: Run | None) -> Cell:
    """Return the cell that says what a run measured and how it went.

    `run` is None if the results file could not be read.
    """
    if run is None:
        return Cell(Message("unreadable"), "warning")
    faults = plural("{count} fault", "{count} faults", run.faults) if run.faults else None
    parts = (_subject(run), run.header.kernels, OUTCOMES.get(run.outcome), faults)
    return Cell(joined("; ", parts), "bad" if faults else "plain")


def table(runs: Iterable[tuple[Path, Run | None]]) -> Table:
    """Return a table with each results file's name and a description of its run."""
    columns = [
        Column(Message("file"), left=True),
        Column(Message("what it was of"), left=True, wraps=True),
    ]
    return Table(columns, [(path.name, _description(run)) for path, run in runs])
