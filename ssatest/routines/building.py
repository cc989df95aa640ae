"""Compiling plug-ins and the adapters for other libraries, and finding sanitizer runtimes."""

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
from ssatest.messages import Message, dependencies, joined
from ssatest.results.events import Build
from ssatest.routines.routine import CannotLoad

# For each source file suffix, the environment variables that hold the compiler and its flags.
_C, _CPP = ("CC", "CFLAGS"), ("CXX", "CXXFLAGS")
COMPILERS = {".c": _C, ".cpp": _CPP, ".cc": _CPP, ".cxx": _CPP}


@cache
def _folder() -> tempfile.TemporaryDirectory[str]:
    """Return this process's temporary folder for builds.

    Each process makes a new folder, so that a stale build is never loaded.
    """
    return tempfile.TemporaryDirectory(prefix="ssatest-", ignore_cleanup_errors=True)


def new_file(name: str) -> Path:
    """Return a path with this file name in a new temporary folder. The file is not created."""
    return Path(tempfile.mkdtemp(dir=_folder().name), name)


def run_compiler(command: Sequence[str | Path], where: str, advice: str = "") -> None:
    """Run a compiler, and raise CannotLoad if it fails.

    `where` is the name of the source in error messages. `advice` is a text that is added to the
    message if the compiler cannot be started.
    """
    words = shell.runnable([str(word) for word in command])
    try:
        done = subprocess.run(
            words, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace"
        )
    except OSError as error:
        failure = Message(
            "cannot compile {where}: {compiler}: {cause}",
            where=where,
            compiler=command[0],
            cause=dependencies.os_error(error),
        )
        raise CannotLoad(joined("; ", (failure, advice))) from None
    if done.returncode:
        lines = (done.stderr + done.stdout).splitlines()
        errors = [line for line in lines if "error" in line.lower()] or lines
        said = "; ".join(errors[:3])[:600] or Message(
            "exit status {status}", status=done.returncode
        )
        raise CannotLoad(Message("cannot compile {where}: {said}", where=where, said=said))


def _words(variable: str) -> list[str]:
    """Return the value of an environment variable, split into words as a shell would."""
    try:
        return shell.split(os.environ.get(variable, ""))
    except ValueError as error:
        raise CannotLoad(
            Message(
                "{variable} cannot be read: {cause}",
                variable=variable,
                cause=dependencies.quoting_error(error),
            )
        ) from None


def shared_library(source: Path, where: str) -> tuple[Path, Build]:
    """Compile a C or C++ file into a shared library.

    Return the library's path, and a record of how it was built. The compiler and its flags come
    from the environment variables that make uses, such as CC and CFLAGS.
    """
    variable, flags_variable = COMPILERS[source.suffix]
    library = new_file(source.stem + libraries.SUFFIX)
    # With -O2, zig defines NDEBUG, which would switch the plug-in's assertions off.
    options = ["-O2", "-g", "-UNDEBUG", *tools.LIBRARY_FLAGS]
    options += (*_words("CPPFLAGS"), *_words(flags_variable), *_words("LDFLAGS"))
    compiler = _words(variable) or tools.compiler(cpp=variable == "CXX")
    linked = (*_words("LDLIBS"), *tools.LINKED_LIBRARIES)
    advice = Message(
        "set {variable}, or {command}", variable=variable, command=tools.HOW_TO_INSTALL["compiler"]
    )
    run_compiler([*compiler, *options, source, "-o", library, *linked], where, advice)
    flags = shell.join([*options, *linked])
    return library, Build(hash_of(source), _name_and_version(compiler), flags)


def _name_and_version(compiler: Sequence[str]) -> str:
    """Return the first line of a compiler's `--version`, or the command itself if that fails."""
    with suppress(OSError):
        command = shell.runnable([*compiler, "--version"])
        done = subprocess.run(
            command, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace"
        )
        if not done.returncode and done.stdout.strip():
            return done.stdout.strip().splitlines()[0][:200]
    return shell.join(compiler)


def hash_of(path: Path) -> str | None:
    """Return a file's SHA-256, or None if it cannot be read."""
    # Importing hashlib loads libcrypto, and a plug-in may need a different libcrypto. So the import
    # is here, in a function that the worker never calls.
    import hashlib

    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None


def contents(library: Path) -> bytes:
    """Return a file's bytes, or no bytes if the file cannot be read."""
    try:
        return library.read_bytes()
    except OSError:
        return b""


def sanitizer_runtime(library: Path) -> tuple[str, ...]:
    """Return the libraries to preload for an ELF library built with AddressSanitizer.

    For any other file the result is empty. Raises CannotLoad if the runtime is not found.
    """
    data = contents(library)
    if not data.startswith(b"\x7fELF") or b"\0__asan_init\0" not in data:
        return ()
    # The sanitizer's runtime intercepts C++'s `throw`, but looks for that function only at
    # start-up. So libstdc++ must be preloaded too.
    cpp = ("libstdc++.so.6",) if b"\0libstdc++.so.6\0" in data else ()
    if linked := re.search(rb"\0(libasan\.so\.\d+)\0", data):
        return linked[1].decode(), *cpp
    # Unlike gcc, clang does not link the runtime into a library. Ask clang where the runtime is.
    for name in (f"libclang_rt.asan-{platform.machine()}.so", "libclang_rt.asan.so"):
        with suppress(OSError):
            ask = ["clang", f"-print-file-name={name}"]
            if os.sep in (path := subprocess.run(ask, capture_output=True, text=True).stdout):
                return path.strip(), *cpp
    raise CannotLoad(
        Message(
            "{library} was built with AddressSanitizer, whose runtime is not found: put "
            "clang on the PATH, with its libclang-rt",
            library=library.name,
        )
    )
