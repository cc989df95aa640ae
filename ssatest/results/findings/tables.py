"""The times of one series, size by size: each routine's estimate, standing and ratio."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from ssatest.results import ranking
from ssatest.results.cells import Place, Series
from ssatest.results.events import Claims, FailedMeasurement, Measurement
from ssatest.results.modular import Modular
from ssatest.results.noise import Estimate
from ssatest.results.ranking import Ranked
from ssatest.results.run import Run


@dataclass(frozen=True)
class SizeFindings:
    bits: int
    b_bits: int | None
    measurements: Mapping[str, Measurement]
    ranking: Mapping[str, Ranked]  # the fastest first
    failures: Mapping[str, FailedMeasurement]
    over_baseline: Mapping[str, Estimate]


@dataclass(frozen=True)
class SeriesFindings:
    series: Series
    names: tuple[str, ...]  # the routines that have a time or a fault, in the order of the header
    sizes: tuple[SizeFindings, ...]
    switched_off: tuple[str, ...]
    claims: Claims  # the claims of the first routine; the other routines compute the same product


def _size(
    bits: int,
    row: Mapping[str, Measurement],
    failures: Mapping[str, FailedMeasurement],
    baseline: str | None,
) -> SizeFindings:
    """Rank the routines at one size, and compute their time ratios to the baseline."""
    ratios = {
        name: ranking.ratio(m, row[baseline])
        for name, m in row.items()
        if baseline is not None and baseline in row and name != baseline
    }
    any_cell = next(iter(row.values()), None) or next(iter(failures.values()))
    return SizeFindings(bits, any_cell.b_bits, row, ranking.ranked(row), failures, ratios)


def _table(run: Run, series: Series, names: Sequence[str], baseline: str | None) -> SeriesFindings:
    """Gather the times, faults and switch-offs of the routines `names` in one series."""
    rows = {
        bits: own
        for bits, row in run.tables.get(series, {}).items()
        if (own := {name: m for name, m in row.items() if name in names})
    }
    failed: dict[int, dict[str, FailedMeasurement]] = {}
    for failure in run.all(FailedMeasurement):
        if Place.of(failure).series == series and failure.algorithm in names:
            failed.setdefault(failure.bits, {})[failure.algorithm] = failure
    sizes = (
        _size(bits, rows.get(bits, {}), failed.get(bits, {}), baseline)
        for bits in sorted({*rows, *failed})
    )
    off = (
        e.algorithm
        for e in run.switched_off
        if e.operation == series.operation and e.input in (None, series.input)
    )
    claims = run.header.claims(names[0], series.operation)
    return SeriesFindings(series, tuple(names), tuple(sizes), tuple(off), claims)


def series_findings(run: Run, baseline: str | None) -> Iterator[SeriesFindings]:
    """Yield a table for each series. Routines with different moduli get separate tables."""
    present = {series: run.names(series) for series in run.tables}
    for failure in run.all(FailedMeasurement):
        present.setdefault(Place.of(failure).series, []).append(failure.algorithm)
    for series, names in present.items():
        listed = (info.name for info in run.header.routines if info.name in names)
        groups: dict[Modular | None, list[str]] = {}
        for name in dict.fromkeys((*listed, *names)):
            groups.setdefault(run.header.claims(name, series.operation).modular, []).append(name)
        yield from (_table(run, series, alike, baseline) for alike in groups.values())
