"""The times of one series, size by size: each routine's estimate, standing and ratio."""

from collections.abc import Mapping
from dataclasses import dataclass

from ssatest.results import ranking
from ssatest.results.cells import Place, Series
from ssatest.results.events import FailedMeasurement, Measurement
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
    names: tuple[str, ...]  # of all that have a time or a fault, in the order of the header
    sizes: tuple[SizeFindings, ...]
    switched_off: tuple[str, ...]


def _size(
    run: Run, place: Place, failures: Mapping[str, FailedMeasurement], baseline: str | None
) -> SizeFindings:
    row = run.row(*place)
    ratios = {
        name: ranking.ratio(m, row[baseline])
        for name, m in row.items()
        if baseline is not None and baseline in row and name != baseline
    }
    any_cell = next(iter(row.values()), None) or next(iter(failures.values()))
    return SizeFindings(place.bits, any_cell.b_bits, row, ranking.ranked(row), failures, ratios)


def series_findings(run: Run, baseline: str | None) -> list[SeriesFindings]:
    failed: dict[Place, dict[str, FailedMeasurement]] = {}
    for failure in run.all(FailedMeasurement):
        failed.setdefault(Place.of(failure), {})[failure.algorithm] = failure
    found = []
    for series in dict.fromkeys((*run.tables, *(place.series for place in failed))):
        every = {*run.tables.get(series, ()), *(p.bits for p in failed if p.series == series)}
        places = (Place(series, bits) for bits in sorted(every))
        sizes = tuple(_size(run, place, failed.get(place, {}), baseline) for place in places)
        present = dict.fromkeys(name for s in sizes for name in (*s.measurements, *s.failures))
        listed = (info.name for info in run.header.routines if info.name in present)
        off = (
            e.algorithm
            for e in run.switched_off
            if e.operation == series.operation and e.input in (None, series.input)
        )
        names = tuple(dict.fromkeys((*listed, *present)))
        found.append(SeriesFindings(series, names, sizes, tuple(off)))
    return found
