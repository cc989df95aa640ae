"""Separating the Python modules of two plug-ins, such as two checkouts of one library.

Python keeps one module per name in a process. Without this separation, the second plug-in would run
the first plug-in's code, and both would show the same times.
"""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from types import ModuleType


class LocalModules:
    """The modules that plug-ins import from their own folder, hidden from all other code."""

    def __init__(self, folder: Path) -> None:
        self._modules: dict[str, ModuleType] = {}
        # This list also collects the entries that the plug-in itself adds to sys.path.
        self._path = [str(folder)]

    @contextmanager
    def visible(self) -> Iterator[None]:
        """Put the folder on sys.path and its modules in sys.modules, until the block ends."""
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
    """Return the modules of a folder. Plug-ins in the same folder share them."""
    return LocalModules(folder)
