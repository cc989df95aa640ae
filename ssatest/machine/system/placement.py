"""Where a process runs on a processor with performance and efficiency cores."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

# Performance cores differ by a few percent among themselves, and from the others by far more.
FAST_SHARE = 0.85


class Placement(NamedTuple):
    """Whether a process is `pinned` to these cores, only `preferred` them, or was `refused`."""

    kind: Literal["pinned", "preferred", "refused"]
    cores: tuple[int, ...] = ()


def fast_ones(speeds: Mapping[int, float]) -> tuple[int, ...]:
    """Return the fast cores, given each core's speed. Return () if all are about equally fast.

    >>> fast_ones({0: 1024, 1: 1000, 2: 446}), fast_ones({0: 5.0, 1: 4.8})
    ((0, 1), ())
    """
    fast = tuple(
        core for core in sorted(speeds) if speeds[core] >= FAST_SHARE * max(speeds.values())
    )
    return fast if len(fast) < len(speeds) else ()
