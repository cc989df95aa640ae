"""The worker process itself: it does the tasks that it is sent, and never outlives its parent."""

import ctypes
import os
import resource
import signal
import sys
import threading
import time
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path

from ssatest.harness.worker import float_state
from ssatest.harness.worker.call_status import CallStatus

PR_SET_PDEATHSIG = 1


def _die_with(parent: int) -> None:
    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    if sys.platform == "linux":  # works even while a routine hangs with the GIL held
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))
    else:
        threading.Thread(target=watch, daemon=True).start()
    if os.getppid() != parent:
        os._exit(1)


def main() -> None:
    pipe, shared, parent = map(int, sys.argv[1:4])
    del sys.argv[1:]
    _die_with(parent)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with suppress(OSError):  # if memory runs out, this process is the one to go
        Path("/proc/self/oom_score_adj").write_text("1000")
    connection, status = Connection(pipe), CallStatus(shared)
    while True:
        task, args, kwargs = connection.recv()
        try:
            result = task(status, *args, **kwargs)
            connection.send((None, result, float_state.changed_by()))
        except Exception as error:
            connection.send((error, None, float_state.changed_by()))
