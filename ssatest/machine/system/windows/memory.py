"""Allocating memory pages, and reading this process's memory limits and peak use."""

import ctypes
import mmap
import sys
from collections.abc import Iterator

import psutil

from ssatest.machine.system.windows import api

assert sys.platform == "win32"

INTERPRETER_BYTES = 64 << 20  # this includes the system's DLLs

# Memory that is committed but holds no operands: libraries, stacks, the allocator's reserves.
_COMMIT_RESERVE = 32 << 20
_PAGE_NOACCESS = 1

_earlier_peak = 0


def allocate(size: int, *, huge_pages: bool = False) -> mmap.mmap:
    """Allocate `size` bytes of zeroed pages.

    `huge_pages` is ignored, because huge pages need a privilege that ordinary users lack.
    """
    try:
        return mmap.mmap(-1, size)
    except OSError as error:
        raise MemoryError from error


def forbid(address: int, size: int) -> None:
    """Protect these pages, so that reading or writing them crashes. Raises MemoryError."""
    if not api.VirtualProtect(address, size, _PAGE_NOACCESS, ctypes.byref(ctypes.c_uint32())):
        raise MemoryError


def room() -> Iterator[int]:
    """Yield the bytes that are left under the commit limit, and under a container's limit."""
    status, job = api.MemoryStatus(length=ctypes.sizeof(api.MemoryStatus)), api.JobLimits()
    if api.GlobalMemoryStatusEx(ctypes.byref(status)):
        yield status.commit_left - _COMMIT_RESERVE
    api.ask_own_job(job)
    if job.flags & job.PROCESS_MEMORY:
        yield job.process_memory - _COMMIT_RESERVE
    if job.flags & job.JOB_MEMORY:
        yield job.job_memory - psutil.Process().memory_info().private - _COMMIT_RESERVE


def reset_peak() -> None:
    """Remember the peak memory use so far.

    Windows cannot reset its record of the peak. So `peak()` returns None until the memory use has
    exceeded the remembered value.
    """
    global _earlier_peak
    _earlier_peak = psutil.Process().memory_info().peak_wset


def peak() -> int | None:
    """Return this process's peak memory use since reset_peak(), in bytes, or None if unknown."""
    now: int = psutil.Process().memory_info().peak_wset
    return now if now > _earlier_peak else None
