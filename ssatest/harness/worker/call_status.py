"""Shared memory in which the worker records the routine that it is calling, and the deadline.

When the worker dies or hangs, the main process reads there which routine was running.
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
        """Install a handler that records a stack overflow here, just before the process dies."""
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
        """Record which routine is about to be called. Use it as a context manager around the call.

        A crash after the call has returned is still blamed on that routine.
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
        """Whether the last call was that routine's first in this process."""
        return bool(self._cells[_FIRST])

    @property
    def deadline(self) -> float:
        """The time.perf_counter value after which the call counts as hung; 0 between calls."""
        return self._cells[_DEADLINE] / 1e9

    @property
    def position(self) -> int:
        """The index of the product that the current task is working on, if it has several."""
        return self._cells[_POSITION]

    @position.setter
    def position(self, value: int) -> None:
        self._cells[_POSITION] = value
