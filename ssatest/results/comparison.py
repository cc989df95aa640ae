"""Comparing the times of two runs. docs/measuring.md, "Finding a slowdown", gives the method.

A *series* is one operation on one kind of input. A *row* holds every routine's measurement at one
size of a series. The *yardstick* is a fixed piece of work that is timed beside the samples, to
measure the machine's own speed.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from math import exp, hypot, log, sqrt
from statistics import fmean
from typing import Literal, NamedTuple

import msgspec

from ssatest.results import noise, slowdown, speed
from ssatest.results.cells import Row, Series
from ssatest.results.events import (
    Build,
    FailedMeasurement,
    Measurement,
    RoutineInfo,
    Slowdown,
    SwitchedOff,
)
from ssatest.results.run import Run
from ssatest.results.slowdown import LogRatio

# Each process lays out its memory differently, which changes a time by about this fraction. The
# samples of one run all share that layout, so their scatter does not show this error.
PLACEMENT_ERROR = 0.03

# Other programs slow scalar code down more than vector code. So if the machine's speed changes by a
# factor f, the ratio of two routines may change by up to f ** RELATIVE_DRIFT.
RELATIVE_DRIFT = 0.5

# A run without a yardstick took all the samples of a size together, so the machine may have been
# unusually slow or fast at that size. Each size is therefore allowed to be off by this much.
UNSEEN_DRIFT = log(1.5)

Verdict = Literal["slower", "faster", "same", "undecided"]


class Change(NamedTuple):
    """A new time divided by the old time."""

    ratio: float
    real: bool  # the change is too large to be noise


@dataclass(frozen=True)
class RoutineChange:
    """How one routine's times in one series changed between the two runs."""

    series: Series
    algorithm: str
    sizes: dict[int, Change]
    overall: Change | None  # the geometric mean; None if no size was timed in both runs
    # The ranges of sizes that are slower than the limit allows, beyond the noise.
    slowdowns: list[Slowdown]
    # The routine may exceed the limit, but noise or a change in the machine's speed could be the
    # cause.
    undecided: bool
    # The sizes that only the old run timed, and that count as neither a fault nor a slowdown.
    not_compared: list[int]

    @property
    def verdict(self) -> Verdict:
        """The conclusion: the first of "slower", "undecided", "faster" and "same" that applies."""
        if self.slowdowns or (self.overall and self.overall.real and self.overall.ratio > 1):
            return "slower"
        if self.undecided:
            return "undecided"
        return "faster" if self.overall and self.overall.real else "same"


class Difference(NamedTuple):
    field: str
    old: object
    new: object


def _reference(before: Row, after: Row, relative_to: str | None) -> str | None:
    """Return the routine name `relative_to` if both rows have a time for that routine.

    Otherwise return None, which means that absolute times are compared.
    """
    both = relative_to in before and relative_to in after
    return relative_to if both else None


