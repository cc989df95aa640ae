"""Starting a child process that gets no Ctrl-C from the console, and ends with its parent.

The child and all its descendants are in one job object. Only the parent holds the job's handle, and
Windows ends a job's processes when the last handle is closed.
"""

import ctypes
import io
import msvcrt
import os
import subprocess
import sys
import time
from collections.abc import Sequence
from multiprocessing import connection
from typing import IO, NoReturn

import psutil

from ssatest.machine.system.ending import Ending
from ssatest.machine.system.windows import api, crashes

assert sys.platform == "win32"

Channel = connection.PipeConnection

# The child's start-up code. It copies our sys.path, so that the child imports the same modules as
# we do, and none from the current folder.
_START = """\
import sys
sys.path[:] = sys.argv[2:]
from ssatest.machine.system import processes
shared = processes.attach(sys.argv[1])
del sys.argv[1:]
"""


def environment(preload: Sequence[str] = ()) -> dict[str, str]:
    """Return the environment variables for a child process.

    A virtual environment's python.exe is only a launcher, so Child starts the real interpreter
    directly. An added variable tells that interpreter which virtual environment to use.
    """
    launcher = {} if _interpreter() == sys.executable else {"__PYVENV_LAUNCHER__": sys.executable}
    return {**os.environ, **launcher}


def _interpreter() -> str:
    """Return the path of the real Python interpreter, not a virtual environment's launcher."""
    return getattr(sys, "_base_executable", sys.executable)


def _new_job() -> int:
    """Create a Windows job object that kills its processes when its last handle is closed."""
    job, limits = api.checked(api.CreateJobObject(None, None)), api.JobLimits()
    limits.flags = limits.KILL_ON_JOB_CLOSE | limits.DIE_ON_UNHANDLED_EXCEPTION
    api.checked(
        api.SetInformationJobObject(job, limits.CLASS, ctypes.byref(limits), ctypes.sizeof(limits))
    )
    return job


class Child:
    def __init__(
        self,
        code: str,
        shared: tuple[Channel, IO[bytes]] | None = None,
        *,
        stdout: int = subprocess.DEVNULL,
        stderr: int = subprocess.DEVNULL,
        preload: Sequence[str] = (),
    ) -> None:
        handles = [shared[0].fileno(), msvcrt.get_osfhandle(shared[1].fileno())] if shared else []
        for handle in handles:
            os.set_handle_inheritable(handle, True)
        ticket, (wait, go) = " ".join(map(str, handles)), os.pipe()
        with io.FileIO(wait) as waiting, io.FileIO(go, "w") as going:
            self.process = subprocess.Popen(
                [_interpreter(), "-P", "-c", _START + code, ticket, *map(str, sys.path)],
                stdin=waiting,
                stdout=stdout,
                stderr=stderr,
                startupinfo=subprocess.STARTUPINFO(lpAttributeList={"handle_list": handles}),
                creationflags=subprocess.CREATE_NO_WINDOW,  # a console of its own, never shown
                env=environment(preload),
            )
            self._job: int | None = _new_job()
            process = int(self.process._handle)  # type: ignore[attr-defined]
            api.checked(api.AssignProcessToJobObject(self._job, process))
            going.write(b"!")

    def kill(self) -> None:
        job, self._job = self._job, None
        if job:
            api.TerminateJobObject(job, 1)
            api.CloseHandle(job)


def attach(ticket: str) -> tuple[Channel, int] | None:
    """Set up this process as a Child. Return the shared channel and descriptor, if any.

    First wait until the parent has added this process to the job object. A process that we started
    any earlier would be outside the job object.
    """
    if not os.read(0, 1):
        leave()
    crashes.make_quiet()
    if isinstance(sys.stderr, io.TextIOWrapper):  # the parent reads it as UTF-8
        sys.stderr.reconfigure(encoding="utf-8", errors="backslashreplace")
    if not (handles := [int(word) for word in ticket.split()]):
        return None
    for handle in handles:
        os.set_handle_inheritable(handle, False)
    return Channel(handles[0]), msvcrt.open_osfhandle(handles[1], os.O_NOINHERIT)


def leave() -> NoReturn:
    """End this Child. A Child calls this when its parent has gone."""
    os._exit(1)


def ending(code: int) -> Ending:
    """Describe how a process ended, from its exit code."""
    return crashes.ending(code)


def crash_behind(error: BaseException) -> Ending | None:
    """Return the crash that ctypes reported as this exception, or None."""
    return crashes.behind(error)


def is_stopped(process: psutil.Process) -> bool:
    """Return False.

    Windows has no signal that stops a process. Besides, asking for the status would list every
    thread on the machine.
    """
    return False


def processor_seconds() -> float:
    """Return the processor time used by all the processes in this process's job object.

    This time advances in steps of 16 ms. That is fine enough for `verify`, which uses the time only
    to recognise routines that take far longer than 16 ms.
    """
    api.ask_own_job(account := api.JobAccount())
    return max(float(account.user_time + account.kernel_time) / 1e7, time.process_time())
