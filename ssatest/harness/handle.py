"""The worker process, seen from the main one. A crash or a hang there costs one measurement."""

import os
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe
from typing import IO, Concatenate, ParamSpec, Protocol, TypeVar

import psutil
from msgspec.structs import replace

from ssatest.harness import pauses
from ssatest.harness.last_words import LastWords
from ssatest.harness.worker import call_status
from ssatest.harness.worker.call_status import CallStatus
from ssatest.harness.worker.checked_product import RoutineFailed
from ssatest.machine import processes
from ssatest.results.events import Event, Fault, FloatStateChanged, Paused, SanitizerLoaded
from ssatest.routines.program import fault_of

P = ParamSpec("P")
R = TypeVar("R")

POLL_SECONDS = 0.05
FIRST_CALL = "this was its first call: if it needs time to start, raise --timeout"

# The same modules as here, and none from the current folder.
_START = (
    "import sys; sys.path[:] = sys.argv[4:]; from ssatest.harness.worker import serve; serve.main()"
)

# A sanitizer's runtime is for the worker, and not for the programs that it starts.
_DROP_PRELOAD = "import os; os.environ['LD_PRELOAD'] = os.environ['LD_PRELOAD'].partition(' ')[2]; "
_SANITIZER = "detect_leaks=0:abort_on_error=1:print_legend=0:allocator_may_return_null=1"

# Our algorithms get their scratch beforehand, in huge pages. GMP and plug-ins allocate their own,
# so glibc is told to use huge pages too, and to keep what was freed: they pay for no page faults
# either.
ALLOCATOR = (
    "glibc.malloc.hugetlb=1:glibc.malloc.mmap_max=0:glibc.malloc.trim_threshold=0x4000000000"
)


class WorkerLost(Exception):
    """The worker ended while no routine could be the cause."""


class Executor(Protocol):
    """Runs task(status, ...) somewhere. Raises RoutineFailed for a routine's fault."""

    def run(
        self, task: Callable[Concatenate[CallStatus, P], R], /, *args: P.args, **kwargs: P.kwargs
    ) -> R: ...

    @property
    def position(self) -> int:
        """The position in the call status when the last task ended."""

    def take_notices(self) -> list[Event]:
        """Return, once, what has happened beside the tasks: pauses, and changed float states."""


