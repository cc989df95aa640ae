"""The worker's standard error. It is emptied before each call, and read after a crash."""

import fcntl
import os
from typing import IO

KEPT_BYTES, MOST_BYTES = 1 << 15, 1 << 20
FIRST_LINES, LAST_LINES, WIDTH = 20, 12, 200  # a sanitizer's report starts with what matters


class LastWords:
    def __init__(self, file: IO[bytes]) -> None:
        self.file = file
        fcntl.fcntl(file, fcntl.F_SETFL, os.O_APPEND)

    def limit(self) -> None:
        """Keep a routine that prints without end from filling the memory."""
        if os.fstat(self.file.fileno()).st_size > MOST_BYTES:
            os.ftruncate(self.file.fileno(), KEPT_BYTES)

    def read(self) -> list[str]:
        """Return the first lines and the last."""
        descriptor = self.file.fileno()
        tail = max(KEPT_BYTES, os.fstat(descriptor).st_size - KEPT_BYTES)
        data = os.pread(descriptor, KEPT_BYTES, 0) + os.pread(descriptor, KEPT_BYTES, tail)
        text = data.decode(errors="replace").partition("Shadow bytes around")[0]
        lines = [line.rstrip().expandtabs(4)[:WIDTH] for line in text.split("\n") if line.strip()]
        if len(lines) > FIRST_LINES + LAST_LINES + 1:
            lines[FIRST_LINES:-LAST_LINES] = ["..."]
        return lines
