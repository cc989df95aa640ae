"""The code that differs by operating system. No other code checks which system it runs on.

Each module named in `__all__` exists twice, in `posix/` and in `windows/`, with the same functions.
The docstrings in `posix/` state the contracts. `from ssatest.machine.system import files` imports
only the current system's version of `files`.
"""

import importlib
import sys
from typing import TYPE_CHECKING

__all__ = ["cores", "files", "libraries", "memory", "processes", "shell", "terminal", "tools"]

if TYPE_CHECKING:
    if sys.platform == "win32":
        from ssatest.machine.system.windows import (
            cores,
            files,
            libraries,
            memory,
            processes,
            shell,
            terminal,
            tools,
        )
    else:
        from ssatest.machine.system.posix import (
            cores,
            files,
            libraries,
            memory,
            processes,
            shell,
            terminal,
            tools,
        )
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        twin = "windows" if sys.platform == "win32" else "posix"
        return importlib.import_module(f"{__name__}.{twin}.{name}")
