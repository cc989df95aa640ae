"""Finding and loading DLLs."""

import ctypes
import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from ssatest.machine.system.windows import api
from ssatest.messages import Message, dependencies

assert sys.platform == "win32"

SUFFIX = ".dll"
FILE_NAME = re.compile(r"\.(dll|so)$", re.IGNORECASE)

# What a DLL depends on is looked for beside it, and then as for a program: on the PATH too.
_LOAD_WITH_ALTERED_SEARCH_PATH = 8
_BAD_EXE_FORMAT = 193
_LONGEST_PATH = 1 << 15


def _named(name: str, folders: Iterable[Path]) -> Iterator[Path]:
    """Yield gmp.dll, libgmp-10.dll and their like, for the name gmp."""
    pattern = re.compile(rf"(lib)?{re.escape(name)}(-\d[\w-]*)?\.dll", re.IGNORECASE)
    for folder in folders:
        with suppress(OSError):
            paths = (path for path in folder.glob(f"*{name}*.dll") if pattern.fullmatch(path.name))
            yield from sorted(paths, reverse=True)


def find(name: str) -> str | None:
    """Python brings a libcrypto of its own. The system's is a LibreSSL, and not for others."""
    system = Path(os.environ.get("SYSTEMROOT", "C:/Windows"))
    folders = [*map(Path, filter(None, os.get_exec_path())), Path(sys.base_prefix, "DLLs")]
    found = (path for path in _named(name, folders) if path != system / "System32/libcrypto.dll")
    return next((str(path.resolve()) for path in found), None)


def load(name: str, *, apart: bool) -> ctypes.CDLL:
    """DLLs of one name in two folders are two libraries, but what they depend on goes by name."""
    path = Path(name)
    try:
        library = ctypes.CDLL(name, winmode=_LOAD_WITH_ALTERED_SEARCH_PATH * path.is_absolute())
    except FileNotFoundError:
        missing = Message("a DLL that it needs is neither beside it nor on the PATH")
        raise OSError(missing if path.is_file() else Message("there is no such file")) from None
    except OSError as error:
        wrong_kind = error.winerror == _BAD_EXE_FORMAT
        raise OSError(
            Message("it is no DLL for 64-bit Windows")
            if wrong_kind
            else dependencies.os_error(error)
        ) from None
    _check_own_dependencies(file_of(library))
    return library


def _check_own_dependencies(library: Path) -> None:
    """Refuse a DLL that has got another build of a DLL beside it, since it would time that one."""
    for own in _beside(library):
        if handle := api.GetModuleHandle(own.name):
            used = _file_of(handle)
            if not _is_runtime(used) and used.read_bytes() != own.read_bytes():
                raise OSError(
                    Message(
                        "it needs its own {name}, and Windows gives it {path}, which is "
                        "loaded already: link that statically, or give the two builds "
                        "different names",
                        name=own.name,
                        path=used,
                    )
                )


def _beside(library: Path) -> set[Path]:
    """Return the DLLs in its folder that it names, and those that they name."""
    others, unread = set(library.parent.glob("*.dll")) - {library}, [library]
    found: set[Path] = set()
    while unread and others - found and not _is_runtime(library):
        data = unread.pop().read_bytes().lower()
        named = {p for p in others - found if b"\0%b\0" % os.fsencode(p.name).lower() in data}
        found |= named
        unread += named
    return found


def _is_runtime(path: Path) -> bool:
    """Tell whether a DLL is Python's own or the system's, of which a process has just one."""
    python = Path(sys.base_prefix)
    return path.parent in (python, python / "DLLs") or path.is_relative_to(
        os.environ.get("SYSTEMROOT", "C:/Windows")
    )


def linked_by(extension: Path, name: str) -> ctypes.CDLL:
    """A DLL does not show the symbols of those that it uses. A wheel has them in PACKAGE.libs."""
    package = extension.parent
    folders = (package.with_name(f"{package.name}.libs"), package, Path(sys.prefix, "Library/bin"))
    return ctypes.CDLL(str(next(_named(name, folders), extension)))


def file_of(library: ctypes.CDLL) -> Path:
    return _file_of(library._handle)


def _file_of(handle: int) -> Path:
    name = ctypes.create_unicode_buffer(_LONGEST_PATH)
    api.checked(api.GetModuleFileName(handle, name, len(name)))
    return Path(name.value)
