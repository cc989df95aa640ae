"""Plug-ins: a function in C or Python, or a program. Only the worker loads them."""

import codecs
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from importlib.util import find_spec
from pathlib import Path
from typing import Self

from ssatest.engine.backend import Plan
from ssatest.engine.lengths import Lengths
from ssatest.machine.system import libraries, shell
from ssatest.messages import Message, dependencies
from ssatest.results.events import Build, RoutineInfo
from ssatest.routines import building, c_plugin, program, python_plugin
from ssatest.routines.foreign import Foreign
from ssatest.routines.opened import Opened
from ssatest.routines.routine import CannotLoad

PROGRAM = re.compile(r"(?:(.*?)=)??exec:(.*)", re.DOTALL)
UTF16_MARKS = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
FORMS = Message(
    "NAME=lib{suffix}:symbol, NAME=file.c:symbol, NAME=file.py:function, "
    "NAME=module:function or NAME=exec:COMMAND",
    suffix=libraries.SUFFIX,
)


@dataclass(frozen=True)
class Plugin(Foreign):
    may_keep_state = True

    name: str
    where: str  # a file, a module, or a program's command
    # The function names: either a single name, or one for squaring and one for multiplying. A
    # program has none.
    symbols: tuple[str, ...]
    apart: bool = False  # whether to load it without sharing libraries with other plug-ins
    build: Build | None = field(default=None, compare=False)

    @classmethod
    def parse(cls, text: str) -> "Plugin":
        """Read `[NAME=]WHERE:SYMBOL[,SYMBOL]` or `[NAME=]exec:COMMAND`.

        A name or a path may itself hold `=` or `:`.

        >>> Plugin.parse("libgmp.so.10:__gmpn_sqr").name, Plugin.parse("=1+1=my.py:f").name
        ('__gmpn_sqr', '=1+1')
        >>> Plugin.parse("exec:java -Dx=1 src/Mine.java").name
        'Mine'
        """
        if match := PROGRAM.fullmatch(text):
            where, symbols, last_word = match[2], tuple[str, ...](), _command(match[2])[-1]
            name = (match[1] or "").strip() or Path(last_word).stem.strip() or "program"
        else:
            head, _, tail = text.rpartition(":")
            name, where = _name_and_place(head)
            symbols = tuple(symbol.strip() for symbol in tail.split(","))
            if not where or not all(symbols) or len(symbols) > 2 or python_plugin.has_folder(tail):
                raise ValueError(Message("{text!r} is none of {choices}", text=text, choices=FORMS))
        if not "".join((name, *symbols)).isprintable():
            raise ValueError(
                Message("the name in {text!r} holds characters that cannot be printed", text=text)
            )
        return cls(name.strip() or symbols[0], where, symbols)

    @property
    def source(self) -> str:
        """The plug-in as it is written after --plugin, without its name."""
        return f"exec:{self.where}" if self.is_program else f"{self.where}:{','.join(self.symbols)}"

    @property
    def is_program(self) -> bool:
        return not self.symbols

    @property
    def _is_c_source(self) -> bool:
        """Whether the plug-in's location, the field `where`, names a C or C++ source file.

        The suffix alone does not decide this, because `package.c` may also be a Python module.
        """
        is_file = python_plugin.has_folder(self.where) or _is_file(self.where)
        return not self.is_program and is_file and Path(self.where).suffix in building.COMPILERS

    @property
    def is_c(self) -> bool:
        return self._is_c_source or bool(self.symbols and libraries.FILE_NAME.search(self.where))

    @property
    def has_unknown_signature(self) -> bool:
        """Whether the plug-in is a single C function, which might either square or multiply."""
        return self.is_c and len(self.symbols) == 1

    @property
    def _library(self) -> str:
        """The library to load: the file that we compiled, or else the file that the user named.

        If there is neither, this is the name as the user typed it, which the system will search
        for.
        """
        path = str(Path(self.where).expanduser().resolve()) if _is_file(self.where) else self.where
        return self.built or path

    @property
    def preload(self) -> tuple[str, ...]:
        """The sanitizer libraries to preload into a process before it can load the plug-in."""
        return building.sanitizer_runtime(Path(self._library)) if self.is_c else ()

    @property
    def info(self) -> RoutineInfo:
        stated = (self.source, self.version, self.claims, self.build)
        return RoutineInfo(self.name, self.name, "plugin", None, *stated)

    def plan(self, lengths: Lengths) -> Plan:
        """Return the scratch size that the plug-in asks for, and an estimate of its heap use."""
        claims = self.info.claims_for(lengths.operation)
        per_limb, more = claims.scratch or (0, 0)
        return Plan(
            scratch_bytes=(per_limb * claims.limbs(lengths.a_bits) + more) * claims.limb_bits // 8,
            heap_bytes=(program.COPIES if self.is_program else 5) * lengths.product_bytes,
        )

    def options(self) -> list[str]:
        """Return the options of `run` and `verify` that select this plug-in and no other."""
        return ["--algorithms", "none", "--plugin", f"{self.name}={self.source}"]

    def prepared(self) -> Self:
        """Compile the plug-in if it is C source, and return it with a record of its build."""
        if self.build:
            return self
        if not self._is_c_source:
            return replace(self, build=Build(building.hash_of(self._file) if self._file else None))
        self._check_source()
        library, build = building.shared_library(Path(self._library), self.where)
        return replace(self, built=str(library), build=build)

    @property
    def _file(self) -> Path | None:
        """The file that holds the plug-in's code, if it is found.

        If the plug-in is a program, this is the last word of its command that names an existing
        file.
        """
        as_module = self.where.replace(".", os.sep) + ".py"
        names = reversed(_command(self.where)) if self.is_program else (self.where, as_module)
        return next((Path(name).expanduser() for name in names if _is_file(name)), None)

    def load(self, operation: str) -> Opened:
        if self.is_program:
            return program.load(_command(self.where), operation, self.source)
        symbol, both = self.symbols[0 if operation == "square" else -1], len(self.symbols) == 2
        if self.is_c:
            # A process can hold only one copy of a sanitizer's runtime, so a plug-in that needs a
            # sanitizer is never loaded apart.
            apart = self.apart and not self.preload
            library = c_plugin.shared_library(self._library, apart, self.where)
            return c_plugin.load(library, symbol, operation, self.where, multiplies=both)
        if python_plugin.is_path(self.where) or self._is_missing_source():
            self._check_source()
        return python_plugin.load(self.where, symbol, operation, named_both=both)

    def _is_missing_source(self) -> bool:
        """Tell whether a name such as `mine.c` means a C file that does not exist.

        If there is a package `mine`, the name means its Python module `c` instead.
        """
        package, _, ending = self.where.rpartition(".")
        top = package.partition(".")[0]
        return f".{ending}" in building.COMPILERS and not (
            top.isidentifier() and (Path(top).is_dir() or find_spec(top))
        )

    def _check_source(self) -> None:
        """Raise CannotLoad if the source file is missing or is encoded in UTF-16."""
        if not _is_file(self.where):
            raise CannotLoad(
                Message("cannot load {where}: there is no such file", where=self.where)
            )
        if building.contents(Path(self.where).expanduser()).startswith(UTF16_MARKS):
            raise CannotLoad(
                Message(
                    "cannot load {where}: it is in UTF-16, as `>` writes in Windows "
                    "PowerShell: save it as UTF-8",
                    where=self.where,
                )
            )


