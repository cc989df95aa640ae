"""Compiling a plug-in or a peer, and finding the sanitizer runtime that a library needs."""

import os
import platform
import re
import subprocess
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

from ssatest.machine.system import libraries, shell, tools
from ssatest.routines.protocol import CannotLoad

# For each ending: the variable that names the compiler, and the one with its flags.
_C, _CPP = ("CC", "CFLAGS"), ("CXX", "CXXFLAGS")
COMPILERS = {".c": _C, ".cpp": _CPP, ".cc": _CPP, ".cxx": _CPP}


@cache
def _folder() -> tempfile.TemporaryDirectory[str]:
    """It lasts as long as this process, so nothing stale is ever loaded."""
    return tempfile.TemporaryDirectory(prefix="ssatest-", ignore_cleanup_errors=True)


def new_file(name: str) -> Path:
    return Path(tempfile.mkdtemp(dir=_folder().name), name)


def run_compiler(command: Sequence[str | Path], where: str, advice: str = "") -> None:
    """`advice` is for when the compiler cannot be started."""
    words = shell.runnable([str(word) for word in command])
    try:
        done = subprocess.run(
            words, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace"
        )
    except OSError as error:
        raise CannotLoad(
            f"cannot compile {where}: {command[0]}: {error.strerror}"
            + (f"; {advice}" if advice else "")
        ) from None
    if done.returncode:
        lines = (done.stderr + done.stdout).splitlines()
        errors = [line for line in lines if "error" in line.lower()] or lines
        said = "; ".join(errors[:3])[:600] or f"exit status {done.returncode}"
        raise CannotLoad(f"cannot compile {where}: {said}")


def _words(variable: str) -> list[str]:
    try:
        return shell.split(os.environ.get(variable, ""))
    except ValueError as error:
        raise CannotLoad(f"{variable} cannot be read: {error}") from None


def shared_library(source: Path, where: str) -> Path:
    """Compile a C or C++ file, with the variables that make would use."""
    variable, flags = COMPILERS[source.suffix]
    library = new_file(source.stem + libraries.SUFFIX)
    options = ["-O2", "-g", *tools.LIBRARY_FLAGS]
    options += (*_words("CPPFLAGS"), *_words(flags), *_words("LDFLAGS"))
    compiler = _words(variable) or tools.compiler(cpp=variable == "CXX")
    linked = (*_words("LDLIBS"), *tools.LINKED_LIBRARIES)
    advice = f"set {variable}, or {tools.HOW_TO_INSTALL['compiler']}"
    run_compiler([*compiler, *options, source, "-o", library, *linked], where, advice)
    return library


def contents(library: Path) -> bytes:
    try:
        return library.read_bytes()
    except OSError:
        return b""


def sanitizer_runtime(library: Path) -> tuple[str, ...]:
    """Return what a process must start with, if an ELF library was built with AddressSanitizer."""
    data = contents(library)
    if not data.startswith(b"\x7fELF") or b"\0__asan_init\0" not in data:
        return ()
    # The runtime wraps C++'s `throw`, and looks for that only when it starts.
    cpp = ("libstdc++.so.6",) if b"\0libstdc++.so.6\0" in data else ()
    if linked := re.search(rb"\0(libasan\.so\.\d+)\0", data):
        return linked[1].decode(), *cpp
    for name in (f"libclang_rt.asan-{platform.machine()}.so", "libclang_rt.asan.so"):
        with suppress(OSError):  # clang leaves the runtime to the program
            ask = ["clang", f"-print-file-name={name}"]
            if os.sep in (path := subprocess.run(ask, capture_output=True, text=True).stdout):
                return path.strip(), *cpp
    raise CannotLoad(
        f"{library.name} was built with AddressSanitizer, whose runtime is not found: "
        "put clang on the PATH, with its libclang-rt"
    )
