"""Memory between two pages that cannot be read or written."""

import ctypes
import mmap

PAGE = mmap.PAGESIZE
PROT_NONE = 0


def between_guard_pages(size: int) -> memoryview:
    """Return at least `size` bytes, in whole pages. Raises MemoryError."""
    size = -(-size // PAGE) * PAGE
    try:
        memory = mmap.mmap(-1, size + 2 * PAGE, flags=mmap.MAP_PRIVATE)
    except OSError as error:
        raise MemoryError from error
    start, mprotect = (
        ctypes.addressof(ctypes.c_char.from_buffer(memory)),
        ctypes.CDLL(None).mprotect,
    )
    mprotect.argtypes = (ctypes.c_void_p, ctypes.c_size_t, ctypes.c_int)
    if mprotect(start, PAGE, PROT_NONE) or mprotect(start + PAGE + size, PAGE, PROT_NONE):
        raise MemoryError
    return memoryview(memory)[PAGE : PAGE + size]
