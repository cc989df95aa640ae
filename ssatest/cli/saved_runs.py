"""Finding saved runs, for when the user names no file."""

from collections.abc import Iterator
from pathlib import Path

from ssatest._files import BadFile
from ssatest.cli.errors import CouldNotRun
from ssatest.cli.options import LOG_DIR
from ssatest.messages import Message
from ssatest.results import jsonl


def paths_in(folder: Path) -> list[Path]:
    """Return the results files in a folder, oldest first. Raises CouldNotRun if there are none."""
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
    """Yield the runs in a folder, newest first.

    An unreadable file is skipped, unless it is the newest file. In that case BadFile is raised.
    """
    for number, path in enumerate(reversed(paths_in(folder))):
        try:
            yield jsonl.read(path)
        except BadFile:
            if number == 0:
                raise


def is_found_by_default(results: Path) -> bool:
    """Tell whether `ssatest report` without arguments would choose this results file."""
    return [path.resolve() for path in jsonl.find_runs(LOG_DIR)[-1:]] == [results.resolve()]
