"""The terminal's signals and job control, and detecting a closed output pipe."""

import os
import signal
import sys

assert sys.platform != "win32"

INTERRUPTIONS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
# If these signals are ignored at start-up, as under nohup, they stay ignored.
OPTIONAL_INTERRUPTIONS = (signal.SIGHUP,)
# The signals that give the terminal back to the shell: Ctrl-Z and Ctrl-\.
RETURNS_TO_SHELL = (signal.SIGTSTP, signal.SIGQUIT)


def in_foreground(descriptor: int) -> bool:
    """Tell whether this process is in the terminal's foreground job.

    The answer is also True if `descriptor` is not this process's controlling terminal.
    """
    try:
        return os.tcgetpgrp(descriptor) == os.getpgrp()
    except OSError:  # not our controlling terminal, so no shell is waiting on it
        return True


def report_broken_pipes() -> None:
    """Make writing to standard output raise BrokenPipeError once the pipe's reader has gone.

    On POSIX that already happens, so there is nothing to do.
    """
