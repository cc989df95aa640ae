"""Allocating memory pages, and reading this process's memory limits and peak use."""

import ctypes
import mmap
import resource
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from ssatest.machine.system.posix import cgroups

assert sys.platform != "win32"

INTERPRETER_BYTES = 24 << 20  # the worker's memory use before it has any operands

# Address space that is taken but holds no operands: libraries, stacks, the allocator's reserves.
_ADDRESS_SPACE_RESERVE = 96 << 20
_PROT_NONE = 0


def allocate(size: int, *, huge_pages: bool = False) -> mmap.mmap:
    """Allocate `size` bytes of zeroed pages. Raises MemoryError.

    With `huge_pages`, ask for huge pages if the system supports them.
    """
    try:
        pages = mmap.mmap(-1, size, flags=mmap.MAP_PRIVATE)
    except OSError as error:
        raise MemoryError from error
    if huge_pages and hasattr(mmap, "MADV_HUGEPAGE"):
        with suppress(OSError):
            pages.madvise(mmap.MADV_HUGEPAGE)
    return pages


def forbid(address: int, size: int) -> None:
    """Protect these pages, so that reading or writing them crashes. Raises MemoryError."""
    mprotect = ctypes.CDLL(None).mprotect
    mprotect.argtypes = (ctypes.c_void_p, ctypes.c_size_t, ctypes.c_int)
    if mprotect(address, size, _PROT_NONE):
        raise MemoryError


def room() -> Iterator[int]:
    """Yield the bytes that a new process could use under each cgroup limit and resource limit."""
    yield from cgroups.room()
    for name in ("RLIMIT_AS", "RLIMIT_DATA"):
        if (kind := getattr(resource, name, None)) is not None:
            limit, _ = resource.getrlimit(kind)
            if limit != resource.RLIM_INFINITY:
                yield limit - _ADDRESS_SPACE_RESERVE


def reset_peak() -> None:
    """Return free heap memory to the system, and restart the measurement of peak memory."""
    if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):
        trim(0)
    with suppress(OSError):
        Path("/proc/self/clear_refs").write_text("5")


def peak() -> int | None:
    """Return this process's peak memory use since reset_peak(), in bytes, or None if unknown."""
    with suppress(OSError):
        for line in Path("/proc/self/status").read_text().splitlines():
            if line.startswith("VmHWM:"):
                return int(line.split()[1]) * 1024
    return None
