r"""Quoting command lines for each kind of shell.

On Windows, a word that needs quotes gets double quotes whenever both cmd.exe and PowerShell accept
them. Most commands can therefore be pasted into either shell.

>>> words = ["ssatest", "report", r"C:\My runs\a.jsonl"]
>>> print(for_cmd(words, {}))
ssatest report "C:\My runs\a.jsonl"
>>> for_powershell(words, {}) == for_cmd(words, {})
True
"""

import re
import shlex
from collections.abc import Mapping, Sequence

_PLAIN = re.compile(r"[\w+=:./\\-]+")
_SINGLE_QUOTES = "'\u2018\u2019\u201a\u201b"  # PowerShell also treats curly quotes as quotes
_SPECIAL_IN_DOUBLE_QUOTES = '$`"\u201c\u201d\u201e'


def for_posix(words: Sequence[str], variables: Mapping[str, str]) -> str:
    """Return a command line for a POSIX shell that sets `variables` and runs `words`."""
    settings = "".join(f"{name}={shlex.quote(value)} " for name, value in variables.items())
    return settings + shlex.join(words)


def _for_program(word: str) -> str:
    """Escape a word so that, between double quotes, a program's C runtime reads it unchanged."""
    return re.sub(r'(\\*)("|\Z)', lambda found: 2 * found[1] + 2 * found[2], word)


def for_cmd(words: Sequence[str], variables: Mapping[str, str]) -> str:
    """Return a cmd.exe command line that sets the variables and runs the command `words`.

    cmd.exe expands %NAME% even between quotes, so a percent sign is escaped outside the quotes.
    """

    def quoted(word: str) -> str:
        if _PLAIN.fullmatch(word):
            return word
        return "^%".join(f'"{_for_program(part)}"' for part in word.split("%"))

    settings = "".join(f'set "{name}={value}" && ' for name, value in variables.items())
    return settings + " ".join(map(quoted, words))


def for_powershell(
    words: Sequence[str], variables: Mapping[str, str], *, legacy: bool = False
) -> str:
    """Return a PowerShell command line that sets the variables and runs the command `words`.

    `legacy` selects Windows PowerShell 5, which does not escape double quotes inside an argument.
    """

    def literal(text: str) -> str:
        return "'" + re.sub(f"[{_SINGLE_QUOTES}]", r"\g<0>\g<0>", text) + "'"

    def quoted(word: str) -> str:
        if _PLAIN.fullmatch(word):
            return word
        # PowerShell 5 puts quotes around an argument only if the argument contains a space.
        if legacy and ('"' in word or " " in word):
            word = _for_program(word) if " " in word else f'"{_for_program(word)}"'
        return literal(word) if set(word) & set(_SPECIAL_IN_DOUBLE_QUOTES) else f'"{word}"'

    settings = "".join(f"$env:{name}={literal(value)}; " for name, value in variables.items())
    return settings + " ".join(map(quoted, words))
