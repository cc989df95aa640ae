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

# With this flag, Windows looks for a DLL's dependencies in the DLL's own folder first. It then
# searches as it does for a program, which includes the PATH.
_LOAD_WITH_ALTERED_SEARCH_PATH = 8
_BAD_EXE_FORMAT = 193
_LONGEST_PATH = 1 << 15
_MOST_MODULES = 4096


def _named(name: str, folders: Iterable[Path]) -> Iterator[Path]:
    """Yield the DLLs in `folders` for the library `name`, such as gmp.dll or libgmp-10.dll."""
    pattern = re.compile(rf"(lib)?{re.escape(name)}(-\d[\w-]*)?\.dll", re.IGNORECASE)
    for folder in folders:
        with suppress(OSError):
            paths = (path for path in folder.glob(f"*{name}*.dll") if pattern.fullmatch(path.name))
            yield from sorted(paths, reverse=True)


def find(name: str) -> str | None:
    """Return the path of an installed library, or None.

    The system's libcrypto.dll is skipped, because it is a LibreSSL build meant for Windows itself.
    Python's own DLL folder is searched after the PATH.
    """
    system = Path(os.environ.get("SYSTEMROOT", "C:/Windows"))
    folders = [*map(Path, filter(None, os.get_exec_path())), Path(sys.base_prefix, "DLLs")]
    found = (path for path in _named(name, folders) if path != system / "System32/libcrypto.dll")
    return next((str(path.resolve()) for path in found), None)


def load(name: str, *, apart: bool) -> ctypes.CDLL:
    """Load a DLL. The parameter `apart` is ignored.

    Two DLLs of the same name in different folders are loaded separately. A DLL that both depend on
    is loaded only once.
    """
    path = Path(name)
    try:
        library = ctypes.CDLL(name, winmode=_LOAD_WITH_ALTERED_SEARCH_PATH * path.is_absolute())
    except FileNotFoundError:
        missing = Message("a DLL that it needs is neither beside it nor on the PATH")
        raise OSError(missing if path.is_file() else Message("there is no such file")) from None
    except OSError as error:
        wrong_kind = error.winerror == _BAD_EXE_FORMAT
        raise OSError(
            Message("it is not a DLL for 64-bit Windows")
            if wrong_kind
            else dependencies.os_error(error)
        ) from None
    return library


def loaded() -> set[Path]:
    """Return the paths of the program and of all DLLs that are loaded in this process."""
    handles, size = (ctypes.c_void_p * _MOST_MODULES)(), ctypes.c_uint32(0)
    process, room = api.GetCurrentProcess(), ctypes.sizeof(handles)
    api.checked(api.EnumProcessModules(process, handles, room, ctypes.byref(size)))
    return {_file_of(handle) for handle in handles if handle}


def linked_by(extension: Path, name: str) -> ctypes.CDLL:
    """Return the DLL `name` that an extension uses. A wheel keeps its DLLs in PACKAGE.libs."""
    package = extension.parent
    folders = (package.with_name(f"{package.name}.libs"), package, Path(sys.prefix, "Library/bin"))
    return ctypes.CDLL(str(next(_named(name, folders), extension)))


def file_of(library: ctypes.CDLL) -> Path:
    """Return the path from which a library was loaded."""
    return _file_of(library._handle)


def _file_of(handle: int) -> Path:
    """Return the path of the loaded module that has this handle."""
    name = ctypes.create_unicode_buffer(_LONGEST_PATH)
    api.checked(api.GetModuleFileName(handle, name, len(name)))
    return Path(name.value)
