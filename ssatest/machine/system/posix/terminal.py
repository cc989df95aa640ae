"""The terminal: its signals, its job control, and output that nobody reads any more."""

import os
import signal
import sys

assert sys.platform != "win32"

INTERRUPTIONS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
OPTIONAL_INTERRUPTIONS = (signal.SIGHUP,)  # if they are ignored, as under nohup, they stay so
RETURNS_TO_SHELL = (signal.SIGTSTP, signal.SIGQUIT)


def in_foreground(descriptor: int) -> bool:
    try:
        return os.tcgetpgrp(descriptor) == os.getpgrp()
    except OSError:  # not our controlling terminal, so no shell is waiting on it
        return True


def report_broken_pipes() -> None:
    """See to it that writing to standard output raises BrokenPipeError once its reader has gone."""
