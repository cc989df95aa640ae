"""Splitting the commands that the user gives us, and quoting the commands that we print."""

import shlex
from collections.abc import Mapping, Sequence
from pathlib import Path

import ssatest.machine.system.quoting as quoting


def split(text: str) -> list[str]:
    """Return the words of a command, with nothing expanded. Raises ValueError."""
    return shlex.split(text)


def join(words: Sequence[str], variables: Mapping[str, str] | None = None) -> str:
    """Return a command line for the user's shell that sets `variables` and runs `words`."""
    return quoting.for_posix(words, variables or {})


def path(text: str) -> Path:
    """Return the path that a user has typed. The shell has already expanded any ~."""
    return Path(text)


def drops_carets() -> bool:
    """Tell whether the user's shell removes carets, so that a typed 2^20 arrives as 220."""
    return False


def runnable(command: Sequence[str]) -> Sequence[str]:
    """Adjust a command so that subprocess starts the same program as the shell would."""
    return command
