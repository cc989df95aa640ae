"""The events of `ssatest tune-k`."""

from typing import Annotated

from msgspec import Meta

from ssatest.results.events.base import (
    Event,
    Operation,
    Seconds,
    Size,
)
from ssatest.results.events.timing import Failed, Ratio, StoredContainer, Timed

K = Annotated[int, Meta(ge=0, le=62)]


class StageStarted(Event, tag="stage_started", frozen=True):
    stage: str
    operation: Operation
    subject: str | None = None  # which threshold


class Trial(Timed, tag="trial", kw_only=True, frozen=True):
    """The timing of one candidate at one size.

    If `stage` is "dyadic", the size is that of one element, and the times are per element.
    """

    stage: str
    k: K | None = None
    subject: str | None = None
    container: StoredContainer | None = None


class FailedTrial(Failed, tag="trial", kw_only=True, frozen=True):
    stage: str
    k: K | None = None
    subject: str | None = None
    container: StoredContainer | None = None


class FirstPass(Event, tag="first_pass", frozen=True):
    """The candidates' first times at one size.

    The final timings follow as `trial` events, when this stage of `tune-k` has made all its passes.
    """

    stage: str
    operation: Operation
    bits: Size
    seconds: dict[str, Seconds]


class Winner(Event, tag="winner", frozen=True):
    """The winning candidate at one size. This event follows the trials at that size."""

    stage: str
    operation: Operation
    bits: Size
    algorithm: str
    k: K | None = None
    margin: float | None = None  # how much slower the runner-up was: 0.05 is 5%
    tied: tuple[str, ...] = ()  # the candidates that could not be told apart from the winner


class Threshold(Event, tag="threshold", frozen=True):
    operation: Operation
    subject: str
    algorithm: str
    bits: Size
    before: Size | None = None  # the threshold's value before this tuning run


class Choices(Event, tag="choices", frozen=True):
    """The old and the new choice at each size, after a stage of `tune-k` has changed the tuning."""

    operation: Operation
    picks: dict[Size, tuple[str, str]]


class Gain(Event, tag="gain", frozen=True):
    """The untuned time divided by the tuned time, with a 95% interval. Both are measured afresh."""

    operation: Operation
    algorithm: str
    ratio: Ratio
    low: Ratio
    high: Ratio
    # (ratio, low, high) for the existing profile's time divided by the tuned time. None if no
    # profile is in use.
    over_profile: tuple[Ratio, Ratio, Ratio] | None = None


class TuningRejected(Event, tag="tuning_rejected", frozen=True):
    """The new tuning of an operation is slower than the current tuning, so it is not adopted."""

    operation: Operation


class ProfileSaved(Event, tag="profile_saved", frozen=True):
    path: str
    # Whether later runs load this profile automatically; None in older files.
    is_default: bool | None = None
