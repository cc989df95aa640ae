"""The yardstick: a fixed piece of scalar work whose time shows the machine's current speed."""

import time
from statistics import median

from ssatest.engine import kernels

# After wide vector instructions, some processors stay at a lower clock speed for most of a
# millisecond. A reading in that time would reflect the previous routine, not the machine.
RECOVERY_SECONDS = 1e-3

_FACTOR = 3**1200


def name() -> str:
    """Return a name for this version of the yardstick, such as "native-1".

    Only readings with the same name can be compared, so change the name if the work changes.
    """
    return "native-1" if kernels.HAVE_NATIVE else "python-1"


def _nanoseconds() -> int:
    """Run the yardstick once, and return the nanoseconds that it took."""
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
