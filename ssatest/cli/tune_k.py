"""`ssatest tune-k`."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import click
from msgspec.structs import replace

from ssatest._files import BadFile
from ssatest.cli import options, routines, sizes
from ssatest.cli.declare import Option, command, settings_from
from ssatest.cli.errors import CouldNotRun
from ssatest.cli.session import Session
from ssatest.engine import kernels, profiles, registry
from ssatest.engine.lengths import Lengths
from ssatest.engine.tuning import Tunings, default_tunings
from ssatest.experiments.header import make_header, notices
from ssatest.experiments.tune import stages
from ssatest.experiments.tune.tuner import Tuner, WrongResult
from ssatest.harness import sweeps
from ssatest.harness.handle import Worker
from ssatest.harness.memory_use import memory_needed
from ssatest.machine import memory
from ssatest.machine.processor import identify
from ssatest.output.journal import Journal, writing
from ssatest.results import events
from ssatest.results.events import Event, Settings
from ssatest.routines import builtin

LARGEST = {"native": 2**26, "python": 2**17}


@dataclass(frozen=True)
class TuneOptions:
    stage: Annotated[
        str,
        Option(
            type=click.Choice(stages.STAGES, case_sensitive=False),
            default="all",
            help="What to tune.  [default: all]",
        ),
    ]
    min_bits: options.MinBits
    max_bits: Annotated[int | None, options.max_bits("2^26, or 2^17 in Python")]
    bits: options.Bits
    operations: options.Operations
    no_save: Annotated[bool, Option(is_flag=True, help="Measure only: save no profile.")]
    output: Annotated[
        Path | None,
        Option(
            type=options.FILE,
            metavar="FILE",
            help="Save the profile here, not in your configuration folder.",
        ),
    ]
    profile: options.Profile
    no_profile: options.NoProfile
    backend: options.Backend
    seed: options.Seed
    lang: options.LogLanguage
    log_dir: options.LogDir


@command("tune-k")
def main(given: TuneOptions) -> None:
    """Find SSA's best k, the method of its dyadic stage, and the thresholds.

    It starts from the profile that it will replace, so tuning part of the range keeps the rest.

    \b
    Examples:
      ssatest tune-k
      ssatest tune-k --stage k --bits 1e6,1e7 --no-save
      ssatest tune-k --operation multiply
    """
    output, profile = given.output, given.profile
    if given.no_save and output:
        raise click.UsageError("--no-save and --output exclude each other")
    kernel_set = routines.kernel_set(given.backend)
    settings = _settings(given, kernels.backend_name(kernel_set))
    untuned = default_tunings(kernel_set)
    _check_fits(settings, kernel_set, untuned)

    with (
        Session(Journal.create(given.log_dir, "tune-k"), settings.lang) as current,
        Worker() as worker,
    ):
        key = profiles.Key.of(identify(), kernel_set)
        target = None if given.no_save else output or key.path
        if target:
            _check_target(target, key, named=bool(output))
        if output and output.is_file() and output.stat().st_size and not given.no_profile:
            profile = profile or output
        start = routines.tuning(kernel_set, profile, given.no_profile)
        if start.outdated and not given.profile:  # what is not tuned now would stay outdated
            start = profiles.Selection(untuned)
        current.record(
            make_header("tune-k", settings, kernel_set, selection=start),
            *notices(start),
        )
        began = sweeps.clock()
        tuners = [
            Tuner(worker, kernel_set, op, given.seed, start.tunings.of(op), began)
            for op in settings.operations
        ]
        try:
            current.follow(
                stages.tune([(tuner, untuned.of(tuner.operation)) for tuner in tuners], settings)
            )
        except WrongResult:
            current.outcome = "stopped"
        if target and current.outcome == "complete":
            current.follow(_save(target, key, start.tunings, tuners))
        current.finish()


def _settings(given: TuneOptions, backend: str) -> Settings:
    settings = replace(
        settings_from(given),
        backend=backend,
        operations=given.operations or ("square",),
        max_bits=given.max_bits or sizes.default_max(given.bits, given.min_bits, LARGEST[backend]),
    )
    sizes.check_sizes(settings, given.max_bits)
    return settings


def _check_fits(settings: Settings, kernel_set: str, tunings: Tunings) -> None:
    bits, budget = stages.k_sizes(settings)[-1], memory.budget()
    sizes.check_reachable(bits, budget)
    lengths = Lengths(bits, bits if "multiply" in settings.operations else None)
    transforms = registry.names(registry.Kind.TRANSFORM)
    needed = memory_needed(
        lengths, [builtin.make(name, kernel_set, tunings) for name in transforms]
    )
    if needed > budget:
        raise sizes.refuse(events.MemoryLimit(bits, needed, budget))


def _check_target(target: Path, key: profiles.Key, *, named: bool) -> None:
    """Find out now, not after two minutes, whether the profile can be saved without loss."""
    with writing(target, "cannot save the profile as"):
        target.parent.mkdir(parents=True, exist_ok=True)
    if target.is_dir() or not os.access(target.parent, os.W_OK):
        cause = "it is a folder" if target.is_dir() else "its folder is not writable"
        raise CouldNotRun(f"cannot save the profile as {target}: {cause}")
    if named and not _replaceable(target, key):
        raise CouldNotRun(
            f"{target} exists, and is no profile of this machine and kernel set: choose another "
            "--output"
        )


def _replaceable(target: Path, key: profiles.Key) -> bool:
    try:
        return (
            not target.is_file()
            or not target.stat().st_size
            or not key.difference(profiles.read(target))
        )
    except BadFile:
        return False


def _is_outdated(target: Path, key: profiles.Key) -> bool:
    return target.is_file() and target.stat().st_size > 0 and profiles.select(key, target).outdated


def _save(
    target: Path, key: profiles.Key, tunings: Tunings, tuners: Sequence[Tuner]
) -> Iterator[Event]:
    for tuner in tuners:
        tunings = tunings.having(tuner.operation, tuner.tuning)
    with writing(target, "cannot save the profile as"):
        if not _replaceable(target, key) or _is_outdated(target, key):  # keep it beside the new one
            target.replace(target.with_name(f"{target.name}.{target.stat().st_mtime_ns}.old"))
        profiles.save(target, key, tunings)
    yield events.ProfileSaved(str(target))
