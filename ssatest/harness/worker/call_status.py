"""A few bytes of shared memory in which the worker says whom it is calling, and until when.

When the worker dies or hangs, they tell the main process which routine was running.
"""

import mmap
import time
from types import TracebackType

SIZE = 24
_ROUTINE, _DEADLINE, _POSITION = range(3)


class CallStatus:
    LOADING_SECONDS = 60.0

    def __init__(self, descriptor: int = -1) -> None:
        self._cells = memoryview(mmap.mmap(descriptor, SIZE)).cast("q")

    def clear(self) -> None:
        self._cells[_ROUTINE], self._cells[_DEADLINE] = -1, 0

    def calling(self, index: int, seconds: float) -> "CallStatus":
        """Use as a context around the call. A crash after it returns still counts as its."""
        self._cells[_ROUTINE] = index
        self._cells[_DEADLINE] = time.monotonic_ns() + int(min(seconds, 1e9) * 1e9)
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
    def overdue(self) -> bool:
        now = time.monotonic_ns()
        return 0 < self._cells[_DEADLINE] < now

    @property
    def position(self) -> int:
        """How far a task with many products has come."""
        return self._cells[_POSITION]

    @position.setter
    def position(self, value: int) -> None:
        self._cells[_POSITION] = value
