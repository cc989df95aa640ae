"""The peers that are C libraries: GMP, OpenSSL and LibTomMath. None needs a compiler."""

import binascii
import ctypes
import importlib
import re
from ctypes import POINTER, byref, c_char_p, c_int, c_void_p
from pathlib import Path
from typing import Any

from ssatest.machine.system import libraries
from ssatest.messages import Message
from ssatest.results.events import Fault
from ssatest.routines import c_plugin, shapes
from ssatest.routines.opened import Misbehaved, Opened
from ssatest.routines.routine import CannotLoad
from ssatest.routines.timers import CLoop, address_of, limbs_timer


def gmp(operation: str) -> Opened:
    """Load mpn_sqr or mpn_mul from the GMP that gmpy2 is linked with."""
    extension = importlib.import_module("gmpy2.gmpy2")
    symbol = "__gmpn_sqr" if operation == "square" else "__gmpn_mul"
    library = libraries.linked_by(Path(extension.__file__ or ""), "gmp")
    function = c_plugin.require(library, symbol, "gmpy2")
    claims, _ = shapes.parse("", operation, shapes.ON_LIMBS, "gmp")
    version = f"{extension.mp_version().removeprefix('GMP ')}, gmpy2 {extension.version()}"
    return Opened(claims, limbs_timer(function, claims, CLoop("gmp")), version=version)


def _system_library(name: str, peer: str) -> ctypes.CDLL:
    """Load an installed library.

    The library is isolated from the plug-ins, because a plug-in may be another build of the same
    library.
    """
    return c_plugin.shared_library(libraries.find(name) or f"lib{name}", True, peer)


def _declared(library: ctypes.CDLL, name: str, result: Any, *arguments: Any) -> Any:
    """Return a library's function, with its ctypes result type and argument types set."""
    function = library[name]
    function.restype, function.argtypes = result, arguments
    return function


class _OpenSsl:
    """The Numbers protocol for OpenSSL. routines/opened.py describes its methods."""

    def __init__(self, library: ctypes.CDLL) -> None:
        self._from_bytes = _declared(library, "BN_lebin2bn", c_void_p, c_void_p, c_int, c_void_p)
        self._to_bytes = _declared(library, "BN_bn2lebinpad", c_int, c_void_p, c_void_p, c_int)
        self._set_negative = _declared(library, "BN_set_negative", None, c_void_p, c_int)
        self._is_negative = _declared(library, "BN_is_negative", c_int, c_void_p)
        self._free = _declared(library, "BN_free", None, c_void_p)
        self._context = _declared(library, "BN_CTX_new", c_void_p)()
        self._square = c_plugin.require(library, "BN_sqr", "openssl")
        self._multiply = c_plugin.require(library, "BN_mul", "openssl")
        self._loop, self._numbers = CLoop("openssl"), [0] * 3

    def load(self, number: int, limbs: memoryview, negative: bool) -> None:
        if not (made := self._from_bytes(address_of(limbs), len(limbs), None)):
            raise MemoryError
        self._set_negative(made, negative)
        self._free(self._numbers[number])
        self._numbers[number] = made

    def compute(self, result: int, a: int, b: int | None, calls: int) -> int:
        numbers = (self._numbers[i] for i in (result, a, b) if i is not None)
        function = self._square if b is None else self._multiply
        return self._loop(function, (*numbers, self._context), calls)

    def store(self, number: int, limbs: memoryview) -> bool:
        if self._to_bytes(self._numbers[number], address_of(limbs), len(limbs)) < 0:
            raise Misbehaved(Fault("out_of_range", how="too_long"))
        return bool(self._is_negative(self._numbers[number]))


def openssl(operation: str) -> Opened:
    """Load BN_sqr or BN_mul.

    OpenSSL needs every BIGNUM to stay below 2^29 bits, including the longer ones that a product
    uses as scratch. To leave room for those, the operands are limited to 2^25 bits.
    """
    library = _system_library("crypto", "openssl")
    shape = "signed any-order alias max-bits=2^25"
    claims, _ = shapes.parse(shape, operation, shapes.OWN_TYPE, "openssl")
    version = _declared(library, "OpenSSL_version", c_char_p, c_int)(0).decode()
    return Opened(claims, numbers=_OpenSsl(library), version=version.removeprefix("OpenSSL "))


class _MpInt(ctypes.Structure):
    _fields_ = (("used", c_int), ("alloc", c_int), ("sign", c_int), ("digits", c_void_p))


class _TomMath:
    """The Numbers protocol for LibTomMath. routines/opened.py describes its methods.

    We read and write the digits directly, because mp_pack takes quadratic time. Each digit is 60
    bits in a 64-bit word. We repack them by way of hexadecimal text, in which each word is a zero
    followed by the digit's 15 characters.
    """

    def __init__(self, library: ctypes.CDLL) -> None:
        self._init = _declared(library, "mp_init_size", c_int, POINTER(_MpInt), c_int)
        self._clear = _declared(library, "mp_clear", None, POINTER(_MpInt))
        self._square = c_plugin.require(library, "mp_sqr", "libtommath")
        self._multiply = c_plugin.require(library, "mp_mul", "libtommath")
        self._loop, self._numbers = CLoop("libtommath"), [_MpInt() for _ in range(3)]
        self._init(probe := self._numbers[0], 2)
        library.mp_2expt(byref(probe), 60)
        if probe.used != 2 or ctypes.string_at(probe.digits, 9)[8] != 1:
            raise CannotLoad(Message("libtommath needs a build with digits of 60 bits"))

    def load(self, number: int, limbs: memoryview, negative: bool) -> None:
        figures = binascii.hexlify(bytes(limbs)[::-1]).lstrip(b"0")
        used = -(-len(figures) // 15)
        figures, words = figures.rjust(15 * used, b"0"), bytearray(b"0" * 16 * used)
        for i in range(15):
            words[i + 1 :: 16] = figures[i::15]
        self._clear(x := self._numbers[number])
        if self._init(x, max(used, 1)):
            raise MemoryError
        ctypes.memmove(x.digits, binascii.unhexlify(words)[::-1], 8 * used)
        x.used, x.sign = used, negative

    def compute(self, result: int, a: int, b: int | None, calls: int) -> int:
        numbers = tuple(ctypes.addressof(self._numbers[i]) for i in (a, b, result) if i is not None)
        return self._loop(self._square if b is None else self._multiply, numbers, calls)

    def store(self, number: int, limbs: memoryview) -> bool:
        x = self._numbers[number]
        words = bytearray(binascii.hexlify(ctypes.string_at(x.digits, 8 * x.used)[::-1]))
        too_wide = words[::16].strip(b"0")
        del words[::16]
        if too_wide or len(figures := words.lstrip(b"0")) > 2 * len(limbs):
            raise Misbehaved(Fault("out_of_range", how="too_long"))
        limbs[:] = binascii.unhexlify(figures.rjust(2 * len(limbs), b"0"))[::-1]
        return bool(x.sign)


def libtommath(operation: str) -> Opened:
    """Load mp_sqr or mp_mul.

    The operands are limited to 2^29 bits, because the library counts bits in a C int. The version
    is read from the file name, because the library does not report it.
    """
    library = _system_library("tommath", "libtommath")
    shape = "signed any-order alias max-bits=2^29"
    claims, _ = shapes.parse(shape, operation, shapes.OWN_TYPE, "libtommath")
    version = re.search(r"\d+(\.\d+)*", libraries.file_of(library).name)
    return Opened(claims, numbers=_TomMath(library), version=version[0] if version else None)
