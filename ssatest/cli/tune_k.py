"""`ssatest tune-k`."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import click
from msgspec.structs import replace

from ssatest.cli import language, options, routines, sizes
from ssatest.cli.declare import Option, command, settings_from, typed_parameters
from ssatest.cli.session import Session
from ssatest.engine import kernels, profiles, registry
from ssatest.engine.lengths import Lengths
from ssatest.engine.tuning import Tunings, default_tunings
from ssatest.experiments.header import make_header, notices
from ssatest.experiments.tune import saving, stages
from ssatest.experiments.tune.tuner import Tuner, WrongResult
from ssatest.harness import sweeps
from ssatest.harness.handle import Worker
from ssatest.harness.memory_use import check_fits
from ssatest.machine.processor import identify
from ssatest.messages import Message
from ssatest.output.journal import Journal
from ssatest.results import events
from ssatest.results.events import Event, Settings
from ssatest.routines import builtin

LARGEST = {"native": 2**26, "python": 2**17}
# The only options that may be typed together with --reset.
BESIDE_RESET = ("reset", "backend", "lang", "log_dir")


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
    no_save: Annotated[bool, Option(is_flag=True, help="Only measure, and do not save a profile.")]
    output: Annotated[
        Path | None,
        Option(
            type=options.FILE,
            metavar="FILE",
            help="Save the profile here, not in your configuration folder.",
        ),
    ]
    reset: Annotated[
        bool,
        Option(
            is_flag=True, help="Go back to the built-in tuning, and put the saved profile aside."
        ),
    ]
    profile: options.Profile
    no_profile: options.NoProfile
    backend: options.Backend
    seed: options.Seed
    lang: options.LogLanguage
    log_dir: options.LogDir


GROUPS = {
    "Common options": ("stage", "operations", "max_bits", "no_save", "reset", "lang"),
    "Sizes": ("min_bits", "bits"),
    "Files": ("output", "profile", "no_profile", "log_dir"),
}


@command("tune-k", GROUPS)
def main(given: TuneOptions) -> None:
    """Find SSA's best k, the method of its dyadic stage, and the thresholds.

    The result is saved as a profile, which later runs use. If you tune only some sizes, the saved
    profile keeps its values for the others.

    \b
    Examples:
      ssatest tune-k
      ssatest tune-k --stage k --bits 1e6,1e7 --no-save
      ssatest tune-k --operation multiply
      ssatest tune-k --reset
    """
    kernel_set = routines.kernel_set(given.backend)
    if given.reset:
        _reset(kernel_set)
        return
    if given.no_save and given.output:
        raise click.UsageError(Message("--no-save and --output exclude each other"))
    settings = _settings(given, kernels.backend_name(kernel_set))
    built_in = default_tunings(kernel_set)
    _check_fits(settings, kernel_set, built_in)
    key = profiles.Key.of(identify(), kernel_set)
    target = None if given.no_save else given.output or key.path
    if target:
        saving.check_target(target, key, named=bool(given.output))
    start = _starting_point(given, kernel_set)
    in_force = start.tunings if given.output else profiles.select(key, None).tunings

    with (
        Session(Journal.create(given.log_dir, "tune-k"), settings.lang) as current,
        Worker() as worker,
    ):
        header = make_header("tune-k", settings, kernel_set, selection=start)
        current.record(header, *notices(start))
        rate, began = header.machine.cycles_per_second, sweeps.clock()
        jobs = [
            stages.Job(
                Tuner(worker, kernel_set, op, given.seed, start.tunings.of(op), rate, began),
                built_in.of(op),
                in_force.of(op),
            )
            for op in settings.operations
        ]
        try:
            current.follow(stages.tune(jobs, settings))
        except WrongResult:
            current.outcome = "stopped"
        if current.outcome == "interrupted":
            current.record(*(event for job in jobs for event in job.tuner.report()))
        elif target and current.outcome == "complete":
            told = (event for _, event in current.journal.entries)
            rejected = {
                event.operation for event in told if isinstance(event, events.TuningRejected)
            }
            current.follow(
                _save(target, key, start.tunings, jobs, () if given.output else rejected)
            )
        current.finish()


def _reset(kernel_set: str) -> None:
    """Rename the saved profiles to backup names, so that later runs use the built-in tuning."""
    context = click.get_current_context()
    if typed := [p.opts[0] for p in typed_parameters(context) if p.name not in BESIDE_RESET]:
        raise click.UsageError(
            Message("--reset measures nothing: leave out {option}", option=typed[0])
        )
    if not (moved := saving.reset(profiles.Key.of(identify(), kernel_set))):
        text = Message("There is no saved profile, so the built-in tuning is in use already.")
        language.tell(text, err=False)
        return
    language.tell(Message("Later runs use the built-in tuning again."), err=False)
    for path in moved:
        language.tell(Message("The profile is kept as {path}", path=path), err=False)


def _starting_point(given: TuneOptions, kernel_set: str) -> profiles.Selection:
    """Return the tuning to start from.

    The tuning comes from --profile, or else from an existing --output file, or else from the saved
    profile. The built-in tuning is used with --no-profile, or if there is no profile. It also
    replaces a profile that was made for earlier kernels, unless --profile names that profile.
    """
    profile, output = given.profile, given.output
    if output and output.is_file() and output.stat().st_size and not given.no_profile:
        profile = profile or output
    start = routines.tuning(kernel_set, profile, given.no_profile)
    # Do not start from a profile that was made for earlier kernels, unless the user named it with
    # --profile. The values that this run does not tune would remain outdated.
    if start.outdated and not given.profile:
        return profiles.Selection(default_tunings(kernel_set))
    return start


def _settings(given: TuneOptions, backend: str) -> Settings:
    """Build the settings from the options, fill in the defaults, and check the sizes."""
    settings = replace(
        settings_from(given),
        backend=backend,
        operations=given.operations or ("square",),
        max_bits=given.max_bits or sizes.default_max(given.bits, given.min_bits, LARGEST[backend]),
    )
    sizes.check_sizes(settings, given.max_bits)
    return settings


def _check_fits(settings: Settings, kernel_set: str, tunings: Tunings) -> None:
    """Raise CannotFit if a transform-based algorithm, such as SSA, needs too much memory.

    Only the largest size at which k is tuned is checked.
    """
    bits = stages.k_sizes(settings)[-1]
    lengths = Lengths(bits, bits if "multiply" in settings.operations else None)
    transforms = registry.names(registry.Kind.TRANSFORM)
    check_fits(lengths, [builtin.make(name, kernel_set, tunings) for name in transforms])


def _save(
    target: Path,
    key: profiles.Key,
    tunings: Tunings,
    jobs: Sequence[stages.Job],
    rejected: Collection[str],
) -> Iterator[Event]:
    """Save the new tunings, and yield the event that reports this.

    `rejected` names the operations whose new tuning must not be used. Those operations keep their
    current tuning. If `rejected` names every tuned operation, nothing is saved.
    """
    for job in jobs:
        operation = job.tuner.operation
        tunings = tunings.having(
            operation, job.in_force if operation in rejected else job.tuner.tuning
        )
    if len(rejected) < len(jobs):
        saving.save(target, key, tunings)
        yield events.ProfileSaved(str(target), is_default=target.resolve() == key.path.resolve())
