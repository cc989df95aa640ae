"""Building the command that reproduces a fault."""

from collections.abc import Iterable

from ssatest.engine import kernels
from ssatest.machine.system import shell
from ssatest.results.events import Header


def repeat_command(header: Header, command: str, options: Iterable[object]) -> str:
    """Return the shell command line `ssatest <command> <options>`.

    The line also selects the timeout and the kernel set that `header` records, where needed.
    """
    words = ["ssatest", command, *map(str, options)]
    if header.settings.timeout:
        words += ["--timeout", f"{header.settings.timeout:g}"]
    if header.kernels == kernels.PYTHON:
        words += ["--backend", kernels.PYTHON]
    elif kernels.is_capped():
        return shell.join(words, {kernels.VARIABLE: header.kernels})
    return shell.join(words)
