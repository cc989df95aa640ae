"""Loading two builds of one library side by side, each with its own copy of what it depends on.

A process keeps one library for each soname and one module for each name. Left to that, the second
plug-in would run the first one's code, and the two would time alike.
"""

import ctypes
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from types import ModuleType

LM_ID_NEWLM = -1
RTLD_DI_LINKMAP = 2


def open_apart(name: str) -> ctypes.CDLL:
    """Open a shared library in a link namespace of its own, where the system has those.

    Raises OSError. glibc has room for about ten.
    """
    system = ctypes.CDLL(None)
    if not hasattr(system, "dlmopen"):
        return ctypes.CDLL(name)
    dlmopen, dlerror = system.dlmopen, system.dlerror
    dlmopen.argtypes = (ctypes.c_long, ctypes.c_char_p, ctypes.c_int)
    dlmopen.restype, dlerror.restype = ctypes.c_void_p, ctypes.c_char_p
    if handle := dlmopen(LM_ID_NEWLM, os.fsencode(name), os.RTLD_NOW):
        return ctypes.CDLL(name, handle=handle)
    raise OSError(os.fsdecode(dlerror() or b"dlmopen failed"))


def file_of(library: ctypes.CDLL) -> Path:
    """Return the file that a library was loaded from; only its name where the system keeps that."""
    system, link_map = ctypes.CDLL(None), ctypes.POINTER(ctypes.c_char_p)()
    if hasattr(system, "dlinfo") and not system.dlinfo(
        ctypes.c_void_p(library._handle), RTLD_DI_LINKMAP, ctypes.byref(link_map)
    ):
        return Path(os.fsdecode(link_map[1])).resolve()  # the name follows the base address
    return Path(library._name)


class LocalModules:
    """The Python modules that plug-ins import from their own folder. Only they can see them."""

    def __init__(self, folder: Path) -> None:
        self._modules: dict[str, ModuleType] = {}
        self._path = [str(folder)]  # with what the plug-in adds to sys.path itself

    @contextmanager
    def visible(self) -> Iterator[None]:
        path, others = sys.path[:], set(sys.modules)
        hidden = {name: sys.modules[name] for name in self._modules.keys() & others}
        sys.path[:0] = self._path
        sys.modules.update(self._modules)
        try:
            yield
        finally:
            self._path = list(dict.fromkeys([*(p for p in sys.path if p not in path), *self._path]))
            sys.path[:] = path
            for name in sys.modules.keys() - others:
                if name in self._modules or self._is_local(name):
                    self._modules[name] = sys.modules.pop(name)
            sys.modules.update(hidden)

    def _is_local(self, name: str) -> bool:
        """Tell whether a module was found through this plug-in's part of sys.path."""
        spec = getattr(sys.modules[name], "__spec__", None)
        places = [spec.origin, *(spec.submodule_search_locations or ())] if spec else []
        top = name.partition(".")[0]
        return any(
            f"{place}{os.sep}".startswith((f"{Path(entry, top)}.", f"{Path(entry, top)}{os.sep}"))
            for place in places
            for entry in self._path
        )


@cache
def modules_in(folder: Path) -> LocalModules:
    """Plug-ins in one folder share their modules."""
    return LocalModules(folder)
