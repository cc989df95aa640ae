"""Shared memory in which the worker records its current call: the routine and the deadline.

When the worker dies or hangs, the main process reads this memory to learn which routine to blame.
"""

import ctypes
import mmap
import os
import time
from functools import cached_property
from types import TracebackType

from ssatest.engine import kernels
from ssatest.machine.system import files

SIZE = 40
_ROUTINE, _DEADLINE, _POSITION, _FIRST, _OUT_OF_STACK = range(5)


class CallStatus:
    LOADING_SECONDS = 60.0

    def __init__(self, descriptor: int = -1) -> None:
        self._cells = memoryview(mmap.mmap(descriptor, SIZE)).cast("q")
        self._is_shared = descriptor >= 0

    @cached_property
    def _errors(self) -> int:
        """A copy of the standard error descriptor, unaffected if a plug-in redirects stderr."""
        return os.dup(2)

    def watch_stack(self) -> None:
        """Install a handler that sets `ran_out_of_stack` if a stack overflow kills the process."""
        if kernels.HAVE_NATIVE:
            from ssatest import _native

            cell = ctypes.c_int64.from_buffer(self._cells, 8 * _OUT_OF_STACK)
            _native.note_stack_overflow(ctypes.addressof(cell))

    @property
    def ran_out_of_stack(self) -> bool:
        return bool(self._cells[_OUT_OF_STACK])

    def clear(self) -> None:
        """Record that no routine is being called, and remove the deadline."""
        self._cells[_ROUTINE], self._cells[_DEADLINE] = -1, 0

    def calling(self, index: int, seconds: float, *, first: bool = False) -> "CallStatus":
        """Record that the routine `index` is about to be called, and may take `seconds`.

        Write `with status.calling(...):` around the call. The end of the block removes the
        deadline, but a later crash is still blamed on this routine. Pass `first=True` for the
        routine's first call in this process.
        """
        if self._is_shared:  # only what the latest call prints is kept
            files.shorten(self._errors, 0)
        self._cells[_ROUTINE], self._cells[_FIRST] = index, first
        self._cells[_DEADLINE] = time.perf_counter_ns() + int(min(seconds, 1e9) * 1e9)
        return self

    def __enter__(self) -> None:
        pass

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None
    ) -> None:
        self._cells[_DEADLINE] = 0

    @property
    def routine(self) -> int | None:
        """The index of the routine that was called last."""
        index = self._cells[_ROUTINE]
        return None if index < 0 else index

    @property
    def first(self) -> bool:
        """Whether the latest call was the first call of its routine in this process."""
        return bool(self._cells[_FIRST])

    @property
    def deadline(self) -> float:
        """The time.perf_counter value after which the call counts as hung; 0 between calls."""
        return self._cells[_DEADLINE] / 1e9

    @property
    def position(self) -> int:
        """The index of the current product, in a task that computes several products."""
        return self._cells[_POSITION]

    @position.setter
    def position(self, value: int) -> None:
        self._cells[_POSITION] = value
