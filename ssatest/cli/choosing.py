"""From options to what an experiment needs: sizes, routines and a tuning. Mistakes end here."""

import difflib
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path

import click

from ssatest.cli.errors import CouldNotRun, usage
from ssatest.harness.ladder import LARGEST_BITS, ladder
from ssatest.machine.processor import identify
from ssatest.output.words import Words, printable
from ssatest.results.events import MemoryLimit, Settings
from ssatest.routines import builtin, kernels, profiles, registry
from ssatest.routines.base import Routine
from ssatest.routines.peers import PEERS
from ssatest.routines.plugins import Plugin
from ssatest.routines.registry import Kind
from ssatest.routines.tuning import Tunings

_PEERS = {registry.fold(name): name for name in PEERS}


def kernel_set(backend: str) -> str:
    with usage():
        return kernels.choose(backend)


def backend_of(kernel_set: str) -> str:
    return "python" if kernel_set == kernels.PYTHON else "native"


def canonical(name: str) -> str:
    """Return the name of an algorithm or a peer as the results file has it. Raises ValueError."""
    try:
        return _PEERS.get(registry.fold(name)) or registry.find(name).name
    except ValueError:
        known = [*registry.BY_NAME, *PEERS]
        close = difflib.get_close_matches(name.strip().lower(), known, n=1)
        hint = f" (did you mean {close[0]}?)" if close else ""
        raise ValueError(
            f"unknown algorithm {name.strip()!r}{hint}; choose from {', '.join(known)}"
        ) from None


def algorithm_names(
    lists: Sequence[str], default: Sequence[str], everything: Sequence[str]
) -> tuple[str, ...]:
    """Return ours, simplest first, and then the peers."""
    chosen: set[str] = set() if lists else set(default)
    for item in (item for text in lists for item in text.split(",") if item.strip()):
        with usage("--algorithms"):
            word = registry.fold(item)
            chosen |= (
                set(everything) if word == "all" else set() if word == "none" else {canonical(item)}
            )
    return tuple(name for name in (*registry.BY_NAME, *PEERS) if name in chosen)


def suited(ratio: tuple[int, int] | None) -> list[str]:
    return [a.name for a in registry.ALGORITHMS if a.suits(Fraction(*ratio or (1, 1)))]


def check_suited(names: Sequence[str], ratio: tuple[int, int] | None) -> None:
    for name in names:
        if (entry := registry.BY_NAME.get(name)) and name not in suited(ratio):
            low, high = (f"{bound.numerator}:{bound.denominator}" for bound in entry.ratios)
            fitting = [
                other for other in suited(ratio) if registry.BY_NAME[other].kind is Kind.UNEQUAL
            ]
            raise click.UsageError(
                f"{name} multiplies operands whose --ratio is between {low} and {high}, such as "
                + "{}:{}".format(*entry.pieces)
                + (f"; this ratio suits {', '.join(fitting)}" if fitting else "")
            )


def check_plugins(
    plugins: Sequence[Plugin], names: Sequence[str], operations: Sequence[str]
) -> None:
    for name, count in Counter([*names, "residue", *(plugin.name for plugin in plugins)]).items():
        if count > 1:
            raise click.UsageError(
                printable(f"the name {name!r} is taken: give the plug-in its own, as NAME=...")
            )
    for plugin in plugins:
        if plugin.is_c and len(operations) > len(plugin.symbols):
            raise click.UsageError(
                printable(
                    "one C function cannot both square and multiply: choose one --operation, or "
                    "name "
                    f"both, as {plugin.where}:SQUARE_SYMBOL,MULTIPLY_SYMBOL"
                )
            )
    if not names and not plugins:
        raise click.UsageError("there is nothing to run: name --algorithms or a --plugin")


def check_sizes(settings: Settings, given_max: object) -> None:
    if settings.bits:
        if settings.min_bits or given_max:
            raise click.UsageError(
                "--bits replaces the ladder: leave out --min-bits and --max-bits"
            )
    elif isinstance(high := settings.max_bits, int):
        low = settings.min_bits or 1
        if low > high:
            raise click.UsageError(f"--min-bits ({low}) is above --max-bits ({high})")
        if not ladder(low, high):
            raise click.UsageError(
                f"the ladder (64, 91, 128, ...) has no size from {low} to {high} bits: use --bits "
                f"{high}"
            )


def refuse(shortage: MemoryLimit) -> CouldNotRun:
    words = Words("en")
    return CouldNotRun(
        f"{words.number(shortage.bits)} bits cannot fit: that needs "
        f"{words.memory(shortage.needed)} "
        f"of memory, and there is {words.memory(shortage.budget)}"
    )


def check_reachable(bits: int, budget: int) -> None:
    """Refuse what is past the kernels. A product takes at least eight times its input."""
    if bits > LARGEST_BITS:
        if bits > budget:
            raise refuse(MemoryLimit(bits, bits, budget))
        raise CouldNotRun(f"{bits} bits is too large: an operand can have at most 2^36")


def tuning(kernel_set: str, profile: Path | None, no_profile: bool) -> profiles.Selection:
    if profile and no_profile:
        raise click.UsageError("--profile and --no-profile exclude each other")
    if no_profile:
        return profiles.Selection(builtin.default_tunings(kernel_set))
    return profiles.select(profiles.Key.of(identify(), kernel_set), profile)


def routines(
    settings: Settings, kernel_set: str, tunings: Tunings, plugins: Sequence[Plugin]
) -> list[Routine]:
    def make(name: str) -> Routine:
        k = settings.k if name == "ssa" else None
        return PEERS.get(name) or builtin.make(
            name, kernel_set, tunings, k=k, threads=settings.threads
        )

    return [*map(make, settings.algorithms), *plugins]
