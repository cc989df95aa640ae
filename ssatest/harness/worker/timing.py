"""One visit to a size: each routine in turn is timed on the same operands, giving one sample.

A short call is timed in a *batch*: many calls in a row, which together take about a millisecond.
Between the samples we time the yardstick, a fixed piece of work that shows the machine's speed.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import ceil
from typing import NamedTuple

from ssatest.engine.lengths import Lengths
from ssatest.harness.worker import yardstick
from ssatest.harness.worker.call_status import CallStatus
from ssatest.harness.worker.inputs import TimedOperands
from ssatest.harness.worker.timed_product import TimedProduct
from ssatest.machine.system import memory
from ssatest.results.samples import is_cold
from ssatest.routines.routine import Routine

BATCH_SECONDS = 1e-3  # a short call is repeated in a batch that takes this long

# If a call is shorter than this, a warm-up batch runs before the timed batch. The warm-up fills the
# caches. It also lets the clock speed recover: on some processors, wide vector instructions lower
# the clock speed for most of a millisecond.
WARMED_BELOW_SECONDS = 3e-3
# A batch that takes over INTERRUPTED_FACTOR times as long as its warm-up counts as interrupted. It
# is then repeated, at most REPEATS times.
INTERRUPTED_FACTOR, REPEATS = 1.03, 2
LONG_SECONDS = 0.2  # in a call this long, cold caches make no difference
ONCE_ABOVE_SECONDS = 10.0
READ_AFTER_SECONDS = 0.01  # the yardstick is timed again after this much time in calls

# A routine is taken to cache its results if new operands are REMEMBERED_FACTOR times slower than
# repeated operands, and also REMEMBERED_SECONDS slower. Both must hold in REMEMBERED_TRIES tries.
REMEMBERED_FACTOR, REMEMBERED_SECONDS, REMEMBERED_TRIES = 3, 2e-6, 5


@dataclass(frozen=True)
class Request:
    routine: Routine
    timeout: float
    expected: float = 0  # the seconds per call, predicted from smaller sizes; 0 if unknown
    remembers: bool = False  # the routine caches its results, so every call needs new operands


@dataclass(frozen=True)
class Sample:
    """One sample of one routine. Its figures are for a single call."""

    seconds: float
    calls: int = 1
    yardstick: float = 0
    conversion_seconds: float | None = None  # the time of the untimed load and store
    cold_seconds: float | None = None  # the time of a slow first call that was discarded
    # If set, the routine caches its results and the sample is invalid. The value is the time on new
    # operands divided by the time on repeated operands.
    remembered: float | None = None


class SamplesTaken(NamedTuple):
    samples: list[Sample]
    peak_bytes: int | None


@dataclass
class _Known:
    """What this process has learnt of a routine at a size."""

    seconds: float
    starts_cold: bool


_known: dict[tuple[Routine, TimedOperands], _Known] = {}
_variants_used = Counter[Lengths]()


def duration(call: float) -> float:
    """Predict the seconds that one sample takes, if a single call takes `call` seconds."""
    return max(call, BATCH_SECONDS) * (2 if call < WARMED_BELOW_SECONDS else 1)


@dataclass(frozen=True)
class _Sampler:
    """Takes one routine's sample."""

    product: TimedProduct
    case: TimedOperands
    index: int
    request: Request

    def call(self, calls: int = 1) -> Sample:
        """Time `calls` calls of the routine in a row, and return the time per call as a sample."""
        nanoseconds = self.product.call(self.index, calls, self.request.timeout)
        return Sample(
            max(nanoseconds, 1) / calls / 1e9,
            calls,
            conversion_seconds=self.product.conversion_seconds(self.index),
        )

    def call_on_new_operands(self) -> tuple[Sample, TimedOperands]:
        _variants_used[self.case.lengths] += 1
        variant = self.case.variant(_variants_used[self.case.lengths])
        self.product.write(variant)
        return self.call(), variant

    def sample(self) -> Sample:
        """Take one sample, with a warm-up where that is needed.

        A routine that caches its results gets new operands for each call.
        """
        if self.request.remembers:
            sample = self.call_on_new_operands()[0]
            if sample.seconds < LONG_SECONDS:  # that was the warm-up
                sample = self.call_on_new_operands()[0]
            self.product.write(self.case)
            return sample
        known = _known.get((self.request.routine, self.case))
        return self.first_sample() if known is None else self.batch(known)

    def batch(self, known: _Known) -> Sample:
        """Warm the routine up if needed, and time one batch. A slow routine's batch is one call.

        Save the time per call in `known`, where it sets the size of the next batch. A plug-in may
        keep its precomputed tables for only the latest size, so a plug-in is warmed up again at
        each visit, unless its call takes LONG_SECONDS or more.
        """
        if known.seconds < WARMED_BELOW_SECONDS:
            sample = self.short_batch(ceil(BATCH_SECONDS / known.seconds))
        else:
            if known.starts_cold or (
                self.request.routine.may_keep_state and known.seconds < LONG_SECONDS
            ):
                self.call()
            sample = self.call()
        known.seconds = sample.seconds
        return sample

    def short_batch(self, calls: int) -> Sample:
        """Run a warm-up batch of `calls` calls, and then time a batch of the same size.

        If the timed batch is slower than the warm-up by over INTERRUPTED_FACTOR, assume that it was
        interrupted, and time it again. The yardstick cannot reveal an interruption, because the
        yardstick does not run during the batch.
        """
        warm_up = self.call(calls)
        for _ in range(1 + REPEATS):
            sample = self.call(calls)
            if sample.seconds <= INTERRUPTED_FACTOR * warm_up.seconds:
                break
        return sample

    def first_sample(self) -> Sample:
        """Take a routine's first sample on these operands.

        Warm the routine up until its time stops falling, and find how many calls fill a batch. If
        the routine may keep state, and is fast or had a slow first call, also test whether it
        caches its results.
        """
        first = last = self.call()
        for _ in range(0 if self.counts_as_warm(first.seconds) else 8):
            before, last = last, self.call()
            if last.seconds > 0.7 * before.seconds:
                break
        cold = self.request.routine.may_start_cold and is_cold(first.seconds, last.seconds)
        known = _known[self.request.routine, self.case] = _Known(last.seconds, cold)
        if last.seconds < WARMED_BELOW_SECONDS:
            # The time of one short call is mostly the clock's overhead, so each batch sets the size
            # of the next.
            known.seconds = self.call(ceil(BATCH_SECONDS / known.seconds)).seconds
            last = self.batch(known)
        suspect = self.request.routine.may_keep_state and (cold or last.seconds < LONG_SECONDS / 10)
        return replace(
            last,
            cold_seconds=first.seconds if cold else None,
            remembered=self.remembered() if suspect else None,
        )

    def counts_as_warm(self, first: float) -> bool:
        """Tell whether the routine's first call can serve as a sample, without a warm-up.

        `first` is that call's time in seconds. The call must be long enough that cold caches do not
        matter. If the routine may do set-up work in its first call, the time must also be at most
        twice the time predicted from smaller sizes.
        """
        if not self.request.routine.may_start_cold:
            return first >= LONG_SECONDS
        least = ONCE_ABOVE_SECONDS if self.request.routine.may_keep_state else LONG_SECONDS
        return least <= first <= 2 * self.request.expected

    def remembered(self) -> float | None:
        """Test whether the routine caches its results. Return None if it does not seem to.

        Several times over, compare a call on new operands with a call that repeats those operands.
        If the new operands are much slower every time, return the smallest ratio of the two times.
        """
        ratios = []
        for _ in range(REMEMBERED_TRIES):
            new, variant = self.call_on_new_operands()
            self.call()
            self.product.write(variant)  # so that both calls come right after a write
            seen = self.call().seconds
            if new.seconds < max(REMEMBERED_FACTOR * seen, seen + REMEMBERED_SECONDS):
                break
            ratios.append(new.seconds / seen)
        self.product.write(self.case)
        return min(ratios) if len(ratios) == REMEMBERED_TRIES else None


def visit(
    status: CallStatus, case: TimedOperands, requests: Sequence[Request], turn: int, tidy: bool
) -> SamplesTaken:
    """Return a sample for each request. Raises RoutineFailed.

    The routines run in order, starting at index `turn` and wrapping around. If `tidy` is true,
    first release the free heap memory left over from other sizes, and measure this visit's peak
    memory. A sample's yardstick time is the mean of the readings before and after the sample.
    """
    if tidy:
        memory.reset_peak()
    product = TimedProduct(status, case, [request.routine for request in requests])
    order = [(turn + step) % len(requests) for step in range(len(requests))]
    samples: dict[int, Sample] = {}
    before, unread, spent = yardstick.read(), [], 0.0
    for index in order:
        samples[index] = _Sampler(product, case, index, requests[index]).sample()
        unread.append(index)
        spent += duration(samples[index].seconds)
        if spent >= READ_AFTER_SECONDS or index == order[-1]:
            after = yardstick.read()
            samples |= {i: replace(samples[i], yardstick=(before + after) / 2) for i in unread}
            before, unread, spent = after, [], 0.0
    return SamplesTaken([samples[i] for i in range(len(requests))], memory.peak() if tidy else None)
