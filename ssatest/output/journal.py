"""The two files that a run writes: the log for people, and the results file for programs."""

import os
from contextlib import suppress
from datetime import datetime
from itertools import count
from pathlib import Path

from ssatest import _files
from ssatest._files import CannotWrite, writing
from ssatest.machine.system import files
from ssatest.messages import Message
from ssatest.output import log
from ssatest.results import jsonl
from ssatest.results.events import Event, Header, Sampled
from ssatest.results.findings import Findings
from ssatest.results.run import Entry, Run


class _Appender:
    """An append-only file without buffering. A write that fails halfway is undone."""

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
        """Lock the file, so that a second process cannot resume a run that is still going."""
        if not files.lock(self.descriptor):
            raise CannotWrite(
                Message("{path} is still being written by another run", path=self.path)
            )

    def close(self) -> None:
        if self._is_open:
            self._is_open = False
            os.close(self.descriptor)


class Journal:
    """Writes each event of a run to both the log and the results file."""

    def __init__(
        self, log_file: _Appender, results_file: _Appender, run: Run | None = None
    ) -> None:
        self._log_file, self._results = log_file, results_file
        self.log_path, self.results_path = log_file.path, results_file.path
        self.entries = list(run.entries if run else ())
        self._log = log.replayed(run, run.header.settings.lang)[0] if run else None
        results_file.lock()

    @classmethod
    def create(cls, folder: Path, command: str) -> "Journal":
        """Create a log and a results file in `folder`, under a name that no other run has."""
        stamp, new = f"{datetime.now():%Y-%m-%d_%H%M%S}", os.O_CREAT | os.O_EXCL
        with writing(folder, Message("cannot write to the log folder {path}", path=folder)):
            folder.mkdir(parents=True, exist_ok=True)
            for number in count(1):
                stem = f"{stamp}{f'-{number}' if number > 1 else ''}_{command}"
                if not (folder / f"{stem}.jsonl").exists():
                    with suppress(FileExistsError):
                        log_file = _Appender(folder / f"{stem}.log", new)
                        break
            return cls(log_file, _Appender(folder / f"{stem}.jsonl", new))

    @classmethod
    def named(cls, results: Path) -> "Journal":
        """Create the results file at the path that the user chose, and the log beside it.

        Raises CannotWrite if either path exists and is not an empty file.
        """
        paths = (results.with_suffix(".log"), results)
        for path in paths:
            if path.exists() and (not path.is_file() or path.stat().st_size):
                raise CannotWrite(
                    Message(
                        "{path} exists, and is not overwritten: remove it, or choose another "
                        "--output",
                        path=path,
                    )
                )
        with writing(results):
            results.parent.mkdir(parents=True, exist_ok=True)
            return cls(_Appender(paths[0], os.O_CREAT), _Appender(results, os.O_CREAT))

    @classmethod
    def reopen(cls, saved: jsonl.Saved) -> "Journal":
        """Open a saved run's log and results file for appending, so that the run can resume.

        Both files are first rewritten in UTF-8 from `saved`. The new log has no closing summary,
        since the resumed run will write its own.

        The old log may hold text that cannot be rebuilt from `saved`, because someone edited the
        log or an older version wrote it. In that case the old log is kept under another name.
        """
        log_path, run = saved.path.with_suffix(".log"), saved.run
        with writing(saved.path):
            probe = _Appender(saved.path, 0)
            try:
                probe.lock()
            finally:
                probe.close()
            lang = run.header.settings.lang
            there = _files.read_text(log_path) if log_path.exists() else ""
            if not log.whole(run, lang).startswith(there):
                _files.put_aside(log_path)
            _files.write_atomically(saved.path, "".join(saved.lines).encode())
            _files.write_atomically(log_path, log.replayed(run, lang)[1].encode())
            return cls(_Appender(log_path, 0), _Appender(saved.path, 0), run)

    def record(self, event: Event) -> None:
        """Stamp an event with the current time, and append it to the results file and the log."""
        entry = Entry(datetime.now().astimezone().replace(microsecond=0), event)
        self._results.write(jsonl.encode(entry))
        self.entries.append(entry)
        if isinstance(event, Header):
            self._log = log.Log(event, event.settings.lang)
        assert self._log
        self._log_file.write(self._log.text(entry))

    def end(self, found: Findings) -> None:
        """Write the summary at the end of the log, and remove duplicates from the results file.

        During a run, each timing sample is saved at once, as a line of type `sampled`. Later, the
        lines of type `measurement` repeat the samples. If every sample has been repeated, this
        method drops the `sampled` lines.
        """
        assert self._log
        self._log_file.write(self._log.ending(found))
        if found.run.all(Sampled) and not found.run.unreported:
            with suppress(OSError):  # If tidying fails, the file is still complete.
                lines = _files.read_text(self.results_path).splitlines(keepends=True)
                kept = (line for line in lines if not line.startswith('{"type": "sampled"'))
                if not files.REPLACES_OPEN_FILES:
                    self._results.close()
                _files.write_atomically(self.results_path, "".join(kept).encode())

    def beside(self, suffix: str) -> Path:
        """Return the log's path with `suffix` in place of `.log`."""
        return self.log_path.with_name(self.log_path.stem + suffix)

    def close(self) -> None:
        """Close both files, and remove them if nothing was written."""
        for file in (self._log_file, self._results):
            file.close()
            if not self.entries:
                file.path.unlink(missing_ok=True)
