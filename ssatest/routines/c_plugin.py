"""A plug-in in a shared library. Its function works on limbs, or on its own number type."""

import ctypes
import difflib
import re
from collections.abc import Sequence
from ctypes import CFUNCTYPE, c_char_p, c_int, c_int64, c_void_p
from dataclasses import replace
from functools import cache

from ssatest.machine.system import libraries, processes
from ssatest.messages import Message, joined, reason
from ssatest.results.events import Claims, Fault
from ssatest.routines import building, shapes
from ssatest.routines.opened import Misbehaved, Opened, out_of_range
from ssatest.routines.routine import CannotLoad
from ssatest.routines.timers import CLoop, address_of, limbs_timer

_LOAD = CFUNCTYPE(c_void_p, c_void_p, c_int64, c_int)
_STORE = CFUNCTYPE(c_int, c_void_p, c_int64, c_void_p)
_FREE = CFUNCTYPE(None, c_void_p)
_SHAPE = CFUNCTYPE(c_char_p)
MORE_ROOM_BYTES = 4096
_EXTERN_C = Message('in C++, declare it extern "C"')


@cache
def shared_library(name: str, apart: bool, where: str) -> ctypes.CDLL:
    """Load the shared library `name`, or raise CannotLoad.

    If `apart` is true, the library gets its own copies of its dependencies, on systems that allow
    this. `where` is the name of the library in error messages.
    """
    try:
        return libraries.load(name, apart=apart)
    except OSError as error:
        raise CannotLoad(
            Message("cannot load {where}: {cause}", where=where, cause=reason(error))
        ) from None


def find(library: ctypes.CDLL, symbol: str) -> int | None:
    """Return the address of a symbol, or None if the library does not have it."""
    try:
        return ctypes.cast(library[symbol], c_void_p).value
    except AttributeError:
        return None


def require(library: ctypes.CDLL, symbol: str, where: str) -> int:
    """Return the address of a symbol, or raise CannotLoad and suggest similar names."""
    if address := find(library, symbol):
        return address
    names = _names_in(library)
    if mangled := _mangled(library, names, symbol):
        raise CannotLoad(
            Message(
                "{where} has no symbol {symbol!r}, but it has {mangled}: {advice}",
                where=where,
                symbol=symbol,
                mangled=mangled,
                advice=_EXTERN_C,
            )
        )
    alike = difflib.get_close_matches(symbol, names, n=20)
    alike += sorted((name for name in names if symbol in name), key=len)[:20]
    near = [name for name in dict.fromkeys(alike) if find(library, name)][:5]
    missing = Message("{where} has no symbol {symbol!r}", where=where, symbol=symbol)
    hint = Message("similar names are {others}", others=", ".join(near)) if near else None
    advice = Message("(it must not be static; {advice})", advice=_EXTERN_C)
    raise CannotLoad(joined(" ", (joined("; ", (missing, hint)), advice)))


def _names_in(library: ctypes.CDLL) -> list[str]:
    """Return every string in a library's file that could be the name of a symbol.

    Use `find` to check whether a string really is a symbol.
    """
    strings = set(building.contents(libraries.file_of(library)).split(b"\0"))
    return sorted(s.decode() for s in strings if re.fullmatch(rb"[A-Za-z_]\w{1,200}", s))


def _mangled(library: ctypes.CDLL, names: Sequence[str], symbol: str) -> str | None:
    """Return the C++ mangled name under which the library exports `symbol`, if there is one."""
    alike = (name for name in names if name.startswith("_Z") and f"{len(symbol)}{symbol}" in name)
    return next((name for name in alike if find(library, name)), None)