@dataclass(frozen=True)
class Comparison:
    old: Run
    new: Run
    relative_to: str | None = None
    percent: float | None = None  # the slowdown that is allowed

    @property
    def limit(self) -> float:
        """The largest ratio of new time to old time that is allowed."""
        return 1 + max((self.percent or 0) / 100, noise.RESOLUTION)

    @property
    def has_yardstick(self) -> bool:
        """Whether both runs timed the same yardstick."""
        return self.new.header.yardstick == self.old.header.yardstick is not None

    def _shared(self, series: Series, name: str) -> Iterator[tuple[int, Row, Row]]:
        """Yield the size, the old row and the new row wherever both runs timed the routine."""
        for bits, after in self.new.tables.get(series, {}).items():
            before = self.old.row(series, bits)
            if name in before and name in after and before[name].b_bits == after[name].b_bits:
                yield bits, before, after

    def _slowing(self, before: Measurement, after: Measurement) -> float | None:
        """Return log(new yardstick time / old yardstick time), or None if either is unknown."""
        then, now = speed.level(before), speed.level(after)
        return log(now / then) if self.has_yardstick and then and now else None

    def _point(self, bits: int, name: str, before: Row, after: Row) -> LogRatio:
        """Return the log ratio of a routine's new time to its old time at one size."""
        slowing = self._slowing(before[name], after[name])
        if reference := _reference(before, after, self.relative_to):
            x, y = (slowdown.log_ratio(bits, row[name], row[reference]) for row in (before, after))
            if slowing is None:  # judge the machine's speed by the routine of --relative-to
                slowing = log(after[reference].seconds / before[reference].seconds)
            return LogRatio(
                bits, y.ratio - x.ratio, hypot(x.error, y.error), RELATIVE_DRIFT * abs(slowing)
            )
        change = slowdown.unpaired_log_ratio(bits, after[name], before[name])
        return change._replace(drift=slowing or 0)

    def _points(self, series: Series, name: str) -> list[LogRatio]:
        """Return log(new time / old time) at each size where both runs timed the routine.

        The standard errors are widened to cover the noise between one run and the next.
        """
        points = [self._point(bits, name, *rows) for bits, *rows in self._shared(series, name)]
        if self.has_yardstick:
            return slowdown.widened(points, PLACEMENT_ERROR)
        steps = [y.ratio - x.ratio for x, y in pairwise(points)]
        return slowdown.widened(points, noise.robust_scatter(steps) / sqrt(2) if steps[5:] else 0)

    def _lost(self, series: Series, name: str) -> tuple[list[Slowdown], list[int]]:
        """Classify the sizes that only the old run timed. Return (slowdowns, sizes not compared).

        A size counts as a slowdown if the new run switched the routine off because it had become
        slower or needed more memory. Sizes at which the routine had a fault are in neither list.
        """
        failed = {
            m.bits
            for m in self.new.all(FailedMeasurement)
            if (m.algorithm, m.operation, m.input) == (name, *series)
        }
        times = {
            bits: row[name].seconds
            for bits, row in self.old.tables[series].items()
            if name in row and name not in self.new.row(series, bits) and bits not in failed
        }
        for off in self.new.switched_off:
            later = [bits for bits in times if bits >= off.bits]
            own = (off.algorithm, off.operation) == (name, series.operation)
            if own and later and off.input in (None, series.input):
                if self._is_slower_when_off(off, times[later[0]]):
                    return [Slowdown(later[0], later[-1], None)], sorted(times.keys() - later)
                break
        return [], list(times)

    def _is_slower_when_off(self, off: SwitchedOff, before: float) -> bool:
        """Tell whether it counts as a slowdown that the new run switched a routine off.

        `before` is the routine's time in the old run, in seconds.
        """
        # Running out of memory counts, unless the memory budget fell by more than 10%.
        if off.reason == "memory":
            then, now = (run.header.machine.memory_budget or 0 for run in (self.old, self.new))
            return now >= 0.9 * then
        allowed = self.limit * max(self.machine_slowing() or 1, 1)
        cutoff = self.new.header.settings.cutoff
        return off.reason == "cutoff" and slowdown.is_slower_when_off(off, cutoff, before, allowed)

    def machine_slowing(self) -> float | None:
        """Return the factor by which the machine was slower in the new run, or None if unknown."""
        found = [
            slowing
            for series in self.new.tables
            for name in self.new.names(series)
            for _, before, after in self._shared(series, name)
            if (slowing := self._slowing(before[name], after[name])) is not None
        ]
        return exp(fmean(found)) if found else None

    def _column(self, series: Series, name: str, points: list[LogRatio], z: float) -> RoutineChange:
        """Judge how one routine's times changed in one series.

        A change counts as real, and not as noise, only if it exceeds `z` standard errors.
        """
        unseen = 0 if self.has_yardstick else UNSEEN_DRIFT
        lost, not_compared = self._lost(series, name)
        found = slowdown.ranges(points, self.limit, z, unseen)

        def change(part: list[LogRatio]) -> Change:
            mean = slowdown.mean(part, unseen)
            back = slowdown.mean([self._reversed(point) for point in part], unseen)
            value, least = fmean(point.ratio for point in part), 1 + noise.RESOLUTION
            return Change(exp(value), (mean if value > 0 else back).excess(least) > z)

        sizes = {point.bits: change([point]) for point in points}
        overall, undecided = change(points) if points else None, False
        if overall and self.percent is not None:
            drift = max(fmean(point.drift for point in points), 0)
            if overall.real and overall.ratio > self.limit * exp(drift) and not found:
                found = [Slowdown(points[0].bits, points[-1].bits, overall.ratio)]
            # A faster machine can hide a slowdown. So remove the machine's speed-up from the ratios
            # before asking whether the routine may be too slow.
            undrifted = [p._replace(ratio=p.ratio - min(p.drift, 0), drift=0) for p in points]
            suspected = slowdown.ranges(undrifted, self.limit, noise.Z_95)
            undecided = bool(suspected) or slowdown.mean(undrifted).excess(self.limit) > 0
        return RoutineChange(series, name, sizes, overall, found + lost, undecided, not_compared)

    def _reversed(self, point: LogRatio) -> LogRatio:
        """Turn a new-over-old ratio into old-over-new, in order to test for a speed-up."""
        drift = abs(point.drift) if self.relative_to else -point.drift
        return point._replace(ratio=-point.ratio, drift=drift)

    def columns(self) -> list[RoutineChange]:
        """Return the change of each routine in each series that the two runs have in common."""
        entered = {info.name for info in self.new.header.routines}
        points = {
            (series, name): self._points(series, name)
            for series in self.old.tables
            if series in self.new.tables
            for name in self.old.names(series)
            if name != self.relative_to and name in entered | set(self.new.names(series))
        }
        z = slowdown.critical(2 * sum(map(len, points.values())))
        found = (self._column(*key, own, z) for key, own in points.items())
        return [column for column in found if column.sizes or column.slowdowns]

    def differences(self) -> list[Difference]:
        """Return what differs between the two machines and settings."""
        before, after = _facts(self.old), _facts(self.new)
        for field, fact in _ROUTINE_FACTS.items():
            old, new = (
                {info.name: value for info in run.header.routines if (value := fact(info))}
                for run in (self.old, self.new)
            )
            changed = [name for name in old if new.get(name, old[name]) != old[name]]
            for facts, values in ((before, old), (after, new)):
                facts[field] = tuple(f"{name} {values[name]}" for name in changed)
        return [Difference(k, before[k], after[k]) for k in before if before[k] != after[k]]


HASH_DIGITS_SHOWN = 12
_ROUTINE_FACTS: dict[str, Callable[[RoutineInfo], str | None]] = {
    "versions": lambda info: info.version,
    "moduli": lambda info: ", ".join(sorted({c.modulus for c in info.claims if c.modulus})),
    "plugin_compilers": lambda info: (info.build or Build()).compiler,
    "plugin_flags": lambda info: (info.build or Build()).flags,
    "plugin_hashes": lambda info: ((info.build or Build()).sha256 or "")[:HASH_DIGITS_SHOWN],
}


def _facts(run: Run) -> dict[str, object]:
    """Return the details of a run's machine, settings and build that `differences` compares."""
    header = run.header
    facts = {**msgspec.structs.asdict(header.machine), **msgspec.structs.asdict(header.settings)}
    for field in ("version", "compiler", "kernels", "kernel_revision", "profile"):
        facts[field] = getattr(header, field)
    facts["plugins"] = tuple(f"{i.name}={i.source}" for i in header.routines if i.is_plugin)
    for field in ("lang", "memory_budget", "cycles_per_second"):  # these may differ harmlessly
        del facts[field]
    return facts
