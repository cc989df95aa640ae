"""Reading how much memory is left under the limits of Linux's control groups (cgroups)."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple


class _Cgroup(NamedTuple):
    """The file names that one version of cgroups uses."""

    mount: str
    limits: tuple[str, ...]
    usage: str
    # The entries of memory.stat for caches, which count as used but are freed on demand.
    caches: tuple[str, ...]


# memory.high counts as a limit too. A process that exceeds it is not killed, but is throttled so
# much that its timings mean nothing.
_V2 = _Cgroup(
    "",
    ("memory.max", "memory.high"),
    "memory.current",
    ("inactive_file", "active_file", "slab_reclaimable"),
)
_V1 = _Cgroup(
    "memory",
    ("memory.limit_in_bytes",),
    "memory.usage_in_bytes",
    ("total_inactive_file", "total_active_file"),
)


def room(root: Path = Path("/")) -> Iterator[int]:
    """Yield the bytes left under each memory limit of our cgroup and of its ancestors."""
    try:
        lines = os.fsdecode((root / "proc/self/cgroup").read_bytes()).splitlines()
    except OSError:
        return
    for _, controllers, group in (line.split(":", 2) for line in lines):
        if controllers and "memory" not in controllers.split(","):
            continue
        names = _V1 if controllers else _V2
        own = Path(group.lstrip("/"))
        for ancestor in (own, *own.parents):
            folder = root / "sys/fs/cgroup" / names.mount / ancestor
            cached = sum(_statistic(folder / "memory.stat", name) for name in names.caches)
            for limit in names.limits:
                with suppress(OSError, ValueError):  # no such file, or a limit of "max"
                    used = max(0, int((folder / names.usage).read_text()) - cached)
                    yield int((folder / limit).read_text()) - used


def _statistic(path: Path, name: str) -> int:
    """Return the value of `name` in a memory.stat file, or 0 if it cannot be found."""
    with suppress(OSError):
        for line in path.read_text().splitlines():
            if line.startswith(name + " "):
                return int(line.split()[1])
    return 0
