"""Memory for operands, results and scratch, with guard limbs on both sides."""

import mmap
from contextlib import suppress
from functools import cache

CHUNK = 1 << 20
JUNK = 0xA5
GUARD = bytes(range(1, 256)) * 2 + b"\x55\x55"  # 64 limbs


@cache
def _block(byte: int) -> memoryview:
    return memoryview(bytes([byte]) * CHUNK)


def fill(view: memoryview, byte: int) -> None:
    for start in range(0, len(view), CHUNK):
        view[start : start + CHUNK] = _block(byte)[: min(CHUNK, len(view) - start)]


def first_difference(x: memoryview, y: memoryview) -> int | None:
    """Return the first limb at which two buffers of one length differ."""
    for start in range(0, len(x), CHUNK):
        left, right = x[start : start + CHUNK].tobytes(), y[start : start + CHUNK].tobytes()
        if left != right:
            differing = int.from_bytes(left, "little") ^ int.from_bytes(right, "little")
            return start // 8 + ((differing & -differing).bit_length() - 1) // 64
    return None


class Buffer:
    """`size` bytes, starting `offset` limbs into a page, after the guard."""

    def __init__(self, size: int, offset: int = 0) -> None:
        self._start = len(GUARD) + 8 * offset
        try:
            memory = mmap.mmap(-1, self._start + size + len(GUARD), flags=mmap.MAP_PRIVATE)
        except OSError as error:
            raise MemoryError from error
        if size >= 2 * CHUNK and hasattr(mmap, "MADV_HUGEPAGE"):
            with suppress(OSError):
                memory.madvise(mmap.MADV_HUGEPAGE)
        self._memory = memoryview(memory)
        self.view = self.guarded(size)

    def guarded(self, size: int) -> memoryview:
        """Return the first `size` bytes, with fresh guards around just those."""
        self._end = self._start + size
        self._memory[self._start - len(GUARD) : self._start] = GUARD
        self._memory[self._end : self._end + len(GUARD)] = GUARD
        return self._memory[self._start : self._end]

    def overrun_limb(self) -> int | None:
        """Return the number of a guard limb that was written to: negative before the buffer."""
        for start in (self._end, self._start - len(GUARD)):
            guard = self._memory[start : start + len(GUARD)]
            if guard.tobytes() != GUARD:
                return (start - self._start) // 8 + (
                    first_difference(guard, memoryview(GUARD)) or 0
                )
        return None
