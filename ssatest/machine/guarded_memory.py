"""Memory between two pages that cannot be read or written."""

import ctypes
import mmap

from ssatest.machine.system import memory

PAGE = mmap.PAGESIZE


def between_guard_pages(size: int) -> memoryview:
    """Return at least `size` bytes, in whole pages. Raises MemoryError."""
    size = -(-size // PAGE) * PAGE
    pages = memory.allocate(size + 2 * PAGE)
    start = ctypes.addressof(ctypes.c_char.from_buffer(pages))
    memory.forbid(start, PAGE)
    memory.forbid(start + PAGE + size, PAGE)
    return memoryview(pages)[PAGE : PAGE + size]
