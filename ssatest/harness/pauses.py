"""Noticing that the worker stood still: a paused container, a sleeping laptop, SIGSTOP."""

import time
from typing import NamedTuple

import psutil

from ssatest.machine.system import processes

# The main process polls the worker regularly. A gap between two polls can count as a pause if the
# worker was idle for longer than this.
LEAST_PAUSE_SECONDS = 0.3


class Clocks(NamedTuple):
    monotonic: float  # the worker's clock, which may stand still while the machine sleeps
    wall: float
    worker_cpu: float
    stopped: bool


def read(pid: int) -> Clocks:
    """Return the current time, the worker's processor time, and whether the worker is stopped."""
    try:
        worker = psutil.Process(pid)
        with worker.oneshot():
            cpu = sum(worker.cpu_times()[:2])
            stopped = processes.is_stopped(worker)
    except psutil.Error:  # the worker has ended, which `Worker` will notice
        cpu, stopped = 0, False
    return Clocks(time.perf_counter(), time.time(), cpu, stopped)


def between(before: Clocks, after: Clocks) -> float:
    """Return the seconds for which the worker was paused between two readings, or 0.

    A long gap between the readings may also mean that only the main process was stopped, as by
    Ctrl-Z. The worker then keeps using processor time, so such a gap does not count as a pause.
    """
    elapsed = max(after.monotonic - before.monotonic, after.wall - before.wall)
    idle = elapsed - (after.worker_cpu - before.worker_cpu)
    if before.stopped or after.stopped:
        return max(idle, 0)
    return idle if idle > max(LEAST_PAUSE_SECONDS, elapsed / 2) else 0
