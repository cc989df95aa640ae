"""The pair of files that a run writes: the log and the results."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from itertools import count
from pathlib import Path

from ssatest import _files
from ssatest.machine.system import files
from ssatest.output import log
from ssatest.output.locale import Locale
from ssatest.results import jsonl
from ssatest.results.events import Event, Sampled
from ssatest.results.run import Entry, Run


class CannotWrite(Exception):
    pass


@contextmanager
def writing(path: Path, what: str = "cannot write") -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = (
            "that is a file, not a folder" if isinstance(error, FileExistsError) else error.strerror
        )
        raise CannotWrite(f"{what} {path}: {cause}") from None


class _Appender:
    """A file that only grows by whole entries, each handed to the system at once."""

    def __init__(self, path: Path, flags: int) -> None:
        self.path, self.descriptor = path, files.open_to_append(path, flags)
        self._is_open = True

    def write(self, text: str) -> None:
        data, size = text.encode(), os.fstat(self.descriptor).st_size
        with writing(self.path):
            try:
                while data:
                    data = data[os.write(self.descriptor, data) :]
            except OSError:
                with suppress(OSError):
                    os.ftruncate(self.descriptor, size)
                raise

    def lock(self) -> None:
        """Keep a second process from resuming a run that is still going."""
        if not files.lock(self.descriptor):
            raise CannotWrite(f"{self.path} is still being written by another run")

    def close(self) -> None:
        if self._is_open:
            self._is_open = False
            os.close(self.descriptor)


class Journal:
    def __init__(self, log_file: _Appender, results_file: _Appender, run: Run) -> None:
        self._log, self._results, self.run = log_file, results_file, run
        self.log_path, self.results_path = log_file.path, results_file.path
        results_file.lock()

    @classmethod
    def create(cls, folder: Path, command: str) -> "Journal":
        """Open a new pair, under a name that no other run has."""
        stamp, new = f"{datetime.now():%Y-%m-%d_%H%M%S}", os.O_CREAT | os.O_EXCL
        with writing(folder, "cannot write to the log folder"):
            folder.mkdir(parents=True, exist_ok=True)
            for number in count(1):
                stem = f"{stamp}{f'-{number}' if number > 1 else ''}_{command}"
                if not (folder / f"{stem}.jsonl").exists():
                    with suppress(FileExistsError):
                        log_file = _Appender(folder / f"{stem}.log", new)
                        break
            return cls(log_file, _Appender(folder / f"{stem}.jsonl", new), Run())

    @classmethod
    def named(cls, results: Path) -> "Journal":
        """Open a new pair under a name of the user's choice. Only an empty file may be there."""
        paths = (results.with_suffix(".log"), results)
        for path in paths:
            if path.exists() and (not path.is_file() or path.stat().st_size):
                raise CannotWrite(
                    f"{path} exists, and is not overwritten: remove it, or choose another --output"
                )
        with writing(results):
            results.parent.mkdir(parents=True, exist_ok=True)
            return cls(_Appender(paths[0], os.O_CREAT), _Appender(results, os.O_CREAT), Run())

    @classmethod
    def reopen(cls, saved: jsonl.Saved) -> "Journal":
        """Open a pair to add to it. Both are first made whole, and plain UTF-8 again."""
        log_path, run = saved.path.with_suffix(".log"), saved.run
        with writing(saved.path):
            probe = _Appender(saved.path, 0)
            try:
                probe.lock()
            finally:
                probe.close()
            told = log.whole(run, Locale(run.header.settings.lang))
            there = _files.read_text(log_path) if log_path.exists() else ""
            _files.write_atomically(saved.path, "".join(saved.lines).encode())
            _files.write_atomically(
                log_path, (told if told.startswith(there) else there.rstrip("\n") + "\n").encode()
            )
            return cls(_Appender(log_path, 0), _Appender(saved.path, 0), run)

    def record(self, event: Event) -> None:
        entry = Entry(datetime.now().astimezone().replace(microsecond=0), event)
        self._results.write(jsonl.encode(entry))
        self.run.add(entry)
        self._log.write(log.last_entry(self.run, Locale(self.run.header.settings.lang)))

    def drop_samples(self) -> None:
        """Take the `sampled` lines out of a run that has ended: its measurements hold them all."""
        if self.run.all(Sampled) and not self.run.unreported():
            with suppress(OSError):  # the file is whole either way
                lines = _files.read_text(self.results_path).splitlines(keepends=True)
                kept = (line for line in lines if not line.startswith('{"type": "sampled"'))
                if not files.REPLACES_OPEN_FILES:
                    self._results.close()
                _files.write_atomically(self.results_path, "".join(kept).encode())

    def beside(self, suffix: str) -> Path:
        return self.log_path.with_name(self.log_path.stem + suffix)

    def close(self) -> None:
        """A pair that nothing was written to is removed."""
        for file in (self._log, self._results):
            file.close()
            if not self.run.entries:
                file.path.unlink(missing_ok=True)
