"""Building the command that reproduces a fault."""

from collections.abc import Iterable

from ssatest.engine import kernels
from ssatest.machine.system import shell
from ssatest.results.events import Header


def repeat_command(header: Header, command: str, options: Iterable[object]) -> str:
    """Return a shell command with these options, and with the run's timeout and kernel set."""
    words = ["ssatest", command, *map(str, options)]
    if header.settings.timeout:
        words += ["--timeout", f"{header.settings.timeout:g}"]
    if header.kernels == kernels.PYTHON:
        words += ["--backend", kernels.PYTHON]
    elif kernels.is_capped():
        return shell.join(words, {kernels.VARIABLE: header.kernels})
    return shell.join(words)