def _command(text: str) -> list[str]:
    """Split a command into words, by the shell's rules for quotes and with nothing expanded."""
    try:
        words = shell.split(text)
    except ValueError as error:
        raise ValueError(
            Message(
                "the command {text!r} cannot be read: {cause}",
                text=text,
                cause=dependencies.quoting_error(error),
            )
        ) from None
    if not words or not words[0] or "\0" in text:
        raise ValueError(Message('exec: needs a command, as NAME=exec:"java Mine.java"'))
    return words


def side_by_side(plugins: Sequence[Plugin]) -> list[Plugin]:
    """Return the plug-ins, prepared for loading into one process.

    If the C plug-ins come from several files, each gets its flag `apart` set, and is then loaded
    with its own copies of its dependencies. This keeps two builds of one library from sharing code.
    """
    several = len({plugin.where for plugin in plugins if plugin.is_c}) > 1
    return [replace(plugin, apart=several and plugin.is_c) for plugin in plugins]


def _name_and_place(text: str) -> tuple[str, str]:
    """Split `[NAME=]WHERE` into its two parts, either of which may contain `=`.

    Prefer the first split in which WHERE is an existing file. Failing that, take the first split in
    which WHERE starts like a path. Otherwise split at the last `=`. The name is empty if the text
    has none.
    """
    splits = [(text[:i], text[i + 1 :]) for i, character in enumerate(text) if character == "="]
    for name, where in (("", text), *splits):
        if _is_file(where):
            return name, where
    if not splits:
        return "", text
    paths = (split for split in (("", text), *splits) if _starts_as_path(split[1]))
    return next(paths, splits[-1])


def _starts_as_path(text: str) -> bool:
    return Path(text).is_absolute() or text.replace(os.sep, "/").startswith(("/", "./", "../", "~"))


def _is_file(text: str) -> bool:
    try:
        return Path(text).expanduser().is_file()
    except (OSError, RuntimeError, ValueError):
        return False
