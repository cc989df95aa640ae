"""Spreading each cell's samples over a run. A cell is one routine at one size.

A shared machine changes its speed, for periods from milliseconds to many seconds. Samples that are
taken together all see the same speed. So a run makes many sweeps (passes) over all the sizes, and
takes at most one sample of a cell in each sweep. Every size then sees the same mixture of speeds.
"""

import time
from collections.abc import Generator, Sequence
from dataclasses import dataclass
from random import Random
from typing import TypedDict, TypeVar

from ssatest.harness.handle import Executor
from ssatest.harness.worker import timing
from ssatest.harness.worker.inputs import TimedOperands
from ssatest.harness.worker.timing import Request, Sample, SamplesTaken
from ssatest.results.events import Event, Paused

T = TypeVar("T")

TRIES_THROUGH_PAUSES = 5


def clock() -> float:
    """Return the time in seconds, from a monotonic clock."""
    return time.perf_counter()


@dataclass(frozen=True)
class Sampling:
    """The plan for how many samples a cell gets, and in which sweeps.

    The field `seconds` is a cell's time budget: the cell gets one sample for each call that fits in
    the budget. The field `least` is the minimum number of samples. A cell never gets more than one
    sample per sweep.

    In the methods, the parameter `call` is the time of one call of the routine, in seconds.
    """

    seconds: float
    least: int
    sweeps: int  # the number of sweeps after the first pass; a power of two

    def rounds(self, call: float) -> int:
        """Return how many samples a cell gets in all. A very slow cell gets only one."""
        if call > timing.ONCE_ABOVE_SECONDS:
            return 1
        return min(self.sweeps + 1, max(self.least, int(self.seconds / call)))

    def is_in_every_sweep(self, call: float) -> bool:
        """Tell whether a cell whose call takes `call` seconds gets a sample in every sweep."""
        return self.rounds(call) > self.sweeps

    def takes_part(self, sweep: int, call: float, stagger: int) -> bool:
        """Tell whether a cell gets a sample in this sweep. The plan repeats after the last sweep.

        A cell's sweeps are picked in bit-reversed order, which spreads its samples evenly over the
        run. Whenever a slow routine is sampled at a size, every faster routine is sampled too, so
        their samples can be paired. `stagger` is added to the sweep's number, so that different
        sizes use different sweeps.

        >>> [sweep for sweep in range(1, 9) if Sampling(5, 3, 8).takes_part(sweep, 1, 0)]
        [2, 4, 6, 8]
        """
        place = f"{(sweep + stagger) % self.sweeps:0{self.sweeps.bit_length() - 1}b}"
        return int(place[::-1], 2) < self.rounds(call) - 1

    def planned(self, sweep: int, call: float, stagger: int) -> int:
        """Return the number of samples that a cell should have after a sweep."""
        if self.is_in_every_sweep(call):
            return 1 + min(sweep, self.sweeps)
        sweeps = range(1, min(sweep, self.sweeps) + 1)
        return 1 + sum(self.takes_part(earlier, call, stagger) for earlier in sweeps)


def in_order(sizes: Sequence[T], sweep: int) -> list[T]:
    """Return the sizes in the order in which a sweep visits them.

    The list is rotated by a random amount, and reversed in odd sweeps. A fixed order could coincide
    with a periodic load on the machine.
    """
    start = Random(sweep).randrange(len(sizes) or 1)
    return [*sizes[start:], *sizes[:start]][:: -1 if sweep % 2 else 1]


def visit(
    executor: Executor, case: TimedOperands, requests: Sequence[Request], sweep: int, *, tidy: bool
) -> Generator[Event, None, SamplesTaken]:
    """Take one sample of each routine at one size, and return the samples.

    Meanwhile, yield the worker's notices, such as a Paused event. If the worker was paused, take
    the samples again, up to TRIES_THROUGH_PAUSES tries in all. If `tidy` is true, also measure the
    peak memory.
    """
    for _ in range(TRIES_THROUGH_PAUSES):
        result = executor.run(timing.visit, case, requests, sweep, tidy)
        yield from (notices := executor.take_notices())
        if not any(isinstance(notice, Paused) for notice in notices):
            break
    return result


class SampleFields(TypedDict):
    seconds: float
    calls: int
    samples: tuple[float, ...]
    rounds: tuple[int, ...]
    moments: tuple[float, ...]
    yardsticks: tuple[float, ...]


def fields(sample: Sample, sweep: int, moment: float, parts: int = 1) -> SampleFields:
    """Return a sample as the fields of an event.

    The sample's time is divided by the number `parts`. `tune-k` passes the number of SSA elements,
    to get the time for one element.
    """
    seconds = float(f"{sample.seconds / parts:.6g}")
    return SampleFields(
        seconds=seconds,
        calls=sample.calls,
        samples=(seconds,),
        rounds=(sweep,),
        moments=(round(moment, 3),),
        yardsticks=(float(f"{sample.yardstick:.4g}"),),
    )


def checked_by(index: int, names: Sequence[str]) -> tuple[str, ...]:
    """Return the names of the checks on the result of the routine `names[index]`.

    The first routine is compared with the second, if there is a second. Every other routine is
    compared with the first. The last name is always "residue", for the residue check.
    """
    return (*(names[1:2] if index == 0 else names[:1]), "residue")
