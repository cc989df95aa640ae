"""How a process ended, in words that are the same on every system."""

from typing import Literal, NamedTuple


class Ending(NamedTuple):
    # "exit" means that the process exited by itself, "signal" that it crashed or was killed, and
    # "memory" that it ran out of memory.
    kind: Literal["exit", "signal", "memory"]
    detail: str
