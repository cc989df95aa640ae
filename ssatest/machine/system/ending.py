"""How a process ended, in words that are the same on every system."""

from typing import Literal, NamedTuple


class Ending(NamedTuple):
    kind: Literal["exit", "signal", "memory"]  # by itself; by a crash; for lack of memory
    detail: str
