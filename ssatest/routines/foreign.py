"""Timing a C function of someone else's, in the same C loop as ours."""

import ctypes

from ssatest.routines import kernels
from ssatest.routines.base import CannotLoad, Timer


def foreign_timer(library: ctypes.CDLL, symbol: str, where: str) -> Timer:
    if not kernels.HAVE_NATIVE:
        raise CannotLoad(
            f"{where}: timing a C function needs the C build of ssatest, which is missing"
        )
    from ssatest import _native

    try:
        address = ctypes.cast(library[symbol], ctypes.c_void_p).value or 0
    except AttributeError:
        raise CannotLoad(f"{where} has no symbol {symbol!r}") from None

    def timer(
        out: memoryview, a: memoryview, b: memoryview | None, scratch: memoryview, calls: int
    ) -> tuple[int, int]:
        return _native.time_foreign(address, out, a, b, calls)

    return timer
