"""The options that several commands share, so that they mean the same everywhere."""

import re
import secrets
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

import click
from click.shell_completion import CompletionItem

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
    """Return the type of an option that takes a comma-separated list of names, in any case.

    `meanings` maps each accepted word to the names that the word stands for. The error for any
    other word uses `what` as the noun for such a name, and lists the words in `shown` as the
    choices.
    """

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


def completing(words: Iterable[str]) -> Callable[[click.Context, click.Parameter, str], list[str]]:
    """Return a shell completion function that completes the last name in a comma-separated list."""
    offered = tuple(words)

    def complete(ctx: click.Context, param: click.Parameter, typed: str) -> list[str]:
        earlier, comma, start = typed.rpartition(",")
        new = (word for word in offered if word not in earlier.split(","))
        return [earlier + comma + word for word in new if word.startswith(start.lower())]

    return complete


def _complete_file(ctx: click.Context, param: click.Parameter, typed: str) -> list[CompletionItem]:
    """Tell the shell to complete the typed text as a file name."""
    return [CompletionItem(typed, type="file")]


def _in_order(
    order: tuple[str, ...],
) -> Callable[[click.Context, click.Parameter, Any], tuple[str, ...]]:
    """Return a click callback for an option that may be given several times.

    The callback merges the lists of names into one tuple, sorted as in `order`.
    """
    return lambda ctx, param, groups: tuple(
        name for name in order if any(name in group for group in groups)
    )


def _all_sizes(ctx: click.Context, param: click.Parameter, lists: Any) -> tuple[int, ...]:
    """Merge the lists of every --bits option into one sorted tuple without duplicates."""
    every = {bits for sizes in lists for bits in sizes}
    if len(every) > size_ranges.MOST_SIZES:
        raise click.BadParameter(size_ranges.too_many(len(every)), ctx, param)
    return tuple(sorted(every))


def _size_or_memory(text: str) -> int | Literal["memory"]:
    """Parse a size, or the word "memory" in English or Dutch."""
    return "memory" if text.strip().lower() in ("memory", "geheugen") else numbers.size(text)


def _in_bits(name: str, parse: Callable[[str], object]) -> Parsed:
    """Return a parameter type that reads sizes with `parse`.

    The type warns if the shell may have dropped the ^ from a power of two. For example, cmd.exe
    turns 2^20 into 220.
    """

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
SIZE_FORMS = "Write a size in bits as 4096, 2^20, 1e6, 64k, 4Mi or 1.5G, or as '1000 digits'."
LOG_DIR = Path("logs")
OPERATIONS: tuple[Operation, ...] = ("square", "multiply")

ROUTINE_NAMES = (*registry.BY_NAME, *PEERS)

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
    """Declare --max-bits. If `memory` is true, the option also accepts the word "memory"."""
    kind = _in_bits("SIZE|memory", _size_or_memory) if memory else SIZE
    extra = ", or `memory` to go on until it runs out" if memory else ""
    return Option(type=kind, help=f"The largest size{extra}. {SIZE_FORMS}  [default: {default}]")


def algorithms(default: str) -> Option:
    """Declare --algorithms. `default` is used only in the help text."""
    names, peers = ", ".join(registry.BY_NAME), ", ".join(PEERS)
    return Option(
        multiple=True,
        metavar="NAMES",
        shell_complete=completing((*ROUTINE_NAMES, "all", "peers", "none")),
        help=f"A comma list. Our algorithms are {names}. The peers (other libraries) are {peers}. "
        "`all` means all of ours, `peers` every installed peer, and `none` leaves only the "
        f"plug-ins.  [default: {default}]",
    )


def lang(default: Language | None, shown: str | None = None) -> Option:
    """Return the --lang option.

    `shown` is an optional text that the help prints in place of the value of `default`.
    """
    return Option(
        type=click.Choice(["both", "en", "nl"], case_sensitive=False),
        default=default,
        help=f"The language: English, Dutch, or both.  [default: {shown or default}]",
    )


Inputs = Annotated[
    tuple[InputForm, ...],
    Option(
        "--input",
        multiple=True,
        type=_names(Message("kind of input"), _FORMS, (*FORMS, "all")),
        callback=_in_order(FORMS),
        metavar="KIND",
        shell_complete=completing((*FORMS, "all")),
        help="The numbers to square: random (the default), minimum (a 1 bit followed by zeros), "
        "maximum (all ones), or all three.",
    ),
]
Operations = Annotated[
    tuple[Operation, ...],
    Option(
        "--operation",
        multiple=True,
        type=_names(Message("operation"), _OPERATIONS, OPERATIONS),
        callback=_in_order(OPERATIONS),
        metavar="NAME",
        shell_complete=completing((*OPERATIONS, "all")),
        help="square, multiply or all. `verify` does all by default, and the others square.",
    ),
]
MinBits = Annotated[
    int | None,
    Option(type=SIZE, help="The smallest size, in bits."),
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
        help="Run the fast C code (native, the default) or the readable Python.",
    ),
]
Plugins = Annotated[
    tuple[Plugin, ...],
    Option(
        "--plugin",
        multiple=True,
        type=Parsed("[NAME=]WHERE:FUNCTION", Plugin.parse),
        shell_complete=_complete_file,
        help="Your own routine. WHERE is a .c, .cpp or .py file, a shared library or a Python "
        "module. For a program, write NAME=exec:COMMAND. The code runs with your rights. Give the "
        "option once for each routine.",
    ),
]
LogDir = Annotated[
    Path,
    Option(
        type=FILE,
        metavar="FOLDER",
        default=LOG_DIR,
        help="The folder for logs and results.  [default: ./logs]",
    ),
]
Seed = Annotated[
    int,
    Option(
        type=click.IntRange(0, 2**63 - 1),
        metavar="N",
        default=lambda: secrets.randbelow(10**9),
        help="The seed for the random inputs. A log names its seed, so that you can repeat it.",
    ),
]
Threads = Annotated[
    int,
    Option(
        type=click.IntRange(1, 256),
        metavar="N",
        default=1,
        help="The most threads that SSA, the NTT and the FFT may use.  [default: 1]",
    ),
]
Timeout = Annotated[
    float | None,
    Option(
        type=SECONDS,
        help="Treat a call that takes longer as hung.  [default: many times its predicted time]",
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
NoProfile = Annotated[
    bool, Option(is_flag=True, help="Ignore the saved profile, and use the built-in tuning.")
]
LogLanguage = Annotated[Language, lang("both")]
ScreenLanguage = Annotated[Language, lang("en")]
