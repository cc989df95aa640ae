"""Crashes: their names, and keeping Windows from showing a dialog for them."""

import ctypes
import msvcrt
import sys
from contextlib import suppress

from ssatest.machine.system.ending import Ending
from ssatest.machine.system.windows import api

assert sys.platform == "win32"

_FATAL_APP_EXIT = 0x40000015
_NAMES = {
    _FATAL_APP_EXIT: "abort",
    0x80000001: "guard page violation",
    0x80000002: "misaligned data",
    0x80000003: "breakpoint",
    0xC0000005: "access violation",
    0xC0000006: "in-page error",
    0xC0000008: "invalid handle",
    0xC000001D: "illegal instruction",
    0xC000007B: "invalid image format",
    0xC000008C: "array bounds exceeded",
    0xC000008D: "floating-point denormal operand",
    0xC000008E: "floating-point division by zero",
    0xC000008F: "floating-point inexact result",
    0xC0000090: "floating-point invalid operation",
    0xC0000091: "floating-point overflow",
    0xC0000093: "floating-point underflow",
    0xC0000094: "integer division by zero",
    0xC0000095: "integer overflow",
    0xC0000096: "privileged instruction",
    0xC00000FD: "stack overflow",
    0xC0000135: "DLL not found",
    0xC0000139: "entry point not found",
    0xC000013A: "Ctrl-C",
    0xC0000142: "DLL initialisation failed",
    0xC00002B4: "floating-point fault",
    0xC00002B5: "floating-point trap",
    0xC0000374: "heap corruption",
    0xC0000409: "abort or stack buffer overrun",
    0xC0000417: "invalid parameter to the C runtime",
    0xE06D7363: "uncaught C++ exception",
    0x20474343: "uncaught C++ exception",  # MinGW's
}
_OUT_OF_MEMORY = {0xC0000017: "no memory", 0xC000012D: "commitment limit"}

_SIGABRT = 22
_ERRORS_TO_STDERR = 1


def ending(code: int) -> Ending:
    """A process that crashes exits with the code of its exception."""
    code &= 0xFFFFFFFF
    if code in _OUT_OF_MEMORY:
        return Ending("memory", _OUT_OF_MEMORY[code])
    if code in _NAMES or code >> 28 == 0xC:
        return Ending("signal", _NAMES.get(code, f"exception 0x{code:08X}"))
    return Ending("exit", str(ctypes.c_int32(code).value))


def behind(error: BaseException) -> Ending | None:
    """ctypes words the common crashes itself, and gives the code of the others."""
    if not isinstance(error, OSError):
        return None
    if error.errno is None and str(error).startswith("exception: "):
        words = str(error).removeprefix("exception: ")
        return Ending("signal", words.partition(" reading ")[0].partition(" writing ")[0])
    code = (getattr(error, "winerror", None) or 0) & 0xFFFFFFFF
    return ending(code) if code in _NAMES else None


@ctypes.CFUNCTYPE(None, ctypes.c_int)  # type: ignore[untyped-decorator]
def _aborted(number: int) -> None:
    """By itself abort() may exit with 3, which cannot be told from exit(3)."""
    api.TerminateProcess(api.GetCurrentProcess(), _FATAL_APP_EXIT)


def make_quiet() -> None:
    """Let a crash, an abort or a failed assertion end this process at once."""
    msvcrt.SetErrorMode(
        msvcrt.SEM_FAILCRITICALERRORS | msvcrt.SEM_NOGPFAULTERRORBOX | msvcrt.SEM_NOOPENFILEERRORBOX
    )
    for name in ("ucrtbase", "msvcrt"):  # a plug-in may use either C runtime
        with suppress(OSError, AttributeError):
            runtime = ctypes.CDLL(name)
            runtime._set_error_mode(_ERRORS_TO_STDERR)
            runtime.signal(_SIGABRT, _aborted)
