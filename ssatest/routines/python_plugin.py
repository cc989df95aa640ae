"""A plug-in in Python. Its function works on ints, or on its own number type."""

import importlib
import importlib.util
import inspect
import os
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from ssatest.machine.system import libraries
from ssatest.messages import Message, joined
from ssatest.routines import isolation, shapes, tracebacks
from ssatest.routines.opened import Opened
from ssatest.routines.routine import CannotLoad
from ssatest.routines.timers import PythonNumbers, function_loop


def has_folder(where: str) -> bool:
    """Tell whether `where` contains a path separator."""
    return "/" in where or os.sep in where


def is_path(where: str) -> bool:
    """Tell whether `where` names a file, as opposed to a module."""
    return where.endswith(".py") or has_folder(where)


def load(where: str, symbol: str, operation: str, *, named_both: bool) -> Opened:
    """Load the function `symbol` from the file or module `where`. Raises CannotLoad.

    `named_both` says that the user named two functions, one to square and one to multiply.
    """
    folder = Path(where).expanduser().resolve().parent if is_path(where) else Path.cwd()
    modules = isolation.modules_in(folder)
    with modules.visible():
        module = _module(where)
        function = _function(module, symbol, where)

    def extra(name: str) -> Any:
        """Return the module's `ssatest_NAME_SYMBOL`, or else its `ssatest_NAME`, or None."""
        return vars(module).get(f"ssatest_{name}_{symbol}", vars(module).get(f"ssatest_{name}"))

    arguments = 1 if operation == "square" and _takes(function, 1) else 2
    if not _takes(function, arguments):
        wanted = Message("one integer") if operation == "square" else Message("two integers")
        raise CannotLoad(
            Message(
                "{where}: to {operation}, {name!r} must take {arguments}",
                where=where,
                operation=Message("square") if operation == "square" else Message("multiply"),
                name=symbol,
                arguments=wanted,
            )
        )
    for name in ("load", "store"):
        if extra(name) is not None and not callable(extra(name)):
            raise CannotLoad(
                Message("{where}: ssatest_{name} must be a function", where=where, name=name)
            )
    if not isinstance(text := extra("shape") or "", str):
        raise CannotLoad(
            Message('{where}: ssatest_shape must be a string, such as "max-bits=4096"', where=where)
        )
    claims, version = shapes.parse(text, operation, shapes.PYTHON, where)
    loop = function_loop(function, arguments)
    numbers = PythonNumbers(loop, extra("load"), extra("store"), has_flag=claims.overflow)
    return Opened(
        claims,
        numbers=numbers,
        overflowed=numbers.overflowed,
        version=version,
        multiplies=named_both or arguments == 2,
        context=modules.visible,
    )


def _function(module: ModuleType, symbol: str, where: str) -> Callable[..., object]:
    """Look up a function in a module, by a name that may have dots. Raises CannotLoad."""
    found: object = module
    for part in symbol.split("."):
        found = getattr(found, part, None)
    if not callable(found):
        raise CannotLoad(Message("{where} has no function {name!r}", where=where, name=symbol))
    return found


def _takes(function: Callable[..., object], count: int) -> bool:
    """Tell whether a function accepts `count` arguments. Assume so if it has no signature."""
    try:
        inspect.signature(function).bind(*range(count))
    except TypeError:
        return False
    except ValueError:  # some built-in functions have no signature
        pass
    return True


@cache
def _module(where: str) -> ModuleType:
    """Import a plug-in by its path or its module name. Raises CannotLoad."""
    try:
        if not is_path(where):
            return importlib.import_module(where)
        path = Path(where).expanduser().resolve()
        spec = importlib.util.spec_from_file_location(f"ssatest_plugin_{path.stem}", path)
        if spec is None or spec.loader is None:
            raise ImportError(
                Message(
                    "its name ends in none of .py, {suffix}, .c and .cpp", suffix=libraries.SUFFIX
                )
            )
        module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
    except (Exception, SystemExit) as error:
        frames = tracebacks.frames(error)
        cause = joined(": ", (type(error).__name__, tracebacks.python_error(error)))
        place = frames and Message(
            "({file}, line {line})", file=frames[-1].filename, line=frames[-1].lineno
        )
        failure = Message("cannot load {where}: {cause}", where=where, cause=cause)
        raise CannotLoad(joined(" ", (failure, place or None))) from None
    return module
