"""Giving each routine its own floating-point control state: rounding, flush-to-zero and traps.

A routine's first call starts from the default state. If the routine changes the state, the change
is applied again for its later calls. No other routine sees the change.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from ssatest.engine import kernels
from ssatest.routines.routine import Routine

_left_by: dict[Routine, int] = {}


@contextmanager
def of(routine: Routine) -> Iterator[None]:
    """Apply a routine's floating-point state inside a `with` block, then restore the default."""
    if not kernels.HAVE_NATIVE:  # without the kernels, our code uses no floating point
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
    """Return the names of the routines that changed the floating-point state in this process."""
    return {routine.info.name for routine in _left_by}
