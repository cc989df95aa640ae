"""Showing the cursor again when Ctrl-Z or Ctrl-\\ returns the user to the shell."""

import os
import signal
import threading
from contextlib import suppress
from types import FrameType

from ssatest.machine.system import terminal

SHOW, HIDE, ERASE_LINE = b"\x1b[?25h", b"\x1b[?25l", b"\r\x1b[2K"


class HiddenCursor:
    """Keeps a terminal's cursor hidden only while this process runs in the foreground.

    The class writes directly to the file descriptor, because a signal may arrive while the rich
    library is buffering its output.
    """

    def __init__(self, descriptor: int) -> None:
        """Install signal handlers that show the cursor, which the caller has just hidden."""
        self._descriptor, self._hidden = descriptor, True
        self._signals = [
            number
            for number in terminal.RETURNS_TO_SHELL
            if signal.getsignal(number) == signal.SIG_DFL
            and threading.current_thread() is threading.main_thread()
        ]
        for number in self._signals:
            signal.signal(number, self._leave)
        self.update()

    def update(self) -> None:
        """Hide the cursor if the process is in the foreground, and show it otherwise.

        Call this regularly: a process can move to or from the foreground without a signal.
        """
        in_front = terminal.in_foreground(self._descriptor)
        if in_front != self._hidden:
            self._hidden = in_front
            self._write(HIDE if in_front else SHOW)

    def release(self) -> None:
        """Restore the default signal handlers."""
        for number in self._signals:
            signal.signal(number, signal.SIG_DFL)

    def _leave(self, number: int, frame: FrameType | None) -> None:
        """Handle a signal: show the cursor, then let the signal stop or end the process."""
        if self._hidden:
            self._hidden = False
            self._write(ERASE_LINE + SHOW)
        signal.signal(number, signal.SIG_DFL)
        signal.raise_signal(number)  # returns after `fg` or `bg`
        signal.signal(number, self._leave)
        self.update()

    def _write(self, codes: bytes) -> None:
        with suppress(OSError):
            os.write(self._descriptor, codes)
