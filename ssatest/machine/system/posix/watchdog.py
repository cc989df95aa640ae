"""Ending a child process, and all that it has started, once its parent is gone."""

import ctypes
import os
import select
import signal
import sys
import time
from collections.abc import Iterable
from contextlib import suppress
from typing import NoReturn

import psutil

assert sys.platform != "win32"

PR_SET_PDEATHSIG = 1
PR_SET_CHILD_SUBREAPER = 36
POLL_SECONDS = 0.2


def die_with(parent: int, descriptors: Iterable[int]) -> None:
    """Make this process and its descendants end when the process `parent` ends.

    This process must be the leader of its process group.

    Start a *watchdog*: a separate process that waits for the parent to end, and then kills us. A
    thread would not do, because a hung routine may hold the GIL. The watchdog is in our process
    group, so killing the group also ends the watchdog.

    `descriptors` are this process's pipes. The watchdog closes its inherited copies, so that
    whoever reads a pipe gets end-of-file when this process ends.
    """
    if _start_watchdog(parent, descriptors):
        _prctl(PR_SET_CHILD_SUBREAPER, 1)  # a daemon that a routine starts stays our descendant
    else:
        _prctl(PR_SET_PDEATHSIG, signal.SIGKILL)
    if os.getppid() != parent:
        os._exit(1)


def _prctl(option: int, value: int) -> None:
    """Set an option of this process with Linux's prctl. Do nothing on other systems."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(option, *map(ctypes.c_ulong, (value, 0, 0, 0)))


def _start_watchdog(parent: int, descriptors: Iterable[int]) -> bool:
    """Start the watchdog. Return False if that is impossible, as at the limit on processes."""
    try:
        leader, watched = psutil.Process(), psutil.Process(parent)
        if between := os.fork():
            return os.waitpid(between, 0)[1] == 0
    except ChildProcessError:  # SIGCHLD is ignored, so there is no status to wait for
        return True
    except (OSError, psutil.Error):
        return False
    try:
        # Fork again to make the watchdog a grandchild, which a routine's wait() does not see.
        if os.fork():
            os._exit(0)
        for descriptor in descriptors:
            os.close(descriptor)
        _wait_for_end(watched)
        end_family(leader)
    finally:
        os._exit(1)


def _wait_for_end(process: psutil.Process) -> None:
    if sys.platform == "linux":
        with suppress(OSError, AttributeError):  # an old kernel or Python may lack pidfd_open
            select.select([os.pidfd_open(process.pid)], [], [])
    while _is_alive(process):
        time.sleep(POLL_SECONDS)


def _is_alive(process: psutil.Process) -> bool:
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.Error:
        return False


def kill_family(leader: psutil.Process) -> None:
    """Kill all descendants of `leader`, in any process group, and then the leader's group."""
    killed: set[psutil.Process] = set()
    with suppress(psutil.Error):
        if leader.pid != os.getpid():
            leader.suspend()  # so that the leader cannot start more processes
        while found := set(leader.children(recursive=True)) - killed:
            killed |= found
            for process in found:
                with suppress(psutil.Error):
                    process.kill()
    with suppress(OSError):
        os.killpg(leader.pid, signal.SIGKILL)


def end_family(leader: psutil.Process) -> NoReturn:
    """Kill the process `leader` and its descendants, and exit.

    The caller must be in the process group of `leader`.
    """
    kill_family(leader)
    os._exit(1)
