"""Keeping a process on the performance cores, if the processor also has efficiency cores."""

import ctypes
import os
import sys
from collections.abc import Collection
from contextlib import suppress
from functools import cache
from pathlib import Path

from ssatest.machine.system.placement import Placement, fast_ones

assert sys.platform != "win32"

_DEVICES = Path("/sys/devices")
_QOS_USER_INTERACTIVE = 0x21


@cache
def keep_on_fast_ones() -> Placement | None:
    """Keep this process and its future children on the performance cores.

    Return what was done, or None if all the cores that the process may use are of one kind.
    """
    if sys.platform == "darwin":
        return _prefer_fast_ones(ctypes.CDLL(None))
    if not hasattr(os, "sched_getaffinity") or not (fast := _fast_ones(os.sched_getaffinity(0))):
        return None
    try:
        os.sched_setaffinity(0, fast)
    except OSError:
        return Placement("refused")
    return Placement("pinned", fast)


def _listed(text: str) -> set[int]:
    """Parse a list of cores in Linux's notation, such as `0-7,16`."""
    spans = (part.split("-") for part in text.split(",") if part.strip())
    return {core for span in spans for core in range(int(span[0]), int(span[-1]) + 1)}


def _fast_ones(allowed: Collection[int]) -> tuple[int, ...]:
    """Return the performance cores among `allowed`, or () if all are of one kind.

    Linux lists Intel's performance cores. On ARM they are recognised by a higher capacity, and on
    AMD by a higher maximum frequency.
    """
    with suppress(OSError, ValueError):
        named = _listed((_DEVICES / "cpu_core/cpus").read_text())
        return fast_ones({core: core in named for core in allowed})
    for name in ("cpu_capacity", "cpufreq/cpuinfo_max_freq"):
        with suppress(OSError, ValueError):
            files = {core: _DEVICES / f"system/cpu/cpu{core}" / name for core in allowed}
            if fast := fast_ones({core: int(path.read_text()) for core, path in files.items()}):
                return fast
    return ()


def _prefer_fast_ones(system: ctypes.CDLL) -> Placement | None:
    """Ask macOS for interactive priority. Return None if all cores are of one kind.

    macOS cannot pin a process to cores, but it keeps interactive work on the fast cores.
    """
    kinds = ctypes.c_int(0)
    size = ctypes.c_size_t(ctypes.sizeof(kinds))
    with suppress(AttributeError):
        system.sysctlbyname(b"hw.nperflevels", ctypes.byref(kinds), ctypes.byref(size), None, None)
    if kinds.value < 2:
        return None
    failed = system.pthread_set_qos_class_self_np(_QOS_USER_INTERACTIVE, 0)
    return Placement("refused" if failed else "preferred")