class OwnNumbers:
    """The Numbers protocol for a C plug-in that has its own number type.

    The plug-in's own functions create, read and free the numbers.
    """

    def __init__(
        self, function: int, load: int, store: int, free: int, claims: Claims, loop: CLoop
    ) -> None:
        self._function, self._loop = function, loop
        self._load, self._store, self._free = _LOAD(load), _STORE(store), _FREE(free)
        self._limb_bytes, self._numbers = claims.limb_bits // 8, [0] * 3

    def load(self, number: int, limbs: memoryview, negative: bool) -> None:
        if self._numbers[number]:
            self._free(self._numbers[number])
        made = self._load(address_of(limbs), len(limbs) // self._limb_bytes, negative)
        self._numbers[number] = made or 0
        if not made:
            raise Misbehaved(Fault("exception", detail=Message("ssatest_load returned NULL")))

    def compute(self, result: int, a: int, b: int | None, calls: int) -> int:
        arguments = tuple(self._numbers[i] for i in (result, a, b) if i is not None)
        return self._loop(self._function, arguments, calls)

    def store(self, number: int, limbs: memoryview) -> bool:
        if (sign := self._stored(number, limbs)) in (0, 1):
            return bool(sign)
        if sign != -1:
            detail = Message("ssatest_store returned {value}", value=sign)
            raise Misbehaved(Fault("out_of_range", detail=detail))
        # The result did not fit. Store it again in a larger buffer, so that the fault can show it.
        roomy = memoryview(bytearray(4 * len(limbs) + MORE_ROOM_BYTES))
        if (sign := self._stored(number, roomy)) not in (0, 1):
            raise Misbehaved(Fault("out_of_range", how="too_long"))
        raise out_of_range("too_long", int.from_bytes(roomy, "little") * (-1 if sign else 1))

    def _stored(self, number: int, limbs: memoryview) -> int:
        """Clear `limbs`, and have the plug-in write one of its numbers there.

        The parameter `number` is the index of the slot that holds that number.

        Return the plug-in's status: 0 for a non-negative number, 1 for a negative number, and -1 if
        the number does not fit.
        """
        ctypes.memset(address := address_of(limbs), 0, len(limbs))
        return int(self._store(address, len(limbs) // self._limb_bytes, self._numbers[number]))


def _stated_shape(function: int) -> str:
    """Call the plug-in's `ssatest_shape` function at this address, and return its text."""
    try:
        text: bytes = _SHAPE(function)() or b""
    except OSError as error:
        if crash := processes.crash_behind(error):
            raise Misbehaved(Fault(crash.kind, detail=crash.detail)) from None
        raise
    return text.decode(errors="replace")


def load(
    library: ctypes.CDLL, symbol: str, operation: str, where: str, *, multiplies: bool
) -> Opened:
    """Load the function `symbol`, with the shape and conversion functions that go with it.

    `operation` says whether that function squares or multiplies. `multiplies` is False unless the
    plug-in is known to be able to multiply two different numbers. `where` is the name of the
    plug-in in error messages.
    """
    function = require(library, symbol, where)
    is_cpp = re.search(rb"\0_Z\d+ssatest_", building.contents(libraries.file_of(library)))

    def extra(name: str) -> int | None:
        """Return the address of `ssatest_NAME_SYMBOL`, or else of `ssatest_NAME`, or None."""
        for full in (f"ssatest_{name}_{symbol}", f"ssatest_{name}"):
            if find(library, full) or (is_cpp and _mangled(library, _names_in(library), full)):
                return require(library, full, where)
        return None

    steps = {name: extra(name) for name in ("load", "store", "free")}
    text = _stated_shape(shape) if (shape := extra("shape")) else ""
    own_type = any(steps.values())
    claims, version = shapes.parse(
        text, operation, shapes.OWN_TYPE if own_type else shapes.ON_LIMBS, where
    )
    loop = CLoop(where)
    opened = Opened(claims, version=version, multiplies=multiplies, overflowed=loop.overflowed)
    if not own_type:
        return replace(opened, on_limbs=limbs_timer(function, claims, loop))
    load, store, free = (
        address or require(library, f"ssatest_{name}", where) for name, address in steps.items()
    )
    return replace(opened, numbers=OwnNumbers(function, load, store, free, claims, loop))
