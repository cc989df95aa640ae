"""The worker process itself: it does the tasks that it is sent, and never outlives its parent."""

import resource
import sys
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path

import psutil

from ssatest.harness.worker import float_state
from ssatest.harness.worker.call_status import CallStatus
from ssatest.machine import processes


def main() -> None:
    pipe, shared, parent = map(int, sys.argv[1:4])
    del sys.argv[1:]
    processes.die_with(parent, (pipe, shared))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with suppress(OSError):  # if memory runs out, this process is the one to go
        Path("/proc/self/oom_score_adj").write_text("1000")
    connection = Connection(pipe)
    try:
        _serve(connection, CallStatus(shared))
    except (EOFError, ConnectionError):  # just ending would hide our children from the watchdog
        processes.end_family(psutil.Process())


def _serve(connection: Connection, status: CallStatus) -> None:
    while True:
        task, args, kwargs = connection.recv()
        try:
            result = task(status, *args, **kwargs)
            connection.send((None, result, float_state.changed_by()))
        except Exception as error:
            connection.send((error, None, float_state.changed_by()))
