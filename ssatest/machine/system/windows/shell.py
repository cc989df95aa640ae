"""Splitting the commands that the user gives us, and quoting the commands that we print."""

import os
import shlex
import shutil
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

import ssatest.machine.system.quoting as quoting

assert sys.platform == "win32"

_POSIX_SHELLS = ("bash", "sh", "zsh")  # these come with Git and MSYS2


def split(text: str) -> list[str]:
    """Split a command into words.

    Text between single or double quotes stays in one word. A backslash is an ordinary character.
    """
    lexer = shlex.shlex(text, posix=True)
    lexer.whitespace_split, lexer.commenters, lexer.escape = True, "", ""
    return list(lexer)


@cache
def _users_shell() -> str:
    """Return the name of the nearest shell among our ancestor processes, or else "cmd"."""
    import psutil  # imported late, since reading a saved run needs psutil for nothing else

    with suppress(psutil.Error, OSError):
        for parent in psutil.Process().parents():
            name = parent.name().lower().removesuffix(".exe")
            if name in ("cmd", "powershell", "pwsh", *_POSIX_SHELLS):
                return name
    return "cmd"


def join(words: Sequence[str], variables: Mapping[str, str] | None = None) -> str:
    """Return a command line for the user's shell that sets `variables` and runs `words`."""
    shell, variables = _users_shell(), variables or {}
    if shell in _POSIX_SHELLS:
        return quoting.for_posix(words, variables)
    if shell == "cmd":
        return quoting.for_cmd(words, variables)
    return quoting.for_powershell(words, variables, legacy=shell == "powershell")


def path(text: str) -> Path:
    """Return the path that a user has typed, with a leading ~ expanded.

    Windows shells do not expand ~ in a program's arguments.
    """
    return Path(os.path.expanduser(text))  # noqa: PTH111 (pathlib's raises if there is no home)


def drops_carets() -> bool:
    """Tell whether the user's shell removes carets, so that a typed 2^20 arrives as 220."""
    return _users_shell() == "cmd"


def runnable(command: Sequence[str]) -> Sequence[str]:
    """Return the command with its program looked up on the PATH.

    Without this lookup, Windows would search the folder of our own python.exe first, and would find
    only .exe files.
    """
    return [shutil.which(command[0]) or command[0], *command[1:]]
