"""Allocating memory between two guard pages, so that an access just outside it crashes."""

import ctypes
import mmap

from ssatest.machine.system import memory

PAGE = mmap.PAGESIZE


def between_guard_pages(size: int) -> memoryview:
    """Allocate `size` bytes, rounded up to whole pages, between guard pages. Raises MemoryError."""
    size = -(-size // PAGE) * PAGE
    pages = memory.allocate(size + 2 * PAGE)
    start = ctypes.addressof(ctypes.c_char.from_buffer(pages))
    memory.forbid(start, PAGE)
    memory.forbid(start + PAGE + size, PAGE)
    return memoryview(pages)[PAGE : PAGE + size]
