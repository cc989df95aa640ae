"""Finding and loading shared libraries."""

import ctypes
import ctypes.util
import os
import re
import sys
from collections.abc import Sequence
from pathlib import Path

from ssatest.messages import Message, dependencies

assert sys.platform != "win32"

SUFFIX = ".dylib" if sys.platform == "darwin" else ".so"
FILE_NAME = re.compile(r"\.(so(\.\d+)*|dylib)$")

_LM_ID_NEWLM = -1
_RTLD_DI_LINKMAP = 2
_MACOS_FOLDERS = ("/opt/homebrew/lib", "/usr/local/lib", "/opt/local/lib")  # Homebrew, MacPorts
_OUT_OF_NAMESPACES = re.compile("static TLS|more namespaces")

_apart: list[ctypes.CDLL] = []


def find(name: str) -> str | None:
    """Return the name or path to pass to `load` for an installed library, or None.

    `name` is spelled as for the linker's -l option, such as "gmp".
    """
    if sys.platform == "darwin":
        # Skip the libraries of macOS itself, because its libcrypto aborts when it is loaded.
        folders = (*os.environ.get("DYLD_LIBRARY_PATH", "").split(":"), *_MACOS_FOLDERS)
        paths = (Path(folder, f"lib{name}.dylib") for folder in folders if folder)
        return next((str(path) for path in paths if path.is_file()), None)
    return ctypes.util.find_library(name)


def load(name: str, *, apart: bool) -> ctypes.CDLL:
    """Load a library from a path, or from a name that the system searches for. Raises OSError.

    If `apart` is true and the system has dlmopen, the library gets private copies of the libraries
    that it depends on. glibc keeps each such set of copies in a *linker namespace*, and a process
    has room for only about eleven namespaces.
    """
    try:
        return _load(name, apart=apart)
    except OSError as error:
        if _apart and _OUT_OF_NAMESPACES.search(str(error)):
            raise OSError(
                Message(
                    "a run has room for only {count} shared libraries side by side here, counting "
                    "the peers openssl and libtommath: name fewer plug-ins at a time",
                    count=len(_apart),
                )
            ) from None
        raise OSError(dependencies.loader_error(str(error).removeprefix(f"{name}: "))) from None


def _load(name: str, *, apart: bool) -> ctypes.CDLL:
    """Load a library. With `apart`, give it its own linker namespace if dlmopen exists."""
    system = ctypes.CDLL(None)
    if not apart or not hasattr(system, "dlmopen"):
        return ctypes.CDLL(name)
    dlmopen, dlerror = system.dlmopen, system.dlerror
    dlmopen.argtypes = (ctypes.c_long, ctypes.c_char_p, ctypes.c_int)
    dlmopen.restype, dlerror.restype = ctypes.c_void_p, ctypes.c_char_p
    if handle := dlmopen(_LM_ID_NEWLM, os.fsencode(name), os.RTLD_NOW):
        # Some versions of Python 3.13 and 3.14 ignore CDLL's `handle`, and load the file again.
        library = ctypes.CDLL(None)
        library._handle, library._name = handle, name
        _apart.append(library)
        return library
    raise OSError(os.fsdecode(dlerror() or b"dlmopen failed"))


def loaded() -> set[Path]:
    """Return the paths of this process's loaded libraries that the loader could reuse.

    The loader reuses a library when a library that is loaded later depends on it.
    """
    system, names = ctypes.CDLL(None), list[bytes | None]()
    if hasattr(system, "_dyld_image_count"):
        system._dyld_get_image_name.restype = ctypes.c_char_p
        names += map(system._dyld_get_image_name, range(system._dyld_image_count()))
    else:

        def note(info: Sequence[bytes | None]) -> int:
            names.append(info[1])  # the name follows the base address
            return 0

        callback = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.POINTER(ctypes.c_char_p))
        system.dl_iterate_phdr(callback(note), None)
    return {Path(os.fsdecode(name)).resolve() for name in names if name}


def linked_by(extension: Path, name: str) -> ctypes.CDLL:
    """Return a handle to the copy of the library `name` that a Python extension uses.

    On POSIX the extension's own handle will do, because a symbol lookup in the extension also
    searches the libraries that the extension depends on.
    """
    return ctypes.CDLL(str(extension))


def file_of(library: ctypes.CDLL) -> Path:
    """Return the path from which a library was loaded, or just its name if the path is unknown."""
    system, link_map = ctypes.CDLL(None), ctypes.POINTER(ctypes.c_char_p)()
    if hasattr(system, "dlinfo") and not system.dlinfo(
        ctypes.c_void_p(library._handle), _RTLD_DI_LINKMAP, ctypes.byref(link_map)
    ):
        return Path(os.fsdecode(link_map[1])).resolve()  # the name follows the base address
    path = Path(library._name)
    return path.resolve() if path.is_absolute() else path
