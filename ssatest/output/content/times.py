"""The final tables of a run: times, cycles, and ratios to a baseline."""

from collections.abc import Iterator, Sequence

from ssatest.messages import Message, figures, joined
from ssatest.output import naming
from ssatest.output.content import faults
from ssatest.output.document import Block, Cell, Column, Heading, Paragraph, Style, Table
from ssatest.results import digits
from ssatest.results.events import Header
from ssatest.results.findings import TimingFindings
from ssatest.results.findings.tables import SeriesFindings, SizeFindings
from ssatest.results.noise import Estimate
from ssatest.results.ranking import Standing

MARKS: dict[Standing, tuple[Style, str]] = {
    Standing.FASTEST: ("fastest", "*"),
    Standing.TIED: ("tied", "="),
    Standing.UNDECIDED: ("undecided", "?"),
    Standing.SLOWER: ("plain", ""),
}
LEGEND = Message(
    "Each time is the median for one call, ± its 95% interval. * is the fastest, = is as fast, "
    "? may be as fast."
)
MISSING = Cell("-", "faint")


def _interval(estimate: Estimate, places: int = 0) -> str:
    """Format a confidence interval as a percentage of the estimate, such as "±2%"."""
    if estimate.reach >= 0.995:  # this keeps the columns of a default run within 80
        return ">99%"
    return joined("", ("±", figures.percent(estimate.reach, places)))


def _without_time(size: SizeFindings, name: str) -> Cell:
    """Return the cell for a routine that has no time at this size: its fault, or a dash."""
    failure = size.failures.get(name)
    return Cell(faults.STATUSES[failure.status], "bad") if failure else MISSING


def _table(
    table: SeriesFindings, columns: Sequence[Column], rows: Sequence[Sequence[Cell | str]]
) -> Table:
    """Return a table with a row for each size. The size columns come before `columns`."""
    sizes = [Column("bits"), Column(Message("digits"), optional=True)]
    starts = [[figures.number(s.bits), figures.number(digits.of_bits(s.bits))] for s in table.sizes]
    if any(size.b_bits not in (None, size.bits) for size in table.sizes):
        sizes[1] = Column(Message("by bits"))
        starts = [[figures.number(s.bits), figures.number(s.b_bits or 0)] for s in table.sizes]
    return Table([*sizes, *columns], [(*x, *y) for x, y in zip(starts, rows, strict=True)])


def _titles(header: Header, names: Sequence[str]) -> list[Column]:
    """Return a column for each routine, headed by the routine's title."""
    return [Column(naming.title(header, name)) for name in names]


def _time_cells(size: SizeFindings, names: Sequence[str]) -> Iterator[Cell]:
    """Yield each routine's cell at one size: its time, its interval, and a mark such as `*`."""
    times = figures.durations([entry.time.value for entry in size.ranking.values()])
    texts = dict(zip(size.ranking, times, strict=True))
    for name in names:
        if entry := size.ranking.get(name):
            style, mark = MARKS[entry.standing]
            yield Cell(texts[name], style, _interval(entry.time), mark)
        else:
            yield _without_time(size, name)


def times(header: Header, table: SeriesFindings) -> Table:
    """Return the table of times for one series: a row for each size, a column for each routine."""
    rows = [list(_time_cells(size, table.names)) for size in table.sizes]
    return _table(table, _titles(header, table.names), rows)


def _how(size: SizeFindings, name: str) -> dict[str, str]:
    """Return the algorithm that `auto` chose, or else SSA's k and n, keyed by column title."""
    m, found = size.measurements[name], dict[str, str]()
    if m.chosen:
        found[Message("Auto picks")] = naming.method(m.chosen)
    elif m.container:
        found |= {"k": str(m.container.k), "n": figures.number(m.container.element_bits)}
    return found


def cycles(header: Header, table: SeriesFindings) -> Iterator[Block]:
    """Yield the table of cycles per call, with SSA's k and n, `auto`'s choice and thread counts."""
    hows: list[dict[str, str]] = []
    for size in table.sizes:
        hows.append({t: v for name in size.measurements for t, v in _how(size, name).items()})
        if header.settings.threads > 1 and size.measurements:
            hows[-1]["threads"] = str(max(m.threads for m in size.measurements.values()))
    titles = list(dict.fromkeys(title for how in hows for title in how))
    names = table.names if header.machine.cycles_per_second else ()

    def cell(size: SizeFindings, name: str) -> Cell:
        m = size.measurements.get(name)
        return Cell(figures.cycles(m.cycles or 0)) if m else _without_time(size, name)

    rows = [
        [*(cell(size, name) for name in names), *(how.get(title, MISSING) for title in titles)]
        for size, how in zip(table.sizes, hows, strict=True)
    ]
    if names:
        yield Heading(Message("{series}: cycles for one call", series=naming.table(table)))
    if "k" in titles:
        yield Paragraph(Message("SSA works with 2^k elements of n bits."))
    if names or titles:
        yield _table(table, [*_titles(header, names), *map(Column, titles)], rows)


def over_baseline(found: TimingFindings, table: SeriesFindings) -> Iterator[Block]:
    """Yield a table of each time divided by the baseline's time, if there is a baseline."""
    header, names = found.run.header, [name for name in table.names if name != found.baseline]
    if not found.baseline or not any(size.over_baseline for size in table.sizes):
        return

    def cell(size: SizeFindings, name: str) -> Cell:
        if ratio := size.over_baseline.get(name):
            return Cell(
                joined("", (figures.decimal(ratio.value, 3), "×")), note=_interval(ratio, 1)
            )
        return _without_time(size, name)

    baseline = naming.title(header, found.baseline)
    yield Heading(Message("Time relative to {name}: above 1 is slower", name=baseline))
    rows = [[cell(size, name) for name in names] for size in table.sizes]
    yield _table(table, _titles(header, names), rows)


def all_times(found: TimingFindings) -> Iterator[Block]:
    """Yield the tables of times and ratios for every series, with a legend under the first."""
    for index, table in enumerate(found.tables):
        yield Heading(Message("{series}: times", series=naming.table(table)))
        yield times(found.run.header, table)
        if index == 0:
            yield Paragraph(LEGEND)
        yield from over_baseline(found, table)
