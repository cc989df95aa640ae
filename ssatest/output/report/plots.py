"""What the plots of a run show, as data. `chart` draws them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import median, quantiles
from typing import Literal, NamedTuple

from ssatest.messages import Message, figures, joined
from ssatest.output import naming
from ssatest.results import speed
from ssatest.results.findings import Findings, TimingFindings, TuningFindings
from ssatest.results.findings.tables import SeriesFindings, SizeFindings
from ssatest.results.findings.tuning import Contest, Decision
from ssatest.results.ranking import Ranked, Standing

KINDS = ("time", "relative", "sawtooth", "k", "dyadic", "speed")
# The ratio axis is cut off here, because much slower routines would squash the other curves.
RATIO_SHOWN = 6.0
K_RATIO_SHOWN = 1.6
MOST_READINGS_SHOWN = 600


class Dot(NamedTuple):
    x: float
    y: float
    tip: str = ""  # the tooltip


@dataclass(frozen=True)
class Curve:
    label: str
    dots: Sequence[Dot]
    look: int = 0  # a routine has the same number, and so the same colour, in every plot
    form: Literal["line", "trend", "rings", "specks", "crosses"] = "line"


@dataclass(frozen=True)
class Plot:
    kind: str
    title: str
    x_axis: Literal["size", "element", "moment"]
    y_axis: Literal["time", "ratio", "k"]
    curves: Sequence[Curve]
    top: float | None = None  # where the vertical axis is cut off


def _times_as_long(ratio: float) -> str:
    """Format a ratio of two times, such as "3.0×"."""
    return joined("", (figures.factor(ratio), "×"))


def _tip(entry: Ranked) -> str:
    """Return a tooltip with a time, and its ratio to the fastest time at that size."""
    is_fastest = entry.standing is Standing.FASTEST
    ratio = Message("fastest") if is_fastest else _times_as_long(entry.over_fastest)
    return joined(", ", (figures.duration(entry.time.value), ratio))


def _look(found: TimingFindings, name: str) -> int:
    """Return the number that selects a routine's colour and marker in every plot."""
    names = [info.name for info in found.run.header.routines]
    return names.index(name) if name in names else len(names)


def _time(found: TimingFindings, table: SeriesFindings) -> Plot:
    """Plot each routine's time against size.

    If a routine was switched off, so that it skipped the larger sizes, a cross marks its last size.
    """
    curves, ends = [], []
    for name in table.names:
        ranked = ((size.bits, size.ranking[name]) for size in table.sizes if name in size.ranking)
        dots = [Dot(bits, entry.time.value, _tip(entry)) for bits, entry in ranked]
        curves.append(Curve(naming.title(found.run.header, name), dots, _look(found, name)))
        ends += [dot._replace(tip="") for dot in dots[-1:] if name in table.switched_off]
    curves.append(Curve(Message("switched off"), ends, form="crosses"))
    title = Message("{series}: time against size", series=naming.table(table))
    return Plot("time", title, "size", "time", curves)


def _relative(found: TimingFindings, table: SeriesFindings) -> Plot:
    """Plot each time relative to the baseline, or to the fastest if there is no baseline."""
    baseline, header = found.baseline, found.run.header

    def dot(size: SizeFindings, name: str) -> Dot:
        entry = size.ranking[name]
        if not baseline:
            return Dot(size.bits, entry.over_fastest, _tip(entry))
        ratio = 1 if name == baseline else size.over_baseline[name].value
        tip = joined(", ", (figures.duration(entry.time.value), _times_as_long(ratio)))
        return Dot(size.bits, ratio, tip)

    sizes = [size for size in table.sizes if not baseline or baseline in size.ranking]
    curves = [
        Curve(
            naming.title(header, name),
            [dot(s, name) for s in sizes if name in s.ranking],
            _look(found, name),
        )
        for name in table.names
    ]
    title = Message(
        "{series}: time relative to {name}",
        series=naming.table(table),
        name=naming.title(header, baseline) if baseline else Message("the fastest"),
    )
    return Plot("relative", title, "size", "ratio", curves, RATIO_SHOWN)


