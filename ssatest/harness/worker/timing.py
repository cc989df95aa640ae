"""Timing several routines on one product, in turn, round by round."""

import ctypes
from collections.abc import Sequence
from dataclasses import dataclass, field
from math import ceil
from statistics import median
from typing import Protocol, TypedDict

from ssatest.harness.worker.call_status import CallStatus
from ssatest.harness.worker.checked_product import CheckedProduct, Operands
from ssatest.machine import memory
from ssatest.results import noise
from ssatest.routines.protocol import Routine

BATCH_SECONDS = 1e-3  # short calls are repeated to fill this

# A short batch follows an untimed one. That warms the caches, and lets the clock recover from
# whatever ran before: on some processors wide vectors lower it for most of a millisecond.
WARMED_BELOW_SECONDS = 3e-3
COLD_ENOUGH_SECONDS = 0.2  # in a call this long, being the first makes no difference
ONCE_ABOVE_SECONDS = 10.0


@dataclass(frozen=True)
class Effort:
    """Each routine gets about `seconds` of samples, but from `least` to `most` of them."""

    seconds: float = 0.15
    least: int = 3
    most: int = 21
    alike: bool = False  # all get the same number, so that every sample has its pair

    def rounds(self, call: float) -> int:
        if call > ONCE_ABOVE_SECONDS:
            return 1
        return max(self.least, min(self.most, int(self.seconds / call)))

    def duration(self, call: float) -> float:
        """Predict the time that measuring takes, for a routine that takes this long."""
        batch = max(call, BATCH_SECONDS) * (2 if call < WARMED_BELOW_SECONDS else 1)
        return batch * (self.rounds(call) + (call < COLD_ENOUGH_SECONDS))


SINGLE_SAMPLE = Effort(0, 1, 1)


class Seeded(Operands, Protocol):
    @property
    def seed(self) -> int: ...


class TimeFields(TypedDict):
    seconds: float
    seconds_low: float
    seconds_high: float
    cycles: int | None
    calls: int
    samples: tuple[float, ...]


@dataclass
class Samples:
    calls: int = 1
    seconds: list[float] = field(default_factory=list)  # for one call
    ticks: list[float] = field(default_factory=list)

    def add(self, nanoseconds: int, ticks: int) -> None:
        self.seconds.append(max(nanoseconds, 1) / self.calls / 1e9)
        self.ticks.append(ticks / self.calls)

    def fields(self, parts: int = 1) -> TimeFields:
        """Return the fields of an event, for one of `parts` equal parts of a call."""
        samples = tuple(seconds / parts for seconds in self.seconds)
        middle = noise.median_of(samples)
        return TimeFields(
            seconds=middle.value,
            seconds_low=middle.low,
            seconds_high=middle.high,
            cycles=round(median(self.ticks) / parts) if any(self.ticks) else None,
            calls=self.calls,
            samples=samples,
        )


def checked_by(index: int, names: Sequence[str]) -> tuple[str, ...]:
    """Each result equals the first routine's; and so that one equals the second's."""
    return (*(names[1:2] if index == 0 else names[:1]), "residue")


def _calibrate(product: CheckedProduct, index: int, timeout: float) -> tuple[Samples, float]:
    """Return empty samples with their batch size, and the time of a call. A long call is kept."""
    samples = Samples()
    samples.add(*product.call(index, 1, timeout))
    if (call := samples.seconds[0]) >= COLD_ENOUGH_SECONDS:
        return samples, call
    calls = 1
    for _ in range(3):  # the first call is cold, and a short batch is mostly the clock
        if call >= BATCH_SECONDS:
            break
        call = max(product.call(index, calls, timeout)[0], 1) / calls / 1e9
        calls = ceil(BATCH_SECONDS / call)
    return Samples(calls), call


def measure(
    status: CallStatus,
    case: Seeded,
    routines: Sequence[Routine],
    timeouts: Sequence[float],
    effort: Effort,
) -> tuple[list[Samples], int | None]:
    """Return each routine's samples, and this process's peak memory. Raises RoutineFailed."""
    if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):
        trim(0)  # what the size before left on the heap
    memory.reset_peak()
    product = CheckedProduct(status, case, routines, case.seed)
    calibrated = [_calibrate(product, index, timeout) for index, timeout in enumerate(timeouts)]
    slowest = max(call for _, call in calibrated)
    wanted = [effort.rounds(slowest if effort.alike else call) for _, call in calibrated]

    for number in range(1, max(wanted) + 1):
        for index, (samples, call) in enumerate(calibrated):
            if len(samples.seconds) * max(wanted) < number * wanted[index]:  # fewer: spread out
                if call < WARMED_BELOW_SECONDS:
                    product.call(index, samples.calls, timeouts[index])
                samples.add(*product.call(index, samples.calls, timeouts[index]))
    return [samples for samples, _ in calibrated], memory.peak()
