"""Plug-ins: a C function in a shared library, or a Python function. Only the worker loads them."""

import ctypes
import importlib
import importlib.util
import inspect
import re
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from types import ModuleType

from ssatest.engine.backend import Plan
from ssatest.engine.shape import Shape
from ssatest.results.events import RoutineInfo
from ssatest.routines import isolation
from ssatest.routines.protocol import CannotLoad, Timer
from ssatest.routines.timers import foreign_timer, python_timer

SHARED_LIBRARY = re.compile(r"\.(so(\.\d+)*|dylib)$")
FORMS = "NAME=lib.so:symbol, NAME=file.py:function or NAME=module:function"


@dataclass(frozen=True)
class Plugin:
    name: str
    where: str
    symbols: tuple[str, ...]  # one, or one for squaring and one for multiplying
    apart: bool = False  # load it so that it shares no library with another plug-in

    @classmethod
    def parse(cls, text: str) -> "Plugin":
        """Read `[NAME=]WHERE:SYMBOL[,SYMBOL]`. A name or a path may itself hold `=` or `:`.

        >>> Plugin.parse("libgmp.so.10:__gmpn_sqr").name, Plugin.parse("=1+1=my.py:f").name
        ('__gmpn_sqr', '=1+1')
        """
        head, _, tail = text.rpartition(":")
        name, where = _name_and_place(head)
        symbols = tuple(symbol.strip() for symbol in tail.split(","))
        if not where or not all(symbols) or len(symbols) > 2:
            raise ValueError(f"{text!r} is none of {FORMS}")
        if not (name + tail).isprintable():
            raise ValueError(f"the name in {text!r} holds characters that cannot be printed")
        return cls(name.strip() or symbols[0], where, symbols)

    @property
    def source(self) -> str:
        return f"{self.where}:{','.join(self.symbols)}"

    @property
    def is_c(self) -> bool:
        return bool(SHARED_LIBRARY.search(self.where))

    @property
    def info(self) -> RoutineInfo:
        return RoutineInfo(self.name, self.name, "plugin", None, self.source)

    def plan(self, shape: Shape) -> Plan:
        return Plan(heap_bytes=4 * shape.product_bytes)

    def open(self, operation: str) -> Timer:
        symbol = self.symbols[0 if operation == "square" else -1]
        if self.is_c:
            return foreign_timer(_shared_library(self.where, self.apart), symbol, self.where)
        if _is_path(self.where) and not _is_file(self.where):
            raise CannotLoad(f"cannot load {self.where}: there is no such file")
        modules = _local_modules(self.where)
        with modules.visible():
            timer = python_timer(self._function(symbol, operation))

        def timer_among_its_modules(
            out: memoryview, a: memoryview, b: memoryview | None, scratch: memoryview, calls: int
        ) -> tuple[int, int]:
            with modules.visible():
                return timer(out, a, b, scratch, calls)

        return timer_among_its_modules

    def _function(self, symbol: str, operation: str) -> Callable[..., object]:
        found: object = _module(self.where)
        for part in symbol.split("."):
            found = getattr(found, part, None)
        if not callable(found):
            raise CannotLoad(f"{self.where} has no function {symbol!r}")
        function: Callable[..., object] = found
        if _takes(function, 1 if operation == "square" else 2):
            return function
        if operation == "square" and _takes(function, 2):
            return lambda x: function(x, x)
        wanted = "one integer" if operation == "square" else "two integers"
        raise CannotLoad(f"{self.where}: to {operation}, {symbol!r} must take {wanted}")


def side_by_side(plugins: Sequence[Plugin]) -> list[Plugin]:
    """Return the plug-ins, set to be loaded apart if they come from several shared libraries."""
    several = len({plugin.where for plugin in plugins if plugin.is_c}) > 1
    return [replace(plugin, apart=several and plugin.is_c) for plugin in plugins]


def _name_and_place(text: str) -> tuple[str, str]:
    """Split at the first `=` that a file follows; without one, at the first that a path follows."""
    splits = [(text[:i], text[i + 1 :]) for i, character in enumerate(text) if character == "="]
    for name, where in (("", text), *splits):
        if _is_file(where):
            return name, where
    if not splits:
        return "", text
    paths = (
        split for split in (("", text), *splits) if split[1].startswith(("/", "./", "../", "~"))
    )
    return next(paths, splits[-1])


def _is_file(text: str) -> bool:
    try:
        return Path(text).expanduser().is_file()
    except (OSError, RuntimeError, ValueError):
        return False


def _takes(function: Callable[..., object], count: int) -> bool:
    try:
        inspect.signature(function).bind(*range(count))
    except TypeError:
        return False
    except ValueError:  # some built-in functions do not tell
        pass
    return True


@cache
def _shared_library(where: str, apart: bool) -> ctypes.CDLL:
    """Open a file if there is one of that name, or else leave the search to the system."""
    name = str(Path(where).expanduser().resolve()) if _is_file(where) else where
    try:
        return isolation.open_apart(name) if apart else ctypes.CDLL(name)
    except OSError as error:
        raise CannotLoad(f"cannot load {where}: {str(error).removeprefix(where + ': ')}") from None


def _is_path(where: str) -> bool:
    return where.endswith(".py") or "/" in where


def _local_modules(where: str) -> isolation.LocalModules:
    return isolation.modules_in(
        Path(where).expanduser().resolve().parent if _is_path(where) else Path.cwd()
    )


@cache
def _module(where: str) -> ModuleType:
    try:
        if not _is_path(where):
            return importlib.import_module(where)
        path = Path(where).expanduser().resolve()
        spec = importlib.util.spec_from_file_location(f"ssatest_plugin_{path.stem}", path)
        if spec is None or spec.loader is None:
            raise ImportError("its name ends neither in .py nor in .so")
        module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
    except (Exception, SystemExit) as error:
        raise CannotLoad(f"cannot load {where}: {type(error).__name__}: {error}") from None
    return module