def _sawtooth(found: Decision) -> Plot:
    """Plot the best k against size, together with every other k that was tried."""

    def dots(*standings: Standing) -> list[Dot]:
        return [
            Dot(contest.bits, k, joined(": ", (f"k = {k}", _tip(entry))))
            for contest in found.contests
            for k, entry in contest.by_k.items()
            if entry.standing in standings
        ]

    curves = [
        Curve(Message("best"), dots(Standing.FASTEST)),
        Curve(Message("not clearly slower"), dots(Standing.TIED, Standing.UNDECIDED), 1, "rings"),
        Curve(Message("slower"), dots(Standing.SLOWER), form="specks"),
    ]
    title = Message(
        "{series}: the best k against size", series=naming.operation(found.start.operation)
    )
    return Plot("sawtooth", title, "size", "k", curves)


def _against_the_winner(entries: Sequence[tuple[Contest, Ranked | None]]) -> list[Dot]:
    """Return a dot for each size: the candidate's time divided by the winner's time."""
    return [
        Dot(contest.bits, entry.over_fastest, _tip(entry)) for contest, entry in entries if entry
    ]


def _each_k(found: Decision) -> Plot:
    """Plot the time of each k, relative to the best k at each size."""
    ks = sorted({k for contest in found.contests for k in contest.by_k})
    curves = [
        Curve(f"k = {k}", _against_the_winner([(c, c.by_k.get(k)) for c in found.contests]), look)
        for look, k in enumerate(ks)
    ]
    title = Message(
        "{series}: each k relative to the best", series=naming.operation(found.start.operation)
    )
    return Plot("k", title, "size", "ratio", curves, K_RATIO_SHOWN)


def _dyadic(found: Decision) -> Plot:
    """Plot the time of each method for SSA's dyadic stage, relative to the best method."""
    curves = [
        Curve(
            naming.method(name),
            _against_the_winner([(c, c.by_algorithm.get(name)) for c in found.contests]),
            look,
        )
        for look, name in enumerate(found.algorithms)
    ]
    title = Message(
        "{series}: methods for SSA's elements, relative to the best",
        series=naming.operation(found.start.operation),
    )
    return Plot("dyadic", title, "element", "ratio", curves)


def _speed(readings: Sequence[tuple[float, float]]) -> Plot:
    """Plot how the machine's speed varied during the run, with a running median as the trend.

    A fixed piece of work (the yardstick) is timed throughout the run. `readings` holds those
    timings as (moment, seconds) pairs. The plot divides the times by their 10th percentile.
    """
    base = quantiles([seconds for _, seconds in readings], n=10, method="inclusive")[0]
    dots = [Dot(moment, seconds / base) for moment, seconds in readings]
    reach, stride = max(2, len(dots) // 100), -(-len(dots) // MOST_READINGS_SHOWN)
    trend = [
        Dot(dots[i].x, median(dot.y for dot in dots[max(0, i - reach) : i + reach + 1]))
        for i in range(0, len(dots), stride)
    ]
    curves = [
        Curve(Message("reading"), dots[::stride], form="specks"),
        Curve(Message("running median"), trend, form="trend"),
    ]
    title = Message("The machine's speed: the time of a fixed piece of work")
    return Plot("speed", title, "moment", "ratio", curves, 1.5 * max(dot.y for dot in trend))


def of(found: Findings) -> Iterator[Plot]:
    """Yield the plots of a run, the main one first."""
    if isinstance(found, TimingFindings):
        for own in found.operations:
            for table in sorted(own.tables, key=lambda table: table is not own.main):
                timed = {name for size in table.sizes for name in size.ranking}
                yield from [_time(found, table)] if timed else ()
                if len(timed) > 1 and found.baseline in (None, *timed):
                    yield _relative(found, table)
    elif isinstance(found, TuningFindings):
        for tuned in found.operations:
            by_stage = {d.start.stage: d for d in tuned.decisions if d.contests}
            if "k" in by_stage:
                yield from (_sawtooth(by_stage["k"]), _each_k(by_stage["k"]))
            if "dyadic" in by_stage:
                yield _dyadic(by_stage["dyadic"])
    if len(readings := speed.readings(found.run.timings)) >= speed.LEAST_READINGS:
        yield _speed(readings)
