"""Two runs side by side."""

from dataclasses import dataclass
from math import exp, log, sqrt
from typing import NamedTuple

import msgspec

from ssatest.results import noise
from ssatest.results.events import Measurement
from ssatest.results.noise import Estimate
from ssatest.results.run import Row, Run, Series

# What changes between two runs of the same code, which the samples within one run do not show: on a
# shared machine times drift by tens of percent, and ratios to another routine by less.
DRIFT = 0.20
RELATIVE_DRIFT = 0.10

# A busy neighbour slows scalar code more than vector code. So when the reference routine changes
# pace, ratios to it move the other way, by up to the square root of that change.
LARGEST_DRIFT_ALLOWANCE = 1.2


class Change(NamedTuple):
    """New time over old time."""

    ratio: float
    real: bool


@dataclass(frozen=True)
class Column:
    """One algorithm in one series."""

    series: Series
    algorithm: str
    sizes: dict[int, Change]
    overall: Change
    consistent: bool  # the sizes agree on the direction, whether or not drift could be the cause
    drift_allowance: float  # how much of a slowdown the machine's own change of pace can explain

    def slower_than(self, limit: float) -> bool:
        return self.overall.ratio > limit * self.drift_allowance and self.consistent


class Difference(NamedTuple):
    field: str
    old: object
    new: object


def _samples(measurement: Measurement | None) -> tuple[float, ...]:
    if not measurement or measurement.status != "ok" or not measurement.seconds:
        return ()
    return measurement.samples or (measurement.seconds,)


def _level(row: Row, name: str, relative_to: str | None) -> Estimate | None:
    """Return an algorithm's time, or its ratio to another's. The samples give only the interval."""
    own, other = row.get(name), row.get(relative_to or name)
    if not (own and other and own.seconds and other.seconds and _samples(own) and _samples(other)):
        return None
    if relative_to:
        value, spread = own.seconds / other.seconds, noise.ratio_of(_samples(own), _samples(other))
    else:
        value, spread = own.seconds, noise.median_of(_samples(own))
    return Estimate(value, value * spread.low / spread.value, value * spread.high / spread.value)


def _change(estimate: Estimate, drift: float) -> Change:
    beyond_drift = abs(log(estimate.value)) > log(1 + drift)
    return Change(estimate.value, beyond_drift and estimate.differs_from_one)


def _column(
    old: Run, new: Run, series: Series, name: str, relative_to: str | None
) -> Column | None:
    ratios, paces = {}, []
    for bits, row in new.tables[series].items():
        before = old.row(series, bits)
        x, y = _level(before, name, relative_to), _level(row, name, relative_to)
        if x and y and before[name].b_bits == row[name].b_bits:
            ratios[bits] = Estimate(y.value / x.value, y.low / x.high, y.high / x.low)
            if relative_to:
                paces.append((before[relative_to].seconds or 1) / (row[relative_to].seconds or 1))
    if not ratios:
        return None
    overall = noise.mean_ratio([ratio.value for ratio in ratios.values()])
    if len(ratios) < 4:  # too few for their scatter to say anything: use each one's own interval
        spread = exp(sqrt(sum(log(r.high / r.low) ** 2 for r in ratios.values())) / 2 / len(ratios))
        overall = Estimate(overall.value, overall.value / spread, overall.value * spread)
    swing = sqrt(noise.mean_ratio(paces or [1]).value)
    drift = (
        max(RELATIVE_DRIFT, min(max(swing, 1 / swing), LARGEST_DRIFT_ALLOWANCE) - 1)
        if paces
        else DRIFT
    )
    drift_allowance = min(max(swing, 1), LARGEST_DRIFT_ALLOWANCE)
    sizes = {bits: _change(ratio, drift) for bits, ratio in ratios.items()}
    return Column(
        series, name, sizes, _change(overall, drift), overall.differs_from_one, drift_allowance
    )


def compare(old: Run, new: Run, relative_to: str | None = None) -> list[Column]:
    columns = (
        _column(old, new, series, name, relative_to)
        for series in new.tables
        for name in new.names(series)
        if name != relative_to
    )
    return [column for column in columns if column]


def _facts(run: Run) -> dict[str, object]:
    header = run.header
    facts = {**msgspec.structs.asdict(header.machine), **msgspec.structs.asdict(header.settings)}
    for field in ("version", "compiler", "kernels", "kernel_revision", "profile"):
        facts[field] = getattr(header, field)
    facts["plugins"] = tuple(f"{i.name}={i.source}" for i in header.routines if i.kind == "plugin")
    for field in ("lang", "memory_budget", "cycles_per_second"):  # these differ without a reason
        del facts[field]
    return facts


def differences(old: Run, new: Run) -> list[Difference]:
    """Return what differs between the two machines and settings."""
    before, after = _facts(old), _facts(new)
    return [Difference(key, before[key], after[key]) for key in before if before[key] != after[key]]
