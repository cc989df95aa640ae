"""`ssatest tune-k`."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import click

from ssatest.cli import choosing, options, session
from ssatest.cli.errors import CouldNotRun
from ssatest.cli.session import Session
from ssatest.experiments.tune import stages
from ssatest.experiments.tune.contest import Lab, WrongResult
from ssatest.harness.bench import memory_needed
from ssatest.harness.worker import Worker
from ssatest.machine import memory
from ssatest.machine.processor import identify
from ssatest.output.journal import Journal, writing
from ssatest.results import events
from ssatest.results.events import Event, Settings
from ssatest.results.files import BadFile
from ssatest.routines import builtin, profiles
from ssatest.routines.base import Shape
from ssatest.routines.tuning import Tunings

LARGEST = {"native": 2**26, "python": 2**17}


@click.command("tune-k")
@click.option(
    "--stage",
    type=click.Choice(stages.STAGES, case_sensitive=False),
    default="all",
    help="What to tune.  [default: all]",
)
@options.min_bits
@options.max_bits("2^26, or 2^17 in Python")
@options.bits
@options.operations
@click.option("--no-save", is_flag=True, help="Measure only: save no profile.")
@click.option(
    "--output",
    type=options.FILE,
    metavar="FILE",
    help="Save the profile here, not in your configuration folder.",
)
@options.profile
@options.no_profile
@options.backend
@options.seed
@options.lang()
@options.log_dir
def command(
    no_save: bool,
    output: Path | None,
    profile: Path | None,
    no_profile: bool,
    log_dir: Path,
    **given: Any,
) -> None:
    """Find SSA's best k, the method of its dyadic stage, and the thresholds.

    It starts from the profile that it will replace, so tuning part of the range keeps the rest.

    \b
    Examples:
      ssatest tune-k
      ssatest tune-k --stage k --bits 1e6,1e7 --no-save
      ssatest tune-k --operation multiply
    """
    if no_save and output:
        raise click.UsageError("--no-save and --output exclude each other")
    kernel_set = choosing.kernel_set(given["backend"])
    settings = _settings(given, choosing.backend_of(kernel_set))
    untuned = builtin.default_tunings(kernel_set)
    _check_fits(settings, kernel_set, untuned)

    with Session(Journal.create(log_dir, "tune-k"), settings.lang) as current, Worker() as worker:
        key = profiles.Key.of(identify(), kernel_set)
        target = None if no_save else output or key.path
        if target:
            _check_target(target, key, named=bool(output))
        if output and output.is_file() and output.stat().st_size and not no_profile:
            profile = profile or output
        start = choosing.tuning(kernel_set, profile, no_profile)
        current.record(
            session.make_header("tune-k", settings, kernel_set, selection=start),
            *session.notices(start),
        )
        labs = [
            Lab(worker, kernel_set, op, given["seed"], start.tunings.of(op))
            for op in settings.operations
        ]
        try:
            current.follow(
                stages.tune([(lab, untuned.of(lab.operation)) for lab in labs], settings)
            )
        except WrongResult:
            current.outcome = "stopped"
        if target and current.outcome == "complete":
            current.follow(_save(target, key, start.tunings, labs))
        current.finish()


def _settings(given: dict[str, Any], backend: str) -> Settings:
    default_max = None if given["bits"] else max(LARGEST[backend], 2 * (given["min_bits"] or 0))
    filled_in: dict[str, Any] = {
        "backend": backend,
        "operations": given["operations"] or ("square",),
        "max_bits": given["max_bits"] or default_max,
    }
    settings = Settings(**given | filled_in)
    choosing.check_sizes(settings, given["max_bits"])
    return settings


def _check_fits(settings: Settings, kernel_set: str, tunings: Tunings) -> None:
    bits, budget = stages.k_sizes(settings)[-1], memory.budget()
    choosing.check_reachable(bits, budget)
    shape = Shape(bits, bits if "multiply" in settings.operations else None)
    needed = memory_needed(
        shape, [builtin.make(name, kernel_set, tunings) for name in ("ssa", "ntt")]
    )
    if needed > budget:
        raise choosing.refuse(events.MemoryLimit(bits, needed, budget))


def _check_target(target: Path, key: profiles.Key, *, named: bool) -> None:
    """Find out now, not after two minutes, whether the profile can be saved without loss."""
    with writing(target, "cannot save the profile as"):
        target.parent.mkdir(parents=True, exist_ok=True)
    if target.is_dir() or not os.access(target.parent, os.W_OK):
        raise CouldNotRun(
            f"cannot save the profile as {target}: "
            + ("it is a folder" if target.is_dir() else "its folder is not writable")
        )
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


def _save(
    target: Path, key: profiles.Key, tunings: Tunings, labs: Sequence[Lab]
) -> Iterator[Event]:
    for lab in labs:
        tunings = tunings.having(lab.operation, lab.tuning)
    with writing(target, "cannot save the profile as"):
        if not _replaceable(target, key):  # damaged, edited or newer: keep it beside the new one
            target.replace(target.with_name(f"{target.name}.{target.stat().st_mtime_ns}.old"))
        profiles.save(target, key, tunings)
    yield events.ProfileSaved(str(target))
