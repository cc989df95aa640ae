"""The events of `ssatest run`."""

from typing import Annotated, Literal

from msgspec import Meta, structs

from ssatest.results.events.base import (
    Count,
    Event,
    FaultStatus,
    Operation,
    Record,
    Seconds,
    Size,
)
from ssatest.results.events.routine import Fault

Moment = Annotated[float, Meta(ge=0, le=1e15)]
Ratio = Annotated[float, Meta(ge=1e-100, le=1e100)]
Ticks = Annotated[float, Meta(ge=0, le=1e30)]
GateVerdict = Literal["within", "slower", "undecided"]


class StoredContainer(Record, frozen=True):
    """SSA's parameters for one product."""

    k: Annotated[int, Meta(ge=1, le=62)]
    # How many of the 2^k elements are computed; the truncated transform skips the rest.
    elements: Size
    element_bits: Size
    content_bits: Size
    efficiency: float
    dyadic: str
    dyadic_k: int | None = None


class SizeStarted(Event, tag="size_started", frozen=True):
    operation: Operation
    input: str
    bits: Size
    b_bits: Size | None = None


class Timed(Event, kw_only=True, frozen=True):
    """A timing whose results were all correct. Times are for one call."""

    operation: Operation
    bits: Size
    algorithm: str
    status: Literal["ok"] = "ok"
    seconds: Seconds  # the median of the samples
    cycles: Count | Ticks | None = None  # the same time, in ticks of the counter
    checked_by: tuple[str, ...] = ()
    seconds_low: Seconds | None = None  # a 95% interval for the median
    seconds_high: Seconds | None = None
    calls: Count = 0  # the number of calls in each sample
    samples: tuple[Seconds, ...] = ()
    rounds: tuple[Count, ...] = ()  # for each sample, the number of the sweep that took it
    moments: tuple[Moment, ...] = ()  # for each sample, the seconds since the run began
    yardsticks: tuple[Seconds, ...] = ()  # for each sample, the yardstick's time around that moment
    # The next three fields are set only if `samples` were corrected for the machine's speed (see
    # speed.py). `measured` holds the uncorrected samples.
    measured: tuple[Seconds, ...] = ()
    adjusted_to: Seconds | None = None  # the yardstick's time at the target speed
    # Each sample was multiplied by (adjusted_to / its yardstick time) ** sensitivity.
    sensitivity: float | None = None
    # The time of a slow first call, which is left out of all the statistics.
    cold_seconds: Seconds | None = None


class Failed(Event, kw_only=True, frozen=True):
    """A routine went wrong while it was being timed, and so it has no time.

    In the file it has the `type` of the timing that it replaces, and a `status` other than "ok".
    """

    operation: Operation
    bits: Size
    algorithm: str
    status: FaultStatus
    checked_by: tuple[str, ...] = ()
    fault: Fault


class Measurement(Timed, tag="measurement", kw_only=True, frozen=True):
    input: str
    b_bits: Size | None = None
    threads: Size = 1
    scratch_bytes: Count = 0
    # The time to convert to and from a library's own number type. It is not part of `seconds`.
    conversion_seconds: Seconds | None = None
    chosen: str | None = None  # the algorithm that `auto` picked
    container: StoredContainer | None = None


class FailedMeasurement(Failed, tag="measurement", kw_only=True, frozen=True):
    input: str
    b_bits: Size | None = None
    repeat: str | None = None  # the command that shows the fault again


class SizeChecked(Event, tag="size_checked", frozen=True):
    """The first sample of some routines at one size. Their results were correct."""

    operation: Operation
    input: str
    bits: Size
    seconds: dict[str, Seconds]
    reference: str | None = None  # the routine that the others were compared with


class PassStarted(Event, tag="pass_started", frozen=True):
    """Another pass over the sizes begins. It is an extra pass if `number` exceeds `planned`."""

    number: Count
    planned: Count


class Sampled(Event, tag="sampled", frozen=True):
    """The samples of one visit to a size.

    When a run ends, these samples are merged into `measurement` events, which replace them.
    """

    sweep: Count  # 0 is the first pass
    cells: tuple[Measurement, ...]
    peak_bytes: Count | None = None
    predicted_bytes: Count | None = None


class SizeDone(Event, tag="size_done", frozen=True):
    operation: Operation
    input: str
    bits: Size
    reference: str | None = None
    peak_bytes: Count | None = None
    predicted_bytes: Count | None = None


class SwitchedOff(Event, tag="switched_off", frozen=True):
    operation: Operation
    input: str | None  # None for every input
    bits: Size
    algorithm: str
    reason: Literal["cutoff", "memory", "wrong", "crashed", "timeout"]
    predicted_seconds: Seconds | None = None
    # The prediction is for the routine's untimed conversions of its numbers, not for its call.
    converting: bool = False


class Suspended(Event, tag="suspended", frozen=True):
    """A routine is switched off provisionally.

    If it is not switched on again, a `switched_off` event follows.
    """

    operation: Operation
    input: str
    bits: Size
    algorithm: str
    reason: Literal["cutoff", "memory"]
    predicted_seconds: Seconds | None = None
    converting: bool = False

    def confirmed(self) -> SwitchedOff:
        """Return the `switched_off` event that makes this suspension final."""
        return SwitchedOff(*structs.astuple(self))


class LongCall(Event, tag="long_call", frozen=True):
    """A call that is predicted to take minutes is about to start."""

    operation: Operation
    input: str
    bits: Size
    algorithm: str
    predicted_seconds: Seconds


class Remembers(Event, tag="remembers", frozen=True):
    """A routine seems to cache its results, because it is faster on repeated operands.

    The routine's samples so far are discarded.
    """

    algorithm: str
    bits: Size
    ratio: Ratio  # the time on new operands divided by the time on repeated operands


class Slowdown(Record, frozen=True):
    first_bits: Size
    last_bits: Size
    ratio: Ratio | None  # None where the routine was switched off


class Gate(Event, tag="gate", frozen=True):
    """The verdict of `--fail-slower` on a plug-in.

    `ratio` is the plug-in's time divided by the baseline's, averaged over the sizes.
    """

    operation: Operation
    input: str
    algorithm: str
    baseline: str
    verdict: GateVerdict
    ratio: Ratio | None = None
    low: Ratio | None = None
    high: Ratio | None = None
    slowdowns: tuple[Slowdown, ...] = ()

    @property
    def compared_nothing(self) -> bool:
        """Whether the plug-in has neither a ratio to the baseline nor a slowdown to report."""
        return self.ratio is None and not self.slowdowns
