"""Turning the samples of one routine at one size into a timing."""

from collections.abc import Sequence
from statistics import median
from typing import TypeVar

from msgspec.structs import replace

from ssatest.results import noise
from ssatest.results.events import Timed
from ssatest.results.noise import Estimate

T = TypeVar("T", bound=Timed)

# A first call is cold if it takes over COLD_FACTOR times as long as later calls, and also over
# COLD_SECONDS longer. A smaller delay could come from the scheduler of a busy machine.
COLD_FACTOR, COLD_SECONDS = 3, 0.02
# A cycle counter with fewer ticks per second than this may tick less than once in a short call.
# Apple's counter is an example.
FAST_COUNTER = 500e6
SHORTEST, LONGEST = 1e-15, 1e15  # the range of seconds that a results file can hold


def is_cold(seconds: float, usual: float) -> bool:
    """Tell whether a call took so much longer than the usual time that it counts as a warm-up."""
    return seconds > max(COLD_FACTOR * usual, usual + COLD_SECONDS)


def of(timed: Timed) -> list[float]:
    """Return a timing's samples.

    If someone has edited `timed.seconds` in the results file, the samples are scaled to match it.
    """
    if not timed.samples:
        return [timed.seconds]
    scale = timed.seconds / median(timed.samples)
    return [scale * sample for sample in timed.samples]


def time_of(timed: Timed) -> Estimate:
    """Return a timing's median with its 95% interval."""
    return noise.estimate(of(timed))._replace(value=timed.seconds)


def cycles(seconds: float, cycles_per_second: int | None) -> float | None:
    """Convert a time to ticks of the cycle counter.

    The result is normally a whole number. A short call may take only a fraction of a tick on a slow
    counter, such as Apple's 24 MHz. Below 100 such ticks, the result has three significant digits.

    >>> cycles(13.8e-9, 2_445_000_000), cycles(5.08e-9, 24_000_000), cycles(1e-3, 24_000_000)
    (34, 0.122, 24000)
    """
    if not cycles_per_second:
        return None
    ticks = seconds * cycles_per_second
    is_few = ticks < 100 and cycles_per_second < FAST_COUNTER
    return float(f"{ticks:.3g}") if is_few else round(ticks)


def completed(timed: T, cycles_per_second: int | None) -> T:
    """Return a copy of a timing, with its 95% interval and its cycles filled in."""
    _, low, high = time_of(timed)
    return replace(
        timed,
        seconds_low=max(low, SHORTEST),
        seconds_high=min(high, LONGEST),
        cycles=cycles(timed.seconds, cycles_per_second),
    )


def combined(parts: Sequence[T]) -> T:
    """Merge several timings of one routine at one size into one timing with all their samples.

    The descriptive fields come from the first timing. Leading samples that are far slower than the
    median count as warm-up, and are left out.
    """
    kept, middle = list(parts), median(part.seconds for part in parts)
    cold = [part.cold_seconds for part in parts if part.cold_seconds]
    while is_cold(kept[0].seconds, middle):
        cold.append(kept.pop(0).seconds)
    return replace(
        parts[0],
        seconds=median(part.seconds for part in kept),
        calls=kept[-1].calls,
        checked_by=max((part.checked_by for part in parts), key=len),
        cold_seconds=max(cold, default=None),
        **{
            field: tuple(value for part in kept for value in getattr(part, field))
            for field in ("samples", "rounds", "moments", "yardsticks")
        },
    )
