"""Each routine has the floating-point control state to itself: rounding, flush-to-zero and traps.

It starts from the default, and finds the state as it last left it. No other routine ever sees that.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from ssatest.engine import kernels
from ssatest.routines.routine import Routine

_left_by: dict[Routine, int] = {}


@contextmanager
def of(routine: Routine) -> Iterator[None]:
    if not kernels.HAVE_NATIVE:  # then nothing of ours computes in floating point
        yield
        return
    from ssatest import _native

    _native.set_float_state(_left_by.get(routine, _native.DEFAULT_FLOAT_STATE))
    try:
        yield
    finally:
        state = _native.float_state()
        _native.set_float_state(_native.DEFAULT_FLOAT_STATE)
        if state != _native.DEFAULT_FLOAT_STATE or routine in _left_by:
            _left_by[routine] = state


def changed_by() -> set[str]:
    """Return the names of the routines that have left it changed in this process."""
    return {routine.info.name for routine in _left_by}
