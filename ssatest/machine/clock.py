"""Measuring how fast the processor's time-stamp counter runs.

The whole package uses time.perf_counter as its clock. That clock is monotonic, and the same in
every process. Unlike time.monotonic, it does not advance in steps of 16 ms on Windows.
"""

import time
from collections.abc import Callable

CALIBRATION_SECONDS = 0.05


def _reading(ticks: Callable[[], int]) -> tuple[int, int]:
    """Return the clock's nanoseconds and the counter's value at the same moment.

    Read the clock, then the counter (by calling `ticks`), then the clock again. Do this several
    times, and use the try in which the two clock readings are closest together.
    """
    tries = [(time.perf_counter_ns(), ticks(), time.perf_counter_ns()) for _ in range(9)]
    before, count, after = min(tries, key=lambda attempt: attempt[2] - attempt[0])
    return (before + after) // 2, count


def cycles_per_second(ticks: Callable[[], int]) -> int | None:
    """Return the counter's ticks per second, or None if the counter does not advance."""
    start, first = _reading(ticks)
    time.sleep(CALIBRATION_SECONDS)
    end, last = _reading(ticks)
    return round((last - first) * 1e9 / (end - start)) or None
