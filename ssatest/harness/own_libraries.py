"""Checking that a plug-in runs its own build of each library that it depends on.

If a library of the same name is already loaded, the system's loader reuses it. Two builds would
then run the same code, and would wrongly appear equally fast and equally correct.
"""

import filecmp
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

from ssatest.messages import Message
from ssatest.routines.routine import CannotLoad


def _stem(library: Path) -> str:
    """Return a library's name without its version: libgmp for libgmp.so.10.5."""
    return library.name.partition(".")[0].lower()


def _is_copy(x: Path, y: Path) -> bool:
    """Tell whether two files have the same contents. Return False if either is unreadable."""
    with suppress(OSError):
        return filecmp.cmp(x, y, shallow=False)
    return False


def check(
    name: str, alone: Collection[Path], others: Collection[Path], own: Collection[Path]
) -> None:
    """Raise CannotLoad if a plug-in got another routine's library instead of its own.

    `name` is the plug-in's name. The other parameters are collections of library paths:

    - `alone`: what the plug-in loads when it has a fresh process to itself.
    - `others`: what other routines had already loaded in the shared worker.
    - `own`: what the plug-in then added to the shared worker.
    """
    loaded_itself = set(map(_stem, own))
    for wanted in sorted(alone):
        given = sorted(path for path in others if _stem(path) == _stem(wanted))
        if (
            given
            and _stem(wanted) not in loaded_itself
            and not any(_is_copy(wanted, p) for p in given)
        ):
            raise CannotLoad(
                Message(
                    "{name} needs its own {wanted}, but would get {given}, which another routine "
                    "has loaded: link that library statically, give the two builds different "
                    "names, or time them in separate runs",
                    name=name,
                    wanted=wanted,
                    given=given[0],
                )
            )
