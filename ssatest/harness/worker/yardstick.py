"""How fast the machine is running at this moment: the time of a fixed piece of scalar work."""

import time
from statistics import median

from ssatest.engine import kernels

# After wide vectors some processors keep a lower clock for most of a millisecond. A reading in that
# time would tell of the routine before it, not of the machine.
RECOVERY_SECONDS = 1e-3

_FACTOR = 3**1200


def name() -> str:
    """Return the name of the yardstick's work.

    Only readings with the same name can be compared, so change the name if the work changes.
    """
    return "native-1" if kernels.HAVE_NATIVE else "python-1"


def _nanoseconds() -> int:
    if kernels.HAVE_NATIVE:
        from ssatest import _native

        return _native.yardstick()
    start = time.perf_counter_ns()
    for _ in range(16):
        _FACTOR * _FACTOR
    return time.perf_counter_ns() - start


def read() -> float:
    """Return the seconds that the yardstick takes now."""
    end = time.perf_counter() + RECOVERY_SECONDS
    while time.perf_counter() < end:
        _nanoseconds()
    return max(median(_nanoseconds() for _ in range(3)), 1) / 1e9
