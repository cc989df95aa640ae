"""With this folder on PYTHONPATH, every Python process lacks what macOS lacks.

Our own modules also see sys.platform as "darwin". Each process adds its id to the file that
LIKE_MACOS names.
"""

import builtins
import ctypes
import mmap
import os
import resource
import sys
from pathlib import Path

import psutil

LACKING = {
    os: (
        "memfd_create", "pidfd_open", "waitid", "O_PATH", "sched_getaffinity", "sched_setaffinity",
        "posix_fallocate", "posix_fadvise", "pipe2", "eventfd",
    ),
    mmap: ("MADV_HUGEPAGE", "MAP_POPULATE"),
    resource: ("RLIMIT_AS", "prlimit"),
    psutil.Process: ("cpu_affinity", "rlimit", "cpu_num", "io_counters", "ionice", "memory_maps"),
}  # fmt: skip
ONLY_IN_GLIBC = ("prctl", "malloc_trim", "dlmopen", "dlinfo", "mallopt")

for owner, names in LACKING.items():
    for name in filter(vars(owner).__contains__, names):
        delattr(owner, name)


def symbol(library, name, find=ctypes.CDLL.__getitem__):
    if name in ONLY_IN_GLIBC:
        raise AttributeError(name)
    return find(library, name)


def is_ours(frame):
    return frame.f_globals.get("__name__", "").startswith("ssatest")


def hide_files(event, arguments):
    """psutil has other means on macOS, so it may go on reading /proc."""
    if event == "open" and str(arguments[0]).startswith(("/proc/", "/sys/")):
        frame = sys._getframe(1)
        while frame.f_globals["__name__"].startswith("pathlib"):
            frame = frame.f_back
        if is_ours(frame):
            raise FileNotFoundError(2, "No such file or directory", arguments[0])


class Sys:
    platform = "darwin"

    def __getattr__(self, name):
        return getattr(sys, name)

    def __setattr__(self, name, value):
        setattr(sys, name, value)


def import_(name, *rest, real=builtins.__import__, **more):
    return Sys() if name == "sys" and is_ours(sys._getframe(1)) else real(name, *rest, **more)


ctypes.CDLL.__getitem__ = symbol
sys.addaudithook(hide_files)
builtins.__import__ = import_
with Path(os.environ["LIKE_MACOS"]).open("a") as file:
    print(os.getpid(), file=file)
