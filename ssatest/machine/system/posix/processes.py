"""Starting a child process that gets no signals from the terminal, and ends with its parent."""

import os
import resource
import signal
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import IO, NoReturn

import psutil

from ssatest.machine.system.ending import Ending
from ssatest.machine.system.posix import watchdog

assert sys.platform != "win32"

Channel = Connection

# The child's start-up code. It copies our sys.path, so that the child imports the same modules as
# we do, and none from the current folder.
_START = """\
import sys
sys.path[:] = sys.argv[2:]
from ssatest.machine.system import processes
shared = processes.attach(sys.argv[1])
del sys.argv[1:]
"""

# Only the child needs the sanitizer's runtime. This code removes the runtime from LD_PRELOAD, so
# that the programs that the child starts do not load it.
_DROP_PRELOAD = "import os; os.environ['LD_PRELOAD'] = os.environ['LD_PRELOAD'].partition(' ')[2]\n"
_SANITIZER = "detect_leaks=0:abort_on_error=1:print_legend=0:allocator_may_return_null=1"

# Our algorithms get their scratch beforehand, in huge pages. GMP and plug-ins allocate their own
# memory. To spare them page faults too, glibc is told to use huge pages, and to keep freed memory
# for reuse.
_ALLOCATOR = (
    "glibc.malloc.hugetlb=1:glibc.malloc.mmap_max=0:glibc.malloc.trim_threshold=0x4000000000"
)


def environment(preload: Sequence[str] = ()) -> dict[str, str]:
    """Return the environment variables for a child process."""

    def before_users(name: str, ours: str) -> tuple[str, str]:
        """Return a variable's name and value, with our settings in front of the user's."""
        return name, ":".join(filter(None, (ours, os.environ.get(name))))

    added = [before_users("GLIBC_TUNABLES", _ALLOCATOR)]
    if preload:
        libraries = f"{':'.join(preload)} {os.environ.get('LD_PRELOAD', '')}"
        added += ("LD_PRELOAD", libraries), before_users("ASAN_OPTIONS", _SANITIZER)
    return {**os.environ, **dict(added)}


class Child:
    """A Python process that runs `code`. The child and its descendants end when the parent ends.

    The argument `shared` hands the child a Channel (one end of a pipe) and an open file. In the
    child, `code` finds them in a variable that is also named `shared`, as the pair (channel, file
    descriptor). `preload` names the sanitizer libraries to load when the child starts.
    """

    def __init__(
        self,
        code: str,
        shared: tuple[Channel, IO[bytes]] | None = None,
        *,
        stdout: int = subprocess.DEVNULL,
        stderr: int = subprocess.DEVNULL,
        preload: Sequence[str] = (),
    ) -> None:
        descriptors = [part.fileno() for part in shared or ()]
        ticket = " ".join(map(str, (os.getpid(), *descriptors)))
        code = (_DROP_PRELOAD if preload else "") + _START + code
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", code, ticket, *map(str, sys.path)],
            stdin=subprocess.DEVNULL,
            stdout=stdout,
            stderr=stderr,
            pass_fds=descriptors,
            start_new_session=True,
            env=environment(preload),
        )

    def kill(self) -> None:
        """Kill the child and its descendants. This also works if the child has already exited."""
        if self.process.poll() is None:
            with suppress(psutil.Error):
                watchdog.kill_family(psutil.Process(self.process.pid))
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self.process.pid, signal.SIGKILL)


def attach(ticket: str) -> tuple[Channel, int] | None:
    """Set up this process as a Child. Return the shared channel and descriptor, if any.

    `ticket` is a command-line argument from the parent. It lists the parent's process ID and then
    the shared descriptors. After this call, the process ends when its parent does, and a crash
    leaves no core dump.
    """
    parent, *descriptors = map(int, ticket.split())
    watchdog.die_with(parent, (1, *descriptors))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with suppress(OSError):  # if memory runs out, Linux should kill this process first
        Path("/proc/self/oom_score_adj").write_text("1000")
    return (Connection(descriptors[0]), descriptors[1]) if descriptors else None


def leave() -> NoReturn:
    """End this Child and all its descendants. A Child calls this when its parent has gone."""
    # If this process simply exited, the watchdog could no longer find its children.
    watchdog.end_family(psutil.Process())


def ending(code: int) -> Ending:
    """Describe how a process ended, from its return code.

    SIGKILL is reported as a lack of memory, because the out-of-memory killer sends that signal.
    """
    if code >= 0:
        return Ending("exit", str(code))
    name = next((known.name for known in signal.Signals if known == -code), str(-code))
    return Ending("memory" if -code == signal.SIGKILL else "signal", name)


def crash_behind(error: BaseException) -> Ending | None:
    """Return the crash that ctypes reported as this exception, or None.

    Only on Windows does ctypes turn crashes into exceptions.
    """
    return None


def is_stopped(process: psutil.Process) -> bool:
    """Tell whether the process is stopped by a signal or a debugger."""
    return process.status() in (psutil.STATUS_STOPPED, psutil.STATUS_TRACING_STOP)


def processor_seconds() -> float:
    """Return the processor time used by this process and all its descendants.

    Call this function in a Child.
    """
    ended = os.times()
    total = time.process_time() + ended.children_user + ended.children_system
    for child in psutil.Process().children(recursive=True) if _may_have_children() else ():
        with suppress(psutil.Error):
            total += sum(child.cpu_times()[:4])
    return total


def _may_have_children() -> bool:
    """Tell whether this process may have children.

    This check is cheap, whereas listing the children takes milliseconds.
    """
    try:
        if hasattr(os, "waitid"):
            os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)
    except ChildProcessError:
        return False
    return True
