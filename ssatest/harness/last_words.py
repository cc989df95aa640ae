"""The worker's standard error. It is emptied before each call, and read after a crash."""

import os
from typing import IO

from ssatest.machine.system import files

KEPT_BYTES, MOST_BYTES = 1 << 15, 1 << 20
FIRST_LINES, LAST_LINES, WIDTH = 20, 12, 200  # a sanitizer's report starts with what matters


class LastWords:
    def __init__(self, file: IO[bytes]) -> None:
        self.file = file

    def limit(self) -> None:
        """Keep a routine that prints without end from filling the memory."""
        if os.fstat(self.file.fileno()).st_size > MOST_BYTES:
            files.shorten(self.file.fileno(), KEPT_BYTES)

    def read(self) -> list[str]:
        """Return the first lines and the last."""
        descriptor = self.file.fileno()
        tail = max(KEPT_BYTES, os.fstat(descriptor).st_size - KEPT_BYTES)
        data = b"".join(files.read_at(descriptor, start, KEPT_BYTES) for start in (0, tail))
        text = data.decode(errors="replace").partition("Shadow bytes around")[0]
        lines = [line.rstrip().expandtabs(4)[:WIDTH] for line in text.split("\n") if line.strip()]
        if len(lines) > FIRST_LINES + LAST_LINES + 1:
            lines[FIRST_LINES:-LAST_LINES] = ["..."]
        return lines
