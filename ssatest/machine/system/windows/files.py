"""Opening, locking and replacing files, and sharing a file between two processes."""

import contextlib
import ctypes
import msvcrt
import os
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from ssatest.machine.system.windows import api

assert sys.platform == "win32"

REPLACES_OPEN_FILES = False

# On Windows a lock also blocks readers. So we lock one byte far past the end of any of our files.
_LOCKED_BYTE = (0, 2**30)  # the low half and the high half of its offset
_LOCK_VIOLATION = 33
_RETRY_SECONDS = (0.01, 0.03, 0.1, 0.3)


def open_to_append(path: Path, flags: int) -> int:
    return os.open(path, os.O_WRONLY | os.O_APPEND | os.O_BINARY | flags, 0o666)


def lock(descriptor: int) -> bool:
    """Lock a file. Return False if the file is already locked."""
    if api.LockFile(msvcrt.get_osfhandle(descriptor), *_LOCKED_BYTE, 1, 0):
        return True
    # Any error other than a lock violation means that this file system has no locks.
    return ctypes.get_last_error() != _LOCK_VIOLATION


def take_permissions(descriptor: int, of: Path) -> None:
    """Do nothing, since a new file inherits the permissions of its folder."""


def replace(source: Path, target: Path) -> None:
    """Replace the file `target` with the file `source`.

    The move is retried, because a virus scanner may briefly hold either file open.
    """
    for seconds in _RETRY_SECONDS:
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(seconds)
    source.replace(target)


def unnamed(*, appending: bool = False) -> IO[bytes]:
    """Return a temporary file to share with a child process.

    The processes share one file position. `shorten` and `read_at` therefore leave that position at
    the end of the file.
    """
    return tempfile.TemporaryFile(prefix="ssatest-")


def shorten(descriptor: int, size: int) -> None:
    if os.lseek(descriptor, 0, os.SEEK_END) > size:
        os.lseek(descriptor, size, os.SEEK_SET)
        os.ftruncate(descriptor, size)


def read_at(descriptor: int, offset: int, size: int) -> bytes:
    os.lseek(descriptor, offset, os.SEEK_SET)
    data = os.read(descriptor, size)
    os.lseek(descriptor, 0, os.SEEK_END)
    return data


@contextmanager
def in_folder(folder: Path) -> Iterator[None]:
    """Make `folder` the working directory until the block ends."""
    with contextlib.chdir(folder):
        yield
