"""Memory for operands, results and scratch, with guards on both sides.

*Guard limbs* hold a known pattern, which shows afterwards whether a routine wrote out of bounds. A
*guard page* crashes the process on any access, so it also catches a read out of bounds.
"""

from functools import cache
from typing import Literal

from ssatest.machine.guarded_memory import PAGE, between_guard_pages
from ssatest.machine.system import memory

CHUNK = 1 << 20
JUNK = 0xA5
GUARD = bytes(range(1, 256)) * 2 + b"\x55\x55"  # 64 limbs

Side = Literal["none", "before", "after"]


@cache
def _block(byte: int) -> memoryview:
    """Return CHUNK bytes that all have the value `byte`."""
    return memoryview(bytes([byte]) * CHUNK)


def fill(view: memoryview, byte: int) -> None:
    for start in range(0, len(view), CHUNK):
        view[start : start + CHUNK] = _block(byte)[: min(CHUNK, len(view) - start)]


def first_difference(x: memoryview, y: memoryview, limb_bytes: int = 8) -> int | None:
    """Return the index of the first limb at which two equally long buffers differ, or None."""
    for start in range(0, len(x), CHUNK):
        left, right = x[start : start + CHUNK].tobytes(), y[start : start + CHUNK].tobytes()
        if left != right:
            differing = int.from_bytes(left, "little") ^ int.from_bytes(right, "little")
            return (8 * start + (differing & -differing).bit_length() - 1) // (8 * limb_bytes)
    return None


class Buffer:
    """Memory for one number at a time, with guard limbs or a guard page on either side."""

    def __init__(self, *, guard_pages: bool = False) -> None:
        self._has_guard_pages = guard_pages
        self._memory, self._start = memoryview(b""), 0
        self._guards: list[int] = []

    def _allocate(self, size: int) -> memoryview:
        if self._has_guard_pages:
            return between_guard_pages(size)
        return memoryview(memory.allocate(size, huge_pages=size >= 2 * CHUNK))

    def place(
        self, size: int, offset: int = 0, side: Side = "none", *, touching: bool = True
    ) -> memoryview:
        """Return a view of `size` bytes, with guard limbs on each side that has no guard page.

        If `side` is "before" or "after", the view lies directly against the guard page on that
        side. `touching=False` leaves a gap of one page there, so the view's alignment stays the
        same. If `side` is "none", the view starts near the front of the buffer, and `offset` moves
        it up by that many limbs.
        """
        if len(self._memory) < size + 2 * PAGE:
            self._memory = memoryview(b"")  # free it first
            self._memory = self._allocate(size + 2 * PAGE)
        gap, length = 0 if touching else PAGE, len(self._memory)
        starts = {"none": len(GUARD) + 8 * offset, "before": gap, "after": length - gap - size}
        self._start = start = starts[side]
        self._guards = [at for at in (start + size, start - len(GUARD)) if 0 <= at < length]
        for at in self._guards:
            self._memory[at : at + len(GUARD)] = GUARD
        return self._memory[start : start + size]

    def overrun_limb(self, limb_bytes: int) -> int | None:
        """Return the index of a guard limb that was overwritten, or None if all are intact.

        The index counts from the start of the view, so it is negative for a limb before the view.
        """
        for at in self._guards:
            if (guard := self._memory[at : at + len(GUARD)]).tobytes() != GUARD:
                within = first_difference(guard, memoryview(GUARD), limb_bytes) or 0
                return (at - self._start) // limb_bytes + within
        return None
