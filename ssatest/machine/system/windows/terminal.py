"""The console's signals, and detecting a closed output pipe."""

import errno
import io
import os
import signal
import stat
import sys
from typing import Any

assert sys.platform == "win32"

INTERRUPTIONS = (signal.SIGINT, signal.SIGTERM, signal.SIGBREAK)
OPTIONAL_INTERRUPTIONS: tuple[signal.Signals, ...] = ()
RETURNS_TO_SHELL: tuple[signal.Signals, ...] = ()


def in_foreground(descriptor: int) -> bool:
    """Return True, because a Windows console has no background jobs."""
    return True


class _Pipe(io.FileIO):
    """Standard output that raises BrokenPipeError when its reader has gone.

    The C runtime reports a broken pipe as an invalid argument (EINVAL).
    """

    def write(self, data: Any, /) -> int:
        try:
            return super().write(data)
        except OSError as error:
            if error.errno == errno.EINVAL:
                raise BrokenPipeError(errno.EPIPE, os.strerror(errno.EPIPE)) from None
            raise


def report_broken_pipes() -> None:
    """Make writing to standard output raise BrokenPipeError once the pipe's reader has gone."""
    old = sys.__stdout__
    if old and sys.stdout is old and stat.S_ISFIFO(os.fstat(old.fileno()).st_mode):
        old.flush()
        pipe = io.BufferedWriter(_Pipe(old.fileno(), "w", closefd=False))
        sys.stdout = io.TextIOWrapper(pipe, old.encoding, old.errors)
