"""The command that shows a fault again."""

from collections.abc import Iterable

from ssatest.engine import kernels
from ssatest.machine.system import shell
from ssatest.results.events import Header
from ssatest.routines.plugins import Plugin
from ssatest.routines.protocol import Routine


def repeat_command(
    header: Header, routine: Routine, command: str, options: Iterable[object]
) -> str:
    words = ["ssatest", command, *map(str, options)]
    if isinstance(routine, Plugin):
        words += ["--plugin", f"{routine.name}={routine.source}"]
    if header.settings.timeout:
        words += ["--timeout", f"{header.settings.timeout:g}"]
    if header.kernels == kernels.PYTHON:
        words += ["--backend", kernels.PYTHON]
    elif kernels.is_capped():
        return shell.join(words, {kernels.VARIABLE: header.kernels})
    return shell.join(words)
