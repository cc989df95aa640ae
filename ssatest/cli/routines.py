"""Turning command-line options into routines and their tuning, and refusing invalid options."""

import difflib
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from pathlib import Path

import click

from ssatest._files import BadFile
from ssatest.cli import language
from ssatest.cli.errors import usage
from ssatest.engine import kernels, profiles, registry
from ssatest.engine.registry import Kind
from ssatest.engine.tuning import default_tunings
from ssatest.experiments.header import recorded_tunings
from ssatest.harness.loading import cannot_start
from ssatest.machine.processor import identify
from ssatest.messages import Message, joined
from ssatest.results import jsonl
from ssatest.results.run import Run
from ssatest.routines.peers import PEERS
from ssatest.routines.plugins import Plugin

_PEERS = {registry.fold(name): name for name in PEERS}


def kernel_set(backend: str) -> str:
    """Return the kernel set to use for this value of --backend."""
    with usage():
        return kernels.choose(backend)


def canonical(name: str) -> str:
    """Return the name that results files use for an algorithm or a peer.

    Raises ValueError if the name is unknown.
    """
    try:
        return _PEERS.get(registry.fold(name)) or registry.find(name).name
    except ValueError:
        known = [*registry.BY_NAME, *PEERS]
        close = difflib.get_close_matches(name.strip().lower(), known, n=1)
        unknown = Message("unknown algorithm {name!r}", name=name.strip())
        guess = Message("(did you mean {name}?)", name=close[0]) if close else None
        choices = Message("choose from {choices}", choices=", ".join(known))
        raise ValueError(joined("; ", (joined(" ", (unknown, guess)), choices))) from None


def algorithm_names(
    lists: Sequence[str], default: Sequence[str], everything: Sequence[str]
) -> tuple[str, ...]:
    """Return the names that --algorithms asks for: our algorithms, simplest first, then peers.

    `lists` holds one comma-separated text for each --algorithms option. If `lists` is empty, the
    names in `default` are used. The word `all` selects the names in the parameter `everything`.
    """
    chosen: set[str] = set() if lists else set(default)
    items = [item for text in lists for item in text.split(",") if item.strip()]
    for item in items:
        with usage("--algorithms"):
            if (word := registry.fold(item)) not in ("none", "geen", "peers"):
                chosen |= set(everything) if word in ("all", "alle") else {canonical(item)}
    if "peers" in map(registry.fold, items):
        chosen |= set(_peers_that_start(name for name in PEERS if name not in chosen))
    return tuple(name for name in (*registry.BY_NAME, *PEERS) if name in chosen)


def _peers_that_start(names: Iterable[str]) -> Iterator[str]:
    """Yield the peers that work here. Print a note for an installed peer that fails to start."""
    for name in (name for name in names if PEERS[name].at_hand):
        if cause := cannot_start(PEERS[name]):
            language.note(Message("the peer {name} is left out: {cause}", name=name, cause=cause))
        else:
            yield name


def suited(ratio: tuple[int, int] | None) -> list[str]:
    """Return the names of our algorithms that accept operands with this ratio of lengths."""
    return [a.name for a in registry.ALGORITHMS if a.suits(Fraction(*ratio or (1, 1)))]


def check_suited(names: Sequence[str], ratio: tuple[int, int] | None) -> None:
    """Refuse any named algorithm that does not accept operands with this ratio of lengths."""
    for name in names:
        if (entry := registry.BY_NAME.get(name)) and name not in suited(ratio):
            low, high = (f"{bound.numerator}:{bound.denominator}" for bound in entry.ratios)
            fitting = [
                other for other in suited(ratio) if registry.BY_NAME[other].kind is Kind.UNEQUAL
            ]
            refusal = Message(
                "{name} multiplies operands whose --ratio is between {low} and {high}, "
                "such as {a}:{b}",
                name=name,
                low=low,
                high=high,
                a=entry.pieces[0],
                b=entry.pieces[1],
            )
            hint = Message("this ratio suits {others}", others=", ".join(fitting))
            raise click.UsageError(joined("; ", (refusal, hint if fitting else None)))


def check_plugins(
    plugins: Sequence[Plugin], names: Sequence[str], operations: Sequence[str]
) -> None:
    """Check that the plug-ins can be run together with the algorithms in `names`.

    Raise a usage error if two routines have the same name, if a single C function would have to
    both square and multiply, or if there is no routine at all. The name "residue" is reserved,
    because results use it for the check by residues.
    """
    for name, count in Counter([*names, "residue", *(plugin.name for plugin in plugins)]).items():
        if count > 1:
            raise click.UsageError(
                Message(
                    "the name {name!r} is taken: give the plug-in its own, as NAME=...",
                    name=name,
                )
            )
    for plugin in plugins:
        if plugin.is_c and len(operations) > len(plugin.symbols):
            raise click.UsageError(
                Message(
                    "one C function cannot both square and multiply: choose one --operation, "
                    "or name both, as {where}:SQUARE_SYMBOL,MULTIPLY_SYMBOL",
                    where=plugin.where,
                )
            )
    if not names and not plugins:
        raise click.UsageError(Message("there is nothing to run: name --algorithms or a --plugin"))


def tuning(kernel_set: str, profile: Path | None, no_profile: bool) -> profiles.Selection:
    """Return the tuning that --profile or --no-profile selects.

    Without either option, return the tuning in the saved profile, if there is one.
    """
    if profile and no_profile:
        raise click.UsageError(Message("--profile and --no-profile exclude each other"))
    if no_profile:
        return profiles.Selection(default_tunings(kernel_set))
    if profile and (recorded := _tuning_of_run(kernel_set, profile)):
        return recorded
    return profiles.select(profiles.Key.of(identify(), kernel_set), profile)


def _tuning_of_run(kernel_set: str, path: Path) -> profiles.Selection | None:
    """Return the tuning that a results file records, or None if the file is not a results file.

    A tuning from another processor is accepted, because the user wants to repeat the recorded run.
    If that run used a different kernel set from `kernel_set`, return the built-in tuning instead,
    with a notice that the file was ignored.
    """
    if path.suffix.lower() != ".jsonl":
        return None
    with suppress(BadFile):
        profiles.read(path)
        return None
    header = jsonl.read(path).run.header
    if header.tuning is None:
        raise BadFile(path, Message("this results file records no tuning"))
    if header.kernels != kernel_set:
        notice = profiles.Ignored(str(path), "kernels", header.kernels)
        return profiles.Selection(default_tunings(kernel_set), notice=notice)
    outdated = header.kernel_revision < kernels.revision(kernel_set)
    return profiles.Selection(recorded_tunings(header, path), path, outdated=outdated)


def routine_in(name: str, option: str, *runs: Run) -> str:
    """Return the name under which these runs record the routine that the user calls `name`.

    A plug-in's name must match exactly. An algorithm or a peer may be named in any accepted
    spelling. Unless every run has timed the routine, raise a usage error that mentions `option`.
    """
    measured = ({name for series in run.tables for name in run.names(series)} for run in runs)
    shared: set[str] = set.intersection(*measured)
    if name in shared:
        return name
    with suppress(ValueError):
        if canonical(name) in shared:
            return canonical(name)
    where = Message("this run") if len(runs) == 1 else Message("both runs")
    message = Message(
        "{name!r} was not timed in {where}; choose from: {choices}",
        name=name,
        where=where,
        choices=", ".join(sorted(shared)),
    )
    if not shared:
        message = Message(
            "{name!r} was not timed in {where}, and neither was any other", name=name, where=where
        )
    raise click.BadParameter(message, param_hint=f"'{option}'")
