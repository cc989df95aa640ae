"""The main process's handle on the worker process.

A crash or a hang in the worker loses only one measurement.
"""

import os
import subprocess
from collections.abc import Callable, Sequence
from contextlib import suppress
from multiprocessing.connection import Pipe
from typing import Concatenate, ParamSpec, Protocol, TypeVar

from msgspec.structs import replace

from ssatest.harness import pauses
from ssatest.harness.last_words import LastWords
from ssatest.harness.worker import call_status
from ssatest.harness.worker.call_status import CallStatus
from ssatest.harness.worker.checked_call import RoutineFailed
from ssatest.machine.system import files, processes
from ssatest.messages import Message
from ssatest.results.events import Event, Fault, FloatStateChanged, Paused, SanitizerLoaded
from ssatest.routines.program import fault_of

P = ParamSpec("P")
R = TypeVar("R")

POLL_SECONDS = 0.05
FIRST_CALL = Message("this was its first call: if it needs time to start, raise --timeout")

_SERVE = "from ssatest.harness.worker import serve; serve.main(*shared)"


class WorkerLost(Exception):
    """The worker ended, and no routine can be blamed for it."""


class Executor(Protocol):
    """Something that runs tasks, normally the worker process.

    A task is a function whose first parameter is a CallStatus. `run(task, *args)` supplies the
    CallStatus and returns the task's result. It raises RoutineFailed if a routine has a fault.
    """

    def run(
        self, task: Callable[Concatenate[CallStatus, P], R], /, *args: P.args, **kwargs: P.kwargs
    ) -> R: ...

    @property
    def position(self) -> int:
        """The index of the product that the last task had reached, if it had several products."""

    def take_notices(self) -> list[Event]:
        """Return the pending notices, and clear them.

        A notice is an event that says, for example, that the worker was paused or that a routine
        changed the floating-point state.
        """


class Worker:
    """The worker process.

    It starts when it is first needed. It is restarted after a fault, because the fault may have
    damaged its memory.
    """

    def __init__(self, preload: Sequence[str] = ()) -> None:
        self._running: tuple[processes.Child, processes.Channel] | None = None
        self._last_words = LastWords(files.unnamed(appending=True))
        self._status = CallStatus()
        self._notices: list[Event] = []
        self._changed_float_state: set[str] = set()
        self._preload = preload

    def __enter__(self) -> "Worker":
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()
        self._last_words.file.close()

    @property
    def position(self) -> int:
        return self._status.position

    def take_notices(self) -> list[Event]:
        """Return the pending notices, and clear them."""
        notices, self._notices = self._notices, []
        return notices

    def preload(self, libraries: Sequence[str], name: str) -> None:
        """Stop the worker, and preload a sanitizer's libraries whenever it starts again.

        `name` is the routine that needs the sanitizer.
        """
        self.stop()
        self._preload = libraries
        self._notices.append(SanitizerLoaded(name))

    def _start(self) -> tuple[processes.Child, processes.Channel]:
        ours, theirs = Pipe()
        with theirs, files.unnamed() as shared:
            os.ftruncate(shared.fileno(), call_status.SIZE)
            self._status = CallStatus(shared.fileno())
            # What a plug-in prints must not reach the display. Ctrl-C must reach only the main
            # process.
            errors = self._last_words.file.fileno()
            child = processes.Child(_SERVE, (theirs, shared), stderr=errors, preload=self._preload)
        return child, ours

    def stop(self) -> None:
        if self._running:
            (child, connection), self._running = self._running, None
            child.kill()
            connection.close()
            with suppress(subprocess.TimeoutExpired):  # giving back many gigabytes takes a while
                child.process.wait(0.5)

    def run(
        self, task: Callable[Concatenate[CallStatus, P], R], /, *args: P.args, **kwargs: P.kwargs
    ) -> R:
        child, connection = self._running = self._running or self._start()
        process = child.process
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
        self, process: subprocess.Popen[bytes], connection: processes.Channel, last: pauses.Clocks
    ) -> None:
        """Wait for the worker's answer.

        Time in which the worker was paused extends the deadline.
        """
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
        """Return the exception to raise after the connection to the worker was lost."""
        try:
            code = process.wait(10)
        except subprocess.TimeoutExpired:
            fault = Fault(
                "exception", detail=Message("it closed the connection to the main process")
            )
        else:
            fault = fault_of(code)
            if self._status.ran_out_of_stack:
                fault = replace(
                    fault, detail=Message("stack overflow ({signal})", signal=fault.detail)
                )
        if (index := self._status.routine) is not None:
            return RoutineFailed(index, fault)
        if fault.kind == "memory":
            return MemoryError()
        return WorkerLost(
            Message("the worker process ended unexpectedly ({how})", how=fault.summary)
        )