class Worker:
    """Starts when first needed, and afresh after every fault, as its memory may be damaged."""

    def __init__(self) -> None:
        self._running: tuple[subprocess.Popen[bytes], Connection] | None = None
        self._last_words = LastWords(_shared_file())
        self._status = CallStatus()
        self._notices: list[Event] = []
        self._changed_float_state: set[str] = set()
        self._preload: Sequence[str] = ()

    def __enter__(self) -> "Worker":
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()
        self._last_words.file.close()

    @property
    def position(self) -> int:
        return self._status.position

    def take_notices(self) -> list[Event]:
        notices, self._notices = self._notices, []
        return notices

    def preload(self, libraries: Sequence[str], name: str) -> None:
        """From now on start with a sanitizer's runtime, which the routine of that name needs."""
        self.stop()
        self._preload = libraries
        self._notices.append(SanitizerLoaded(name))

    def _environment(self) -> dict[str, str]:
        def before_users(name: str, ours: str) -> tuple[str, str]:
            return name, ":".join(filter(None, (ours, os.environ.get(name))))

        added = [before_users("GLIBC_TUNABLES", ALLOCATOR)]
        if self._preload:
            preload = f"{':'.join(self._preload)} {os.environ.get('LD_PRELOAD', '')}"
            added += ("LD_PRELOAD", preload), before_users("ASAN_OPTIONS", _SANITIZER)
        return {**os.environ, **dict(added)}

    def _start(self) -> tuple[subprocess.Popen[bytes], Connection]:
        ours, theirs = Pipe()
        with theirs, _shared_file() as shared:
            os.ftruncate(shared.fileno(), call_status.SIZE)
            self._status = CallStatus(shared.fileno())
            descriptors = (theirs.fileno(), shared.fileno())
            process = subprocess.Popen(
                [
                    sys.executable,
                    "-P",
                    "-c",
                    _DROP_PRELOAD + _START if self._preload else _START,
                    *map(str, (*descriptors, os.getpid())),
                    *sys.path,
                ],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,  # what a plug-in prints must not reach the display
                stderr=self._last_words.file,
                pass_fds=descriptors,
                start_new_session=True,  # Ctrl-C is for the main process
                env=self._environment(),
            )
        return process, ours

    def stop(self) -> None:
        if self._running:
            (process, connection), self._running = self._running, None
            if process.poll() is None:
                with suppress(psutil.Error):
                    processes.kill_family(psutil.Process(process.pid))
            with suppress(ProcessLookupError, PermissionError):  # what a dead worker has left
                os.killpg(process.pid, signal.SIGKILL)
            connection.close()
            with suppress(subprocess.TimeoutExpired):  # giving back many gigabytes takes a while
                process.wait(0.5)

    def run(
        self, task: Callable[Concatenate[CallStatus, P], R], /, *args: P.args, **kwargs: P.kwargs
    ) -> R:
        process, connection = self._running = self._running or self._start()
        self._status.clear()
        self._status.position = 0
        try:
            try:
                start = pauses.read(process.pid)
                connection.send((task, args, kwargs))
                self._wait(process, connection, start)
                error, result, changers = connection.recv()
            except (EOFError, OSError):
                raise self._cause_of_death(process) from None
            self._notices += map(FloatStateChanged, sorted(changers - self._changed_float_state))
            self._changed_float_state |= changers
            if error:
                raise error
        except RoutineFailed as failed:
            self.stop()
            fault = failed.fault
            if fault.status != "wrong":
                fault = replace(fault, last_words=(*self._last_words.read(), *fault.last_words))
            raise RoutineFailed(failed.index, fault) from None
        except BaseException:
            self.stop()
            raise
        answer: R = result
        return answer

    def _wait(
        self, process: subprocess.Popen[bytes], connection: Connection, last: pauses.Reading
    ) -> None:
        """Wait for the answer. A call's deadline moves on while the worker stands still."""
        paused, deadline, extension = 0.0, 0.0, 0.0
        try:
            while True:
                answered, now = connection.poll(POLL_SECONDS), pauses.read(process.pid)
                pause, last = pauses.between(last, now), now
                paused += pause
                self._last_words.limit()
                if answered:
                    return
                if process.poll() is not None:  # a child of a plug-in may hold the pipe open
                    raise EOFError
                current = self._status.deadline
                deadline, extension = current, pause + (extension if current == deadline else 0)
                index = self._status.routine
                if deadline and now.monotonic > deadline + extension and index is not None:
                    detail = FIRST_CALL if self._status.first else None
                    raise RoutineFailed(index, Fault("timeout", detail=detail))
        finally:
            if paused >= POLL_SECONDS:
                self._notices.append(Paused(round(paused, 3)))

    def _cause_of_death(self, process: subprocess.Popen[bytes]) -> Exception:
        try:
            code = process.wait(10)
        except subprocess.TimeoutExpired:
            fault = Fault("exception", detail="it closed the connection to the main process")
        else:
            fault = fault_of(code)
        if (index := self._status.routine) is not None:
            return RoutineFailed(index, fault)
        if fault.kind == "memory":
            return MemoryError()
        return WorkerLost(f"the worker process ended unexpectedly ({fault.kind} {fault.detail})")


def _shared_file() -> IO[bytes]:
    """Return a file without a name; in memory if possible, so that a full disk does not matter."""
    if hasattr(os, "memfd_create"):
        return os.fdopen(os.memfd_create("ssatest"), "r+b")
    return tempfile.TemporaryFile()
