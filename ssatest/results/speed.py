"""Correcting times for changes in the machine's speed, as measured by the yardstick.

The yardstick is a fixed piece of work that is timed beside the samples. Each such time is a
*reading*.

If a machine spends about half its time at each of two speeds, chance decides which speed a timing's
median reflects. So every sample is scaled to the run's usual speed before the median is taken.

A routine has *sensitivity* s if its time is proportional to the yardstick's time to the power s.
The sensitivity is fitted to the routine's own samples. Scalar code slows down as much as the
yardstick (s = 1), and vector code less. Code that waits for memory or for a clock does not slow
down at all (s = 0).
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from math import log
from statistics import geometric_mean, median, quantiles
from typing import TypeVar

from msgspec.structs import replace

from ssatest.results.events import Timed

T = TypeVar("T", bound=Timed)

STEADY = 1.1  # Up to this `swing`, the machine counts as steady and no sample is adjusted.
LEAST_READINGS = 10

# The sensitivities to try. With sensitivity s, a routine's time is proportional to the yardstick's
# time to the power s.
SENSITIVITIES = [tenths / 10 for tenths in range(13)]
# A sensitivity is fitted to the sizes within a factor of the cell's size. These factors are tried
# in turn.
NEAR = (2.1, 4.2, 8.4)
LEAST_FITTED = 20  # the fewest samples that a fit needs
LEAST_GAIN = 0.9  # a fit is used only if it leaves less than this fraction of the scatter


def readings(timings: Iterable[Timed]) -> list[tuple[float, float]]:
    """Return each reading as (seconds into the run, the yardstick's time), earliest first."""
    return sorted({pair for t in timings for pair in zip(t.moments, t.yardsticks, strict=False)})


def swing(timings: Iterable[Timed]) -> float | None:
    """Return how much the machine's speed varied, or None if there are too few readings.

    The result is the 90th percentile of the yardstick's times divided by the 10th.
    """
    times = [seconds for _, seconds in readings(timings)]
    if len(times) < LEAST_READINGS:
        return None
    deciles = quantiles(times, n=10, method="inclusive")
    return deciles[-1] / deciles[0]


def usual(times: Iterable[float]) -> float:
    """Return the geometric mean of the middle half of the times.

    Unlike the median, this mean does not jump when the machine alternates between two speeds.

    >>> round(usual([1, 1, 1, 1, 4, 4, 4, 900]))
    2
    """
    ordered = sorted(times)
    return geometric_mean(ordered[len(ordered) // 4 : len(ordered) - len(ordered) // 4])


def level(timed: Timed) -> float | None:
    """Return the yardstick time that goes with a timing, as a measure of the machine's speed.

    If the timing's samples were scaled, this is the yardstick time that they were scaled to.
    Otherwise it is the `usual` value of the timing's own readings. Return None if the timing has no
    yardstick readings.
    """
    return timed.adjusted_to or (usual(timed.yardsticks) if timed.yardsticks else None)


def _scatters(timed: Timed) -> list[float]:
    """Return how widely a timing's samples scatter when adjusted with each of SENSITIVITIES.

    The scatter is the sum of the samples' distances from their median, on a log scale.
    """
    logs = [(log(t), log(y)) for t, y in zip(timed.samples, timed.yardsticks, strict=True)]
    adjusted = ([t - power * y for t, y in logs] for power in SENSITIVITIES)
    return [sum(abs(x - middle) for x in xs) for xs in adjusted for middle in [median(xs)]]


def _scatters_near(timed: Timed, curve: Sequence[tuple[Timed, list[float]]]) -> list[list[float]]:
    """Return the `_scatters` of each timing in `curve` whose size is near the size of `timed`.

    `curve` pairs each timing of one routine with its `_scatters`. A slow call gets few samples, so
    the range of sizes is widened until it holds enough samples to fit a sensitivity. Return [] if
    even the widest range has too few.
    """
    for factor in NEAR:
        near = [(t, own) for t, own in curve if timed.bits / factor < t.bits < timed.bits * factor]
        if sum(len(t.samples) for t, _ in near) >= LEAST_FITTED:
            return [own for _, own in near]
    return []


def _adjusted(timed: T, sensitivity: float, yardstick: float) -> T:
    """Scale a timing's samples to the speed at which the yardstick takes `yardstick` seconds."""
    pairs = zip(timed.samples, timed.yardsticks, strict=True)
    samples = tuple(float(f"{t * (yardstick / y) ** sensitivity:.6g}") for t, y in pairs)
    return replace(
        timed,
        seconds=median(samples),
        samples=samples,
        measured=timed.samples,
        sensitivity=sensitivity,
        adjusted_to=yardstick,
    )


def at_one_speed(timings: Sequence[T]) -> list[T]:
    """Return the timings with their samples scaled to the machine's usual speed.

    Nothing is scaled if the speed was steady. A timing is also left as it is if no sensitivity can
    be fitted for it.
    """
    if (swing(timings) or 1) <= STEADY:
        return list(timings)
    yardstick = float(f"{usual(seconds for _, seconds in readings(timings)):.4g}")
    curves: dict[tuple[str, str], list[tuple[T, list[float]]]] = defaultdict(list)
    for timed in (t for t in timings if t.samples and len(t.samples) == len(t.yardsticks)):
        curves[timed.operation, timed.algorithm].append((timed, _scatters(timed)))

    found: dict[int, T] = {}
    for curve in curves.values():
        for timed, _ in curve:
            near = _scatters_near(timed, curve)
            totals = [sum(column) for column in zip(*near, strict=True)]
            if near and min(totals) < LEAST_GAIN * totals[0]:
                sensitivity = SENSITIVITIES[totals.index(min(totals))]
                found[id(timed)] = _adjusted(timed, sensitivity, yardstick)
    return [found.get(id(timed), timed) for timed in timings]
