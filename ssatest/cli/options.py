"""The options that several commands share, so that they mean the same everywhere."""

import secrets
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, TypeVar

import click

from ssatest.cli import numbers
from ssatest.harness.inputs import FORMS
from ssatest.output.words import printable
from ssatest.routines import registry
from ssatest.routines.peers import PEERS
from ssatest.routines.plugins import Plugin

T = TypeVar("T")


class Parsed(click.ParamType):  # type: ignore[type-arg,unused-ignore]  # generic in newer clicks
    """A type from a function that raises ValueError."""

    def __init__(self, name: str, parse: Callable[[str], object]) -> None:
        self.name, self.parse = name, parse

    def get_metavar(self, param: click.Parameter, ctx: click.Context) -> str:
        return self.name

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            return self.parse(value) if isinstance(value, str) else value
        except ValueError as error:
            self.fail(printable(str(error)), param, ctx)


def _names(what: str, meanings: Mapping[str, tuple[str, ...]], shown: Iterable[str]) -> Parsed:
    """A comma list of names, in any case."""

    def parse(text: str) -> tuple[str, ...]:
        for item in (items := [registry.fold(item) for item in text.split(",")]):
            if item not in meanings:
                raise ValueError(f"unknown {what} {item!r}; choose from {', '.join(shown)}")
        return tuple(name for item in items for name in meanings[item])

    return Parsed("|".join(shown), parse)


def _in_order(
    order: tuple[str, ...],
) -> Callable[[click.Context, click.Parameter, Any], tuple[str, ...]]:
    return lambda ctx, param, groups: tuple(
        name for name in order if any(name in group for group in groups)
    )


def _max_bits(text: str) -> int | str:
    return "memory" if text.strip().lower() in ("memory", "geheugen") else numbers.size(text)


SIZE = Parsed("SIZE", numbers.size)
SECONDS = Parsed("SECONDS", numbers.seconds)
FILE = click.Path(path_type=Path, readable=False)
OPERATIONS = ("square", "multiply")

_FORMS = {name: (name,) for name in FORMS} | {
    "min": ("minimum",),
    "max": ("maximum",),
    "willekeurig": ("random",),
    "all": FORMS,
}
_OPERATIONS = {name: (name,) for name in OPERATIONS} | {
    "kwadrateren": ("square",),
    "vermenigvuldigen": ("multiply",),
    "all": OPERATIONS,
}

inputs = click.option(
    "--input",
    "inputs",
    multiple=True,
    type=_names("input", _FORMS, (*FORMS, "all")),
    callback=_in_order(FORMS),
    help="A one and zeros, all ones, or random (the default). Repeatable.",
)
operations = click.option(
    "--operation",
    "operations",
    multiple=True,
    type=_names("operation", _OPERATIONS, OPERATIONS),
    callback=_in_order(OPERATIONS),
    help="square (the default) or multiply. Repeatable.",
)
min_bits = click.option(
    "--min-bits", type=SIZE, help="The smallest size: 4096, 2^20, 1e6, 64k, 4Mi, 1.5G."
)
bits = click.option(
    "--bits",
    multiple=True,
    type=Parsed("SIZES", numbers.sizes),
    callback=lambda ctx, param, lists: tuple(sorted({size for sizes in lists for size in sizes})),
    help="A comma list of exact sizes, in place of the ladder.",
)
backend = click.option(
    "--backend",
    type=click.Choice(["native", "python"], case_sensitive=False),
    default="native",
    help="The C kernels (the default), or the readable Python.",
)
plugins = click.option(
    "--plugin",
    "plugins",
    multiple=True,
    type=Parsed("[NAME=]WHERE:FUNCTION", Plugin.parse),
    help="Your own routine, in lib.so, file.py or a module. It runs with your rights. Repeatable.",
)
log_dir = click.option(
    "--log-dir",
    type=FILE,
    metavar="FOLDER",
    default=Path("logs"),
    help="Where the logs are.  [default: ./logs]",
)
seed = click.option(
    "--seed",
    type=click.IntRange(0, 2**63 - 1),
    metavar="N",
    default=lambda: secrets.randbelow(10**9),
    help="Repeats the inputs of an earlier run.",
)
threads = click.option(
    "--threads",
    type=click.IntRange(1, 256),
    metavar="N",
    default=1,
    help="For SSA and the NTT.  [default: 1]",
)
timeout = click.option(
    "--timeout",
    type=SECONDS,
    help="A call that takes longer has hung.  [default: far past its prediction]",
)
profile = click.option("--profile", type=FILE, metavar="FILE", help="Use this tuning profile.")
no_profile = click.option("--no-profile", is_flag=True, help="Use the built-in tuning.")


def max_bits(default: str, *, memory: bool = False) -> Callable[[T], T]:
    kind = Parsed("SIZE|memory", _max_bits) if memory else SIZE
    extra = ", or `memory` to go on until it runs out" if memory else ""
    decorator: Callable[[Any], Any] = click.option(
        "--max-bits", type=kind, help=f"The largest size{extra}.  [default: {default}]"
    )
    return decorator


def algorithms(default: str) -> Callable[[T], T]:
    names, peers = ", ".join(registry.BY_NAME), ", ".join(PEERS)
    decorator: Callable[[Any], Any] = click.option(
        "--algorithms",
        multiple=True,
        metavar="NAMES",
        help=f"A comma list of {names}; the peers {peers}; all, or none.  [default: {default}]",
    )
    return decorator


def lang(default: str | None = "both", shown: str = "both") -> Callable[[T], T]:
    decorator: Callable[[Any], Any] = click.option(
        "--lang",
        type=click.Choice(["both", "en", "nl"], case_sensitive=False),
        default=default,
        help=f"Dutch and English, English or Dutch.  [default: {shown}]",
    )
    return decorator
