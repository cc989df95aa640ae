"""The events of `ssatest verify`."""

from ssatest.results.events.base import (
    Count,
    Event,
    Operation,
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


class Tested(Event, tag="tested", frozen=True):
    operation: Operation
    algorithm: str
    status: Status
    cases: Count
    largest_bits: Count


class Coverage(Event, tag="coverage", frozen=True):
    operation: Operation
    classes: dict[str, Count]  # inputs of each class
    every_limb_count_to: Count
