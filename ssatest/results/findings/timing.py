"""What `ssatest run` found."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ssatest.results import events, ranking
from ssatest.results.cells import Series
from ssatest.results.events import Operation
from ssatest.results.findings import papers, rivals
from ssatest.results.findings.conditions import Conditions, conditions
from ssatest.results.findings.ranges import Range, ranges
from ssatest.results.findings.rivals import Headline, Rivalry
from ssatest.results.findings.tables import SeriesFindings, SizeFindings, series_findings
from ssatest.results.modular import Modular
from ssatest.results.run import Run

# The most ranges to show for each operation, so that the answer fits on one screen. The key is
# (there are several operations or moduli, there are several kinds of input).
MOST_RANGES = {(False, False): 6, (False, True): 6, (True, False): 4, (True, True): 3}
# The summary compares routines other than plug-ins with the baseline only if there are at most this
# many. The table always compares all routines.
MOST_COMPARED_WITH_BASELINE = 2
# If a run was stopped while most timings had fewer than FEW_SAMPLES samples, it gets at most
# MOST_ROUGH_RANGES ranges.
FEW_SAMPLES, MOST_ROUGH_RANGES = 3, 3


@dataclass(frozen=True)
class OperationFindings:
    operation: Operation
    tables: tuple[SeriesFindings, ...]  # one for each kind of input
    main: SeriesFindings  # the table for random input, or else the first table
    ranges: tuple[Range, ...]  # over all kinds of input
    # Sizes at which `auto` is a leader, but `ranges` names the algorithm that it picked.
    auto_leads: tuple[int, ...]
    headline: Headline | None
    rivalries: tuple[Rivalry, ...]
    not_compared: tuple[str, ...]  # plug-ins that have no size in common with a rival
    # The mean ratio to the time on random input, by kind of input and then by routine.
    over_random: Mapping[str, Mapping[str, float]]

    @property
    def has_contest(self) -> bool:
        """Whether several routines and several sizes were timed. Otherwise ranges say nothing."""
        sizes = [size for table in self.tables for size in table.sizes]
        names = {name for size in sizes for name in size.ranking}
        return len(names) > 1 and len({size.bits for size in sizes if size.ranking}) > 1


@dataclass(frozen=True)
class PeakMemory:
    bits: int
    peak_bytes: int
    predicted_bytes: int | None
    scratch: Mapping[str, float]  # by routine, as a multiple of the operands' size


@dataclass(frozen=True)
class TimingFindings:
    run: Run
    baseline: str | None
    operations: tuple[OperationFindings, ...]
    conditions: Conditions
    gates: tuple[events.Gate, ...]
    has_few_samples: bool  # the run was stopped before most timings had three samples
    # `exponents` and `crossovers` describe the series that is closest to what the papers measured.
    # That is squaring random input, if the run has that series.
    exponents: Mapping[str, float | None]
    crossovers: papers.Crossovers | None
    # Each routine's time to multiply divided by its time to square.
    multiply_cost: Mapping[str, float]
    memory: PeakMemory | None

    @property
    def tables(self) -> list[SeriesFindings]:
        """The tables of all operations, in one list."""
        return [table for operation in self.operations for table in operation.tables]


def _leaders(size: SizeFindings) -> frozenset[str]:
    """Return the routines that are fastest at a size, or not shown to be slower.

    `auto` is replaced by the algorithm that it picks, if that algorithm was timed too.
    """
    picks = {name: size.measurements[name].chosen for name in ranking.leaders(size.ranking)}
    return frozenset(
        pick if pick and pick in size.ranking else name for name, pick in picks.items()
    )


def _compared(run: Run, names: Sequence[str], baseline: str | None) -> list[str]:
    """Return the routines that the summary compares with the baseline or their fastest rival.

    These are normally the plug-ins. If there is a baseline and no plug-in besides it, return all
    the other routines, unless there are more than MOST_COMPARED_WITH_BASELINE.
    """
    others = [name for name in names if name != baseline]
    if plugins := [name for name in others if run.routine(name).is_plugin]:
        return plugins
    if baseline and len(others) <= MOST_COMPARED_WITH_BASELINE:
        return others
    return [name for name in names if run.routine(name).is_plugin]


def _operation(
    run: Run, tables: Sequence[SeriesFindings], baseline: str | None, most_ranges: int
) -> OperationFindings:
    """Work out the findings for one operation from its tables, one for each kind of input."""
    main = min(tables, key=lambda table: table.series.input != "random")
    names = list(dict.fromkeys(name for table in (main, *tables) for name in table.names))
    by_size: dict[int, list[frozenset[str]]] = {}
    auto_leads = []
    for size in (size for table in tables for size in table.sizes if size.ranking):
        by_size.setdefault(size.bits, []).append(leaders := _leaders(size))
        auto_leads += [size.bits] if set(ranking.leaders(size.ranking)) - leaders else []
    timed = [name for name in names if any(name in run.names(table.series) for table in tables)]
    rivalries = {
        name: rivals.rivalry(name, baseline if name != baseline else None, tables)
        for name in (_compared(run, timed, baseline) if len(names) > 1 else ())
    }
    random = Series(main.series.operation, "random")
    over_random = {
        table.series.input: {
            name: ratio
            for name, ratio in papers.mean_ratios(run, table.series, random).items()
            if name in names
        }
        for table in tables
        if table.series != random
    }
    return OperationFindings(
        main.series.operation,
        tuple(tables),
        main,
        ranges(by_size, names, most_ranges),
        tuple(auto_leads),
        rivals.headline(run, main),
        tuple(found for found in rivalries.values() if found),
        tuple(name for name, found in rivalries.items() if not found),
        {form: ratios for form, ratios in over_random.items() if ratios},
    )


def _multiply_cost(run: Run, form: str) -> dict[str, float]:
    """Return each routine's time to multiply divided by its time to square.

    Return an empty dict if the operands differ in length, since the ratio then means nothing.
    """
    longer, shorter = run.header.settings.ratio or (1, 1)
    if longer != shorter:
        return {}
    return papers.mean_ratios(run, Series("multiply", form), Series("square", form))


def _memory(run: Run) -> PeakMemory | None:
    """Return the memory use at the size with the highest peak, or None if no peak is known."""
    done = max(run.all(events.SizeDone), key=lambda size: size.peak_bytes or 0, default=None)
    if not done or not done.peak_bytes:
        return None
    scratch = {
        name: 8 * m.scratch_bytes / (m.bits + (m.b_bits or 0))
        for name, m in run.row(Series(done.operation, done.input), done.bits).items()
        if m.scratch_bytes and m.bits >= 2**20
    }
    return PeakMemory(done.bits, done.peak_bytes, done.predicted_bytes, scratch)


def timing_findings(run: Run, baseline: str | None) -> TimingFindings:
    """Work out everything that the terminal, log and report conclude from `ssatest run`."""
    groups: dict[tuple[str, Modular | None], list[SeriesFindings]] = {}
    for table in sorted(
        series_findings(run, baseline), key=lambda t: t.series.operation != "square"
    ):
        groups.setdefault((table.series.operation, table.claims.modular), []).append(table)
    few = sum(len(timed.samples) < FEW_SAMPLES for timed in run.timings)
    has_few_samples = run.outcome != "complete" and 2 * few > len(run.timings)
    most = MOST_RANGES[len(groups) > 1, any(len(tables) > 1 for tables in groups.values())]
    most = MOST_ROUGH_RANGES if has_few_samples else most
    operations = tuple(_operation(run, tables, baseline, most) for tables in groups.values())
    main = operations[0].main if operations else None
    return TimingFindings(
        run,
        baseline,
        operations,
        conditions(run),
        tuple(run.all(events.Gate)),
        has_few_samples,
        exponents={
            name: papers.exponent(run.curve(main.series, name))
            for name in (main.names if main else ())
            if main
        },
        crossovers=papers.crossovers(run, main) if main else None,
        multiply_cost=_multiply_cost(run, main.series.input) if main else {},
        memory=_memory(run),
    )
