"""From options to routines and their tuning. A mistake in them is refused here."""

import difflib
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from pathlib import Path

import click

from ssatest._files import BadFile
from ssatest.cli.errors import CouldNotRun, usage
from ssatest.engine import kernels, profiles, registry
from ssatest.engine.registry import Kind
from ssatest.engine.tuning import default_tunings
from ssatest.experiments.header import recorded_tunings
from ssatest.machine.processor import identify
from ssatest.output.locale import printable
from ssatest.results import jsonl
from ssatest.results.events import Claims
from ssatest.results.run import Run
from ssatest.routines.peers import PEERS
from ssatest.routines.plugins import Plugin

_PEERS = {registry.fold(name): name for name in PEERS}


def kernel_set(backend: str) -> str:
    with usage():
        return kernels.choose(backend)


def canonical(name: str) -> str:
    """Return the name of an algorithm or a peer as the results file has it. Raises ValueError."""
    try:
        return _PEERS.get(registry.fold(name)) or registry.find(name).name
    except ValueError:
        known = [*registry.BY_NAME, *PEERS]
        close = difflib.get_close_matches(name.strip().lower(), known, n=1)
        raise ValueError(
            f"unknown algorithm {name.strip()!r}"
            + (f" (did you mean {close[0]}?)" if close else "")
            + f"; choose from {', '.join(known)}"
        ) from None


def algorithm_names(
    lists: Sequence[str], default: Sequence[str], everything: Sequence[str]
) -> tuple[str, ...]:
    """Return ours, simplest first, and then the peers."""
    chosen: set[str] = set() if lists else set(default)
    for item in (item for text in lists for item in text.split(",") if item.strip()):
        with usage("--algorithms"):
            word = registry.fold(item)
            if word == "peers":
                chosen |= {name for name, peer in PEERS.items() if peer.at_hand}
            elif word not in ("none", "geen"):
                chosen |= set(everything) if word in ("all", "alle") else {canonical(item)}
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
                f"{entry.pieces[0]}:{entry.pieces[1]}"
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


def takes_no_size(name: str, claims: Claims) -> CouldNotRun:
    low, high = claims.min_bits or 1, claims.max_bits
    taken = f"only {claims.bits}" if claims.bits else f"{low} to {high}" if high else f"from {low}"
    return CouldNotRun(
        f"{name} takes {taken} bits, and no such size is asked for: "
        "change --min-bits, --max-bits or --bits"
    )


def tuning(kernel_set: str, profile: Path | None, no_profile: bool) -> profiles.Selection:
    if profile and no_profile:
        raise click.UsageError("--profile and --no-profile exclude each other")
    if no_profile:
        return profiles.Selection(default_tunings(kernel_set))
    if profile and (recorded := _tuning_of_run(kernel_set, profile)):
        return recorded
    return profiles.select(profiles.Key.of(identify(), kernel_set), profile)


def _tuning_of_run(kernel_set: str, path: Path) -> profiles.Selection | None:
    """Return the tuning that a results file records, from whichever processor: a run is repeated
    with it. None if the file is a profile."""
    if path.suffix.lower() != ".jsonl":
        return None
    with suppress(BadFile):
        profiles.read(path)
        return None
    header = jsonl.read(path).run.header
    if header.tuning is None:
        raise BadFile(path, "this results file records no tuning")
    if header.kernels != kernel_set:
        notice = profiles.Ignored(str(path), "kernels", header.kernels)
        return profiles.Selection(default_tunings(kernel_set), notice=notice)
    outdated = header.kernel_revision < kernels.revision(kernel_set)
    return profiles.Selection(recorded_tunings(header, path), path, outdated=outdated)


def routine_in(name: str, option: str, *runs: Run) -> str:
    """Return its name as all these runs have it; a plug-in's exactly, ours in any spelling."""
    measured = ({c.algorithm for series in run.tables for c in run.curves(series)} for run in runs)
    shared: set[str] = set.intersection(*measured)
    if name in shared:
        return name
    with suppress(ValueError):
        if canonical(name) in shared:
            return canonical(name)
    where = "this run" if len(runs) == 1 else "both runs"
    message = f"{name!r} was not timed in {where}" + (
        f"; choose from: {', '.join(sorted(shared))}" if shared else ", and neither was any other"
    )
    raise click.BadParameter(printable(message), param_hint=f"'{option}'")
