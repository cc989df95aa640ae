"""Opening, locking and replacing files, and sharing a file between two processes."""

import fcntl
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

assert sys.platform != "win32"

# Whether `replace` works while the target file is open.
REPLACES_OPEN_FILES = True


def open_to_append(path: Path, flags: int) -> int:
    """Open a file for appending, without newline translation. Return its descriptor."""
    return os.open(path, os.O_WRONLY | os.O_APPEND | flags, 0o666)


def lock(descriptor: int) -> bool:
    """Lock a file until it is closed. Return False if the file is already locked.

    The lock does not block readers.
    """
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    except OSError:  # this file system has no locks
        pass
    return True


def take_permissions(descriptor: int, of: Path) -> None:
    """Copy the permissions of the file at the path `of` to the open temporary file `descriptor`.

    If that path does not exist, use the default permissions for a new file.
    """
    umask = os.umask(0)
    os.umask(umask)
    os.fchmod(descriptor, of.stat().st_mode if of.exists() else 0o666 & ~umask)


def replace(source: Path, target: Path) -> None:
    """Replace the file `target` with the file `source`, atomically."""
    source.replace(target)


def unnamed(*, appending: bool = False) -> IO[bytes]:
    """Return a temporary file without a name, to share with a child process.

    The file is kept in memory if possible, so that a full disk does not matter.
    """
    file: IO[bytes]
    if create := getattr(os, "memfd_create", None):
        file = os.fdopen(create("ssatest"), "r+b")
    else:
        file = tempfile.TemporaryFile()  # noqa: SIM115
    if appending:
        fcntl.fcntl(file, fcntl.F_SETFL, os.O_APPEND)
    return file


def shorten(descriptor: int, size: int) -> None:
    """Truncate a file that is open for appending. Writing goes on from its new end."""
    os.ftruncate(descriptor, size)


def read_at(descriptor: int, offset: int, size: int) -> bytes:
    return os.pread(descriptor, size, offset)


@contextmanager
def in_folder(folder: Path) -> Iterator[None]:
    """Make `folder` the working directory until the block ends."""
    # Keep a descriptor, not a path, because the current folder may have been deleted or renamed.
    here = os.open(".", getattr(os, "O_PATH", os.O_RDONLY))
    try:
        os.chdir(folder)
        yield
    finally:
        os.fchdir(here)
        os.close(here)
