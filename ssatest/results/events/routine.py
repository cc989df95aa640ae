"""A routine, and what it did wrong."""

from typing import Literal

from ssatest.results.events.base import (
    Record,
    Status,
)


class RoutineInfo(Record, frozen=True):
    name: str
    title: str
    kind: Literal["builtin", "choice", "peer", "plugin"]
    exponent: float | None = None  # in theory; 1 stands for n log n
    source: str | None = None


class Fault(Record, frozen=True):
    """What a routine did wrong. `kind` names a message: fault_<kind>."""

    kind: Literal[
        "value", "overrun", "input_changed", "needs_zeroed_output", "not_an_integer",
        "out_of_range", "signal", "exit", "exception", "memory", "timeout",
    ]  # fmt: skip
    limb: int | None = None  # the first wrong one
    detail: str | None = None

    @property
    def status(self) -> Status:
        if self.kind == "timeout":
            return "timeout"
        return "crashed" if self.kind in ("signal", "exit", "exception", "memory") else "wrong"
