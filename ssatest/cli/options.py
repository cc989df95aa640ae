"""The options that several commands share, so that they mean the same everywhere."""

import re
import secrets
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

import click

from ssatest.cli import numbers, size_ranges
from ssatest.cli.declare import Option, Parsed
from ssatest.cli.figures import announce
from ssatest.engine import registry
from ssatest.harness.worker.inputs import FORMS
from ssatest.machine.system import shell
from ssatest.messages import Message
from ssatest.results.events import InputForm, Language, Operation
from ssatest.routines.peers import PEERS
from ssatest.routines.plugins import Plugin


def _names(what: str, meanings: Mapping[str, tuple[str, ...]], shown: Iterable[str]) -> Parsed:
    """A comma list of names, in any case."""

    def parse(text: str) -> tuple[str, ...]:
        for item in (items := [registry.fold(item) for item in text.split(",")]):
            if item not in meanings:
                raise ValueError(
                    Message(
                        "unknown {what} {name!r}; choose from {choices}",
                        what=what,
                        name=item,
                        choices=", ".join(shown),
                    )
                )
        return tuple(name for item in items for name in meanings[item])

    return Parsed("|".join(shown), parse)


def _in_order(
    order: tuple[str, ...],
) -> Callable[[click.Context, click.Parameter, Any], tuple[str, ...]]:
    return lambda ctx, param, groups: tuple(
        name for name in order if any(name in group for group in groups)
    )


def _all_sizes(ctx: click.Context, param: click.Parameter, lists: Any) -> tuple[int, ...]:
    every = {bits for sizes in lists for bits in sizes}
    if len(every) > size_ranges.MOST_SIZES:
        raise click.BadParameter(size_ranges.too_many(len(every)), ctx, param)
    return tuple(sorted(every))


def _size_or_memory(text: str) -> int | Literal["memory"]:
    return "memory" if text.strip().lower() in ("memory", "geheugen") else numbers.size(text)


def _in_bits(name: str, parse: Callable[[str], object]) -> Parsed:
    """A type of sizes, which points out a power of two that may have lost its caret."""

    def checked(text: str) -> object:
        parsed, lost = parse(text), re.search(r"(?<![\w.^*])2([12]\d|3[0-6])(?![\w.^*])", text)
        if lost and shell.drops_carets():
            announce(
                lost[0],
                Message("{size} bits, as cmd.exe drops a ^", size=lost[0]),
                f"2^{lost[1]}",
                f"2**{lost[1]}",
            )
        return parsed

    return Parsed(name, checked)


class _File(click.Path):
    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        return shell.path(str(value))


SIZE = _in_bits("SIZE", numbers.size)
SECONDS = Parsed("SECONDS", numbers.seconds)
PERCENT = Parsed("PERCENT", numbers.percent)
FILE = _File(readable=False)
LOG_DIR = Path("logs")
OPERATIONS: tuple[Operation, ...] = ("square", "multiply")

_FORMS = {name: (name,) for name in FORMS} | {
    "min": ("minimum",),
    "max": ("maximum",),
    "willekeurig": ("random",),
    "all": FORMS,
    "alle": FORMS,
}
_OPERATIONS: dict[str, tuple[str, ...]] = {
    **{name: (name,) for name in OPERATIONS},
    "kwadrateren": ("square",),
    "vermenigvuldigen": ("multiply",),
    "all": OPERATIONS,
    "alle": OPERATIONS,
}


def max_bits(default: str, *, memory: bool = False) -> Option:
    kind = _in_bits("SIZE|memory", _size_or_memory) if memory else SIZE
    extra = ", or `memory` to go on until it runs out" if memory else ""
    return Option(type=kind, help=f"The largest size{extra}.  [default: {default}]")


def algorithms(default: str) -> Option:
    names, peers = ", ".join(registry.BY_NAME), ", ".join(PEERS)
    return Option(
        multiple=True,
        metavar="NAMES",
        help=f"A comma list of {names}; the peers {peers}; `all` of ours, the `peers` at hand, "
        f"or `none`.  [default: {default}]",
    )


def lang(default: Language | None, shown: str | None = None) -> Option:
    return Option(
        type=click.Choice(["both", "en", "nl"], case_sensitive=False),
        default=default,
        help=f"Dutch and English, English or Dutch.  [default: {shown or default}]",
    )


Inputs = Annotated[
    tuple[InputForm, ...],
    Option(
        "--input",
        multiple=True,
        type=_names(Message("kind of input"), _FORMS, (*FORMS, "all")),
        callback=_in_order(FORMS),
        help="A one and zeros, all ones, or random (the default). Repeatable.",
    ),
]
Operations = Annotated[
    tuple[Operation, ...],
    Option(
        "--operation",
        multiple=True,
        type=_names(Message("operation"), _OPERATIONS, OPERATIONS),
        callback=_in_order(OPERATIONS),
        help="square (the default) or multiply. Repeatable.",
    ),
]
MinBits = Annotated[
    int | None,
    Option(type=SIZE, help="The smallest size: 4096, 2^20, 1e6, 64k, 4Mi, 1.5G, '1000 digits'."),
]
Bits = Annotated[
    tuple[int, ...],
    Option(
        multiple=True,
        type=_in_bits("SIZES", size_ranges.sizes),
        callback=_all_sizes,
        help="Exact sizes: a list such as 4096,2^20 or '65,536; 1000 digits'; a range of 16 sizes, "
        "10000..20000; or a range with its step, 10000..20000:2500.",
    ),
]
Backend = Annotated[
    str,
    Option(
        type=click.Choice(["native", "python"], case_sensitive=False),
        default="native",
        help="The C kernels (the default), or the readable Python.",
    ),
]
Plugins = Annotated[
    tuple[Plugin, ...],
    Option(
        "--plugin",
        multiple=True,
        type=Parsed("[NAME=]WHERE:FUNCTION", Plugin.parse),
        help="Your own routine, in lib.so, lib.dll, file.c, file.cpp, file.py or a module; or a "
        "program, as NAME=exec:COMMAND. It runs with your rights. Repeatable.",
    ),
]
LogDir = Annotated[
    Path,
    Option(
        type=FILE,
        metavar="FOLDER",
        default=LOG_DIR,
        help="Where the logs are.  [default: ./logs]",
    ),
]
Seed = Annotated[
    int,
    Option(
        type=click.IntRange(0, 2**63 - 1),
        metavar="N",
        default=lambda: secrets.randbelow(10**9),
        help="Repeats the inputs of an earlier run.",
    ),
]
Threads = Annotated[
    int,
    Option(
        type=click.IntRange(1, 256),
        metavar="N",
        default=1,
        help="For SSA, the NTT and the FFT.  [default: 1]",
    ),
]
Timeout = Annotated[
    float | None,
    Option(
        type=SECONDS, help="A call that takes longer has hung.  [default: far past its prediction]"
    ),
]
Profile = Annotated[
    Path | None,
    Option(
        type=FILE,
        metavar="FILE",
        help="Use this tuning profile, or the tuning in this results file.",
    ),
]
NoProfile = Annotated[bool, Option(is_flag=True, help="Use the built-in tuning.")]
LogLanguage = Annotated[Language, lang("both")]
ScreenLanguage = Annotated[Language, lang("en")]
