"""Tuning profiles: what `ssatest tune-k` saves, and whether it suits this machine."""

import hashlib
import json
import os
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import msgspec
import platformdirs
from msgspec.structs import replace

from ssatest import _files
from ssatest.engine import kernels
from ssatest.engine.tuning import Tunings, default_tunings
from ssatest.machine.processor import Processor, identify
from ssatest.messages import Message

FORMAT = 1


class Key(msgspec.Struct, frozen=True):
    """The processor and the kernels that a tuning is valid for."""

    processor: str
    kernels: str
    kernel_revision: int

    @classmethod
    def of(cls, processor: Processor, kernel_set: str) -> "Key":
        """Return the key for a processor and the current revision of a kernel set."""
        return cls(processor.summary, kernel_set, kernels.revision(kernel_set))

    @property
    def path(self) -> Path:
        """The path of this key's profile.

        The file name depends on the processor, so that different machines can share a home folder.
        """
        digest = hashlib.sha256(self.processor.encode()).hexdigest()[:8]
        name = f"profile-{self.kernels}-r{self.kernel_revision}-{digest}.json"
        return platformdirs.user_config_path("ssatest", appauthor=False) / name

    @property
    def paths_by_revision(self) -> list[Path]:
        """The profile paths for every kernel revision up to this key's, the oldest first."""
        return [replace(self, kernel_revision=r).path for r in range(1, self.kernel_revision + 1)]

    def difference(self, other: "Key") -> str | None:
        """Return the name of the first field in which `other` differs, or None if the keys match.

        An earlier kernel revision in `other` counts as a match.
        """
        if other.kernel_revision in range(1, self.kernel_revision):
            other = replace(other, kernel_revision=self.kernel_revision)
        fields = Key.__struct_fields__
        return next((name for name in fields if getattr(self, name) != getattr(other, name)), None)


class Profile(Key, frozen=True):
    tuning: Tunings


def read(path: Path) -> Profile:
    """Read a profile. Raises BadFile, which names the file and the field."""
    return _files.read_document(path, Profile, Message("tuning profile"), FORMAT)


def save(path: Path, key: Key, tunings: Tunings) -> None:
    document = {
        "format": FORMAT,
        **msgspec.to_builtins(key),
        "tuning": msgspec.to_builtins(tunings),
    }
    text = json.dumps(document, indent=1)
    # Put each row on one line.
    for outer, inner in (("{\n     ", "{"), (",\n     ", ", "), ("\n    }", "}")):
        text = text.replace(outer, inner)
    path.parent.mkdir(parents=True, exist_ok=True)
    _files.write_atomically(path, (text + "\n").encode())


class Ignored(NamedTuple):
    """A profile that was not used, and the reason why."""

    path: str
    reason: str  # "damaged", or the field of the key that differs
    detail: str


@dataclass(frozen=True)
class Selection:
    """The tunings that were chosen for use, and where they came from."""

    tunings: Tunings
    path: Path | None = None  # None for the built-in tuning
    notice: Ignored | None = None
    outdated: bool = False  # made for earlier kernels: results are correct, but may be slow


def select(key: Key, named: Path | None) -> Selection:
    """Return the tunings from the profile at the path `named`, or else from the saved profile.

    If there is no profile, or it does not match `key`, return the built-in tuning. If the file at
    `named` is damaged, raise BadFile. If the saved profile is damaged, return the built-in tuning
    with a notice.
    """
    default = default_tunings(key.kernels)
    path = named or key.path
    if not named and not os.path.exists(path):  # noqa: PTH110 - unlike Path.exists, never raises
        others = sorted(path.parent.glob(f"profile-{key.kernels}-*.json"))
        if not others:
            return Selection(default)
        path = ([other for other in key.paths_by_revision if other in others] or others)[-1]
    try:
        profile = read(path)
    except _files.BadFile as error:
        if named:
            raise
        return Selection(default, notice=Ignored(str(path), "damaged", error.problem))
    if field := key.difference(profile):
        notice = Ignored(str(path), field, str(getattr(profile, field)))
        return Selection(default, notice=notice)
    return Selection(profile.tuning, path, outdated=profile.kernel_revision < key.kernel_revision)


def for_library(kernel_set: str, named: str | os.PathLike[str] | None) -> Tunings:
    """Return the tunings for the Python API, with a RuntimeWarning if a profile is ignored."""
    selection = select(Key.of(identify(), kernel_set), None if named is None else Path(named))
    if notice := selection.notice:
        message = f"the profile {notice.path} is ignored ({notice.reason}: {notice.detail})"
        warnings.warn(message, RuntimeWarning, stacklevel=4)
    return selection.tunings
