"""Naming crashes, and keeping Windows from showing a dialog for them."""

import ctypes
import msvcrt
import sys
from contextlib import suppress

from ssatest.machine.system.ending import Ending
from ssatest.machine.system.windows import api
from ssatest.messages import Message

assert sys.platform == "win32"

_FATAL_APP_EXIT = 0x40000015
_NAMES = {
    _FATAL_APP_EXIT: "abort",
    0x80000001: Message("guard page violation"),
    0x80000002: Message("misaligned data"),
    0x80000003: "breakpoint",
    0xC0000005: Message("access violation"),
    0xC0000006: Message("in-page error"),
    0xC0000008: Message("invalid handle"),
    0xC000001D: Message("illegal instruction"),
    0xC000007B: Message("invalid image format"),
    0xC000008C: Message("array bounds exceeded"),
    0xC000008D: Message("floating-point denormal operand"),
    0xC000008E: Message("floating-point division by zero"),
    0xC000008F: Message("floating-point inexact result"),
    0xC0000090: Message("floating-point invalid operation"),
    0xC0000091: Message("floating-point overflow"),
    0xC0000093: Message("floating-point underflow"),
    0xC0000094: Message("integer division by zero"),
    0xC0000095: Message("integer overflow"),
    0xC0000096: Message("privileged instruction"),
    0xC00000FD: Message("stack overflow"),
    0xC0000135: Message("DLL not found"),
    0xC0000139: Message("entry point not found"),
    0xC000013A: "Ctrl-C",
    0xC0000142: Message("DLL initialisation failed"),
    0xC00002B4: Message("floating-point fault"),
    0xC00002B5: Message("floating-point trap"),
    0xC0000374: Message("heap corruption"),
    0xC0000409: Message("abort or stack buffer overrun"),
    0xC0000417: Message("invalid parameter to the C runtime"),
    0xE06D7363: Message("uncaught C++ exception"),
    0x20474343: Message("uncaught C++ exception"),  # MinGW's
}
_OUT_OF_MEMORY = {0xC0000017: Message("no memory"), 0xC000012D: Message("commitment limit")}

_SIGABRT = 22
_ERRORS_TO_STDERR = 1


def ending(code: int) -> Ending:
    """Describe how a process ended. A crashed process exits with the code of its exception."""
    code &= 0xFFFFFFFF
    if code in _OUT_OF_MEMORY:
        return Ending("memory", _OUT_OF_MEMORY[code])
    if code in _NAMES or code >> 28 == 0xC:
        return Ending("signal", _NAMES.get(code, f"exception 0x{code:08X}"))
    return Ending("exit", str(ctypes.c_int32(code).value))


def behind(error: BaseException) -> Ending | None:
    """Return the crash that ctypes reported as this exception, or None.

    ctypes reports a crash as an OSError that holds either a description or an exception code.
    """
    if not isinstance(error, OSError):
        return None
    if error.errno is None and str(error).startswith("exception: "):
        words = str(error).removeprefix("exception: ")
        name = words.partition(" reading ")[0].partition(" writing ")[0]
        return Ending("signal", next((ours for ours in _NAMES.values() if ours == name), name))
    code = (getattr(error, "winerror", None) or 0) & 0xFFFFFFFF
    return ending(code) if code in _NAMES else None


@ctypes.CFUNCTYPE(None, ctypes.c_int)  # type: ignore[untyped-decorator]
def _aborted(number: int) -> None:
    """Handle SIGABRT by exiting with a code that means an abort.

    Without this handler, abort() may exit with 3, which looks the same as exit(3).
    """
    api.TerminateProcess(api.GetCurrentProcess(), _FATAL_APP_EXIT)


def make_quiet() -> None:
    """Make a crash, an abort or a failed assertion end this process at once, without a dialog."""
    msvcrt.SetErrorMode(
        msvcrt.SEM_FAILCRITICALERRORS | msvcrt.SEM_NOGPFAULTERRORBOX | msvcrt.SEM_NOOPENFILEERRORBOX
    )
    for name in ("ucrtbase", "msvcrt"):  # a plug-in may use either C runtime
        with suppress(OSError, AttributeError):
            runtime = ctypes.CDLL(name)
            runtime._set_error_mode(_ERRORS_TO_STDERR)
            runtime.signal(_SIGABRT, _aborted)
