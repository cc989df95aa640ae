"""The worker's standard error. It is emptied before each call, and read after a crash."""

import os
import re
from collections.abc import Iterable, Iterator
from typing import IO

from ssatest.machine.system import files

KEPT_BYTES, MOST_BYTES = 1 << 15, 1 << 20
# More lines are kept from the start than from the end, because a sanitizer's report starts with
# what matters.
FIRST_LINES, LAST_LINES, WIDTH = 20, 12, 200


# _FRAME matches a frame in a backtrace from a sanitizer, Rust or glibc. _PLACE matches the line
# that gives a frame's source location. _OURS matches the frames of our own code and of Python.
_FRAME = re.compile(r"\s*(#\d+ |\d+: )|\S*\(\S*\) ?\[0x")
_PLACE = re.compile(r"\s+at \S")
_OURS = re.compile(r"time_foreign|ssatest[/\\]_native|ffi_call|libffi|_ctypes|\b_?Py[A-Z_]\w+")


def _without_our_frames(lines: Iterable[str]) -> Iterator[str]:
    """Yield the lines, without the backtrace frames that belong to ssatest or to Python."""
    is_below = False
    for line in lines:
        if _FRAME.match(line):
            is_below = bool(_OURS.search(line)) or (
                is_below and not re.match(r"\s*(#0 |0: )", line)
            )
        elif not _PLACE.match(line):
            is_below = False
        if not is_below:
            yield line


class LastWords:
    def __init__(self, file: IO[bytes]) -> None:
        self.file = file

    def limit(self) -> None:
        """Truncate the file if it is too large, so that endless output cannot fill the memory."""
        if os.fstat(self.file.fileno()).st_size > MOST_BYTES:
            files.shorten(self.file.fileno(), KEPT_BYTES)

    def read(self) -> list[str]:
        """Return the first and last lines of the output, without our own stack frames."""
        descriptor = self.file.fileno()
        tail = max(KEPT_BYTES, os.fstat(descriptor).st_size - KEPT_BYTES)
        data = b"".join(files.read_at(descriptor, start, KEPT_BYTES) for start in (0, tail))
        text = data.decode(errors="replace").partition("Shadow bytes around")[0]
        lines = [line.rstrip().expandtabs(4)[:WIDTH] for line in text.split("\n") if line.strip()]
        lines = list(_without_our_frames(lines))
        if len(lines) > FIRST_LINES + LAST_LINES + 1:
            lines[FIRST_LINES:-LAST_LINES] = ["..."]
        return lines
