"""Processor time, which unlike the clock does not count what other programs take."""

import os
import time
from contextlib import suppress

import psutil


def _may_have_children() -> bool:
    """Listing them takes milliseconds."""
    try:
        if hasattr(os, "waitid"):
            os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)
    except ChildProcessError:
        return False
    return True


def seconds() -> float:
    """Return what this process and all its descendants have used."""
    ended = os.times()
    total = time.process_time() + ended.children_user + ended.children_system
    for child in psutil.Process().children(recursive=True) if _may_have_children() else ():
        with suppress(psutil.Error):
            total += sum(child.cpu_times()[:4])
    return total
