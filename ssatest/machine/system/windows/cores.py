"""Keeping a process on the performance cores, if the processor also has efficiency cores."""

import ctypes
import struct
import sys
from functools import cache

import psutil

from ssatest.machine.system.placement import Placement, fast_ones
from ssatest.machine.system.windows import api

assert sys.platform == "win32"

# The fields that we read from SYSTEM_CPU_SET_INFORMATION: the record's size, the processor group,
# the core's number in that group, and the efficiency class.
_CPU_SET = struct.Struct("<I8xHB3xB")
_MOST_BYTES = 1 << 16
# _FULL_SPEED is a PROCESS_POWER_THROTTLING_STATE. Its fields say that the version is 1, that we
# control speed throttling, and that throttling is off.
_POWER_THROTTLING = 4
_FULL_SPEED = struct.pack("<III", 1, 1, 0)


@cache
def keep_on_fast_ones() -> Placement | None:
    """Keep this process on the performance cores, and turn power throttling off.

    With power throttling on, Windows lowers the clock speed for a process that has no window.
    """
    api.SetProcessInformation(
        api.GetCurrentProcess(), _POWER_THROTTLING, _FULL_SPEED, len(_FULL_SPEED)
    )
    classes, process = _classes(_cpu_sets()), psutil.Process()
    if len(set(classes.values())) < 2:
        return None
    try:
        allowed = {core: classes.get(core, 0) for core in process.cpu_affinity()}
        if not (fast := fast_ones(allowed)):
            return None
        process.cpu_affinity(list(fast))
    except (psutil.Error, OSError):
        return Placement("refused")
    return Placement("pinned", fast)


def _cpu_sets() -> bytes:
    """Return the system's SYSTEM_CPU_SET_INFORMATION records, or no bytes on failure."""
    data, length = ctypes.create_string_buffer(_MOST_BYTES), ctypes.c_uint32(0)
    known = api.GetSystemCpuSetInformation(data, len(data), ctypes.byref(length), None, 0)
    return data.raw[: length.value] if known else b""


def _classes(data: bytes) -> dict[int, int]:
    """Return each core's efficiency class, for processor group 0. A higher class is faster."""
    found: dict[int, int] = {}
    while len(data) >= _CPU_SET.size:
        size, group, core, kind = _CPU_SET.unpack_from(data)
        found |= {core: kind} if group == 0 else {}
        data = data[max(size, _CPU_SET.size) :]
    return found
