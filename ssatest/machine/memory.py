"""How much memory a run may use, given the free memory and the system's limits."""

import psutil

from ssatest.machine import system

SHARE = 0.95


def budget() -> int:
    """Return how many bytes of memory a new process can safely use."""
    least = min([psutil.virtual_memory().available, *system.memory.room()])
    return max(0, int(least * SHARE))
