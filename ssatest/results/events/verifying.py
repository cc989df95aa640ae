"""The events of `ssatest verify`."""

from ssatest.results.events.base import (
    Count,
    Event,
    Operation,
    Seconds,
    Size,
    Status,
)
from ssatest.results.events.routine import Fault


class Failure(Event, tag="failure", frozen=True):
    operation: Operation
    algorithm: str
    status: Status
    input_class: str
    bits: Size  # of the shrunk input
    b_bits: Size | None
    found_at_bits: Size
    fault: Fault
    file: str
    repeat: str
    a: str | None = None  # as an expression, if there is a short one
    b: str | None = None
    conditions: tuple[str, ...] = ()  # how the routine was called
    alone: bool = True  # whether the input also fails in a fresh process, without the earlier calls
    a_abridged: str | None = None  # the first and last digits, if there is no short expression
    b_abridged: str | None = None
    only_lengths_matter: bool = False  # random operands of the same lengths fail too
    is_shrunk: bool = True  # false if the shrinking was interrupted or ran out of time


class FailureFound(Event, tag="failure_found", frozen=True):
    """An input has failed and is saved. A `failure` event follows once the input is shrunk.

    To shrink an input is to search for a simpler input that still fails.
    """

    operation: Operation
    algorithm: str
    status: Status
    bits: Size
    file: str


class Tested(Event, tag="tested", frozen=True):
    operation: Operation
    algorithm: str
    status: Status
    cases: Count
    largest_bits: Count


class Coverage(Event, tag="coverage", frozen=True):
    """The inputs on which a routine was tested, for a routine that passed."""

    operation: Operation
    classes: dict[str, Count]  # the number of inputs of each class
    every_limb_count_to: Count
    algorithm: str | None = None  # None in older files, where it is for all routines together
    largest_bits: dict[str, Count] | None = None  # of each class
    untested: tuple[str, ...] = ()  # the reasons why some tests were skipped
    left_out: tuple[Size, Size] | None = None  # the first and the last size that were too slow
    further: str | None = None  # a command that also tests some of the sizes in `left_out`


class Cliff(Event, tag="cliff", frozen=True):
    """A slightly larger input takes far longer. Each pair holds (smaller input, larger input)."""

    operation: Operation
    algorithm: str
    bits: tuple[Size, Size]
    b_bits: tuple[Size, Size] | None
    seconds: tuple[Seconds, Seconds]
