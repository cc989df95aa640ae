"""Where a process runs on a processor with performance and efficiency cores."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

# A core is fast if it has at least this share of the best core's speed. Performance cores differ
# from each other by a few percent, and from efficiency cores by far more.
FAST_SHARE = 0.85


class Placement(NamedTuple):
    """The outcome of trying to keep a process on the performance cores.

    "pinned" means that the process can run only on `cores`. "preferred" means that the system was
    asked to favour the performance cores. "refused" means that the system denied the request.
    """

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
