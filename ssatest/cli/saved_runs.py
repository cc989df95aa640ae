"""Finding saved runs for the commands that are not told which to read."""

from collections.abc import Iterator
from pathlib import Path

from ssatest._files import BadFile
from ssatest.cli.errors import CouldNotRun
from ssatest.cli.options import LOG_DIR
from ssatest.messages import Message
from ssatest.results import jsonl


def paths_in(folder: Path) -> list[Path]:
    """Return the results files in a folder, the oldest first. There must be one."""
    if not (runs := jsonl.find_runs(folder)):
        raise CouldNotRun(
            Message(
                "there are no runs in {folder}: make one with `ssatest run`, or name a file "
                "or a --log-dir",
                folder=folder,
            )
        )
    return runs


def newest_first(folder: Path) -> Iterator[jsonl.Saved]:
    """Yield the runs in a folder. An unreadable file is an error only if it is the newest."""
    for number, path in enumerate(reversed(paths_in(folder))):
        try:
            yield jsonl.read(path)
        except BadFile:
            if number == 0:
                raise


def is_found_by_default(results: Path) -> bool:
    """Tell whether a plain `ssatest report` would take this run."""
    return [path.resolve() for path in jsonl.find_runs(LOG_DIR)[-1:]] == [results.resolve()]
