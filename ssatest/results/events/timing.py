"""The events of `ssatest run`."""

from typing import Annotated, Literal

from msgspec import Meta

from ssatest.results.events.base import (
    Count,
    Event,
    Operation,
    Record,
    Seconds,
    Size,
    Status,
)
from ssatest.results.events.routine import Fault


class Container(Record, frozen=True):
    """SSA's parameters for one product."""

    k: Annotated[int, Meta(ge=1, le=62)]
    elements: Size  # that are computed; the truncated transform skips the rest of the 2^k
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
    """What a measurement and a trial share. Times are for one call."""

    operation: Operation
    bits: Size
    algorithm: str
    status: Status
    seconds: Seconds | None = None  # the median of the samples
    cycles: Count | None = None
    checked_by: tuple[str, ...] = ()
    seconds_low: Seconds | None = None  # a 95% interval for the median
    seconds_high: Seconds | None = None
    calls: Count = 0  # in each sample
    samples: tuple[Seconds, ...] = ()
    fault: Fault | None = None


class Measurement(Timed, tag="measurement", kw_only=True, frozen=True):
    input: str
    b_bits: Size | None = None
    threads: Size = 1
    scratch_bytes: Count = 0
    chosen: str | None = None
    container: Container | None = None
    repeat: str | None = None  # the command that shows the fault again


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
