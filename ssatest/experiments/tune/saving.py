"""Saving and resetting tuning profiles.

A file that is in the way is put aside under another name, so that the user never loses it.
"""

import os
from pathlib import Path

from ssatest import _files
from ssatest._files import BadFile, CannotWrite, writing
from ssatest.engine import profiles
from ssatest.engine.tuning import Tunings
from ssatest.messages import Message, joined


def _cannot_save(target: Path) -> Message:
    """Return the error message for a profile that cannot be saved."""
    return Message("cannot save the profile as {path}", path=target)


def _is_replaceable(target: Path, key: profiles.Key) -> bool:
    """Tell whether a file is missing, empty, or a profile for this machine and kernel set."""
    try:
        return (
            not target.is_file()
            or not target.stat().st_size
            or not key.difference(profiles.read(target))
        )
    except BadFile:
        return False


def _is_outdated(target: Path, key: profiles.Key) -> bool:
    """Tell whether `target` holds a profile that was made for earlier kernels."""
    return target.is_file() and target.stat().st_size > 0 and profiles.select(key, target).outdated


def check_target(target: Path, key: profiles.Key, *, named: bool) -> None:
    """Raise CannotWrite if the profile cannot be saved at `target`.

    Call this before tuning, which takes minutes. `named` is true if the user chose the path with
    --output. An existing file there must then be empty, or be a profile for this machine and kernel
    set.
    """
    with writing(target, _cannot_save(target)):
        target.parent.mkdir(parents=True, exist_ok=True)
    if target.is_dir() or not os.access(target.parent, os.W_OK):
        cause = (
            Message("it is a folder") if target.is_dir() else Message("its folder is not writable")
        )
        raise CannotWrite(joined(": ", (_cannot_save(target), cause)))
    if named and not _is_replaceable(target, key):
        raise CannotWrite(
            Message(
                "{path} exists, and is not a profile for this machine and kernel set: choose "
                "another --output",
                path=target,
            )
        )


def save(target: Path, key: profiles.Key, tunings: Tunings) -> None:
    """Write the profile. First put aside any damaged, outdated or unrelated file at `target`."""
    with writing(target, _cannot_save(target)):
        if not _is_replaceable(target, key) or _is_outdated(target, key):
            _files.put_aside(target)
        profiles.save(target, key, tunings)


def reset(key: profiles.Key) -> list[Path]:
    """Put aside this machine's profiles for a kernel set, and return their new paths."""
    moved = []
    for path in (path for path in reversed(key.paths_by_revision) if path.is_file()):
        with writing(path):
            moved.append(_files.put_aside(path))
    return moved
