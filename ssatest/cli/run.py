"""`ssatest run`."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal, NoReturn

import click
from click.core import ParameterSource
from msgspec.structs import replace

from ssatest.cli import language, numbers, options, routines, sizes
from ssatest.cli.declare import Option, Parsed, command, settings_from
from ssatest.cli.session import Session, exit_status
from ssatest.engine import kernels, registry
from ssatest.engine.tuning import default_tunings
from ssatest.experiments.header import make_header, notices
from ssatest.experiments.run import resume
from ssatest.experiments.run.schedule import Schedule, routines_for
from ssatest.experiments.run.timing_run import TimingRun
from ssatest.harness.handle import Worker
from ssatest.harness.loading import check_loadable
from ssatest.machine import memory
from ssatest.output.journal import Journal
from ssatest.output.locale import printable
from ssatest.results import events, jsonl
from ssatest.results.events import Settings
from ssatest.routines.foreign import Foreign

# The largest size for each backend, and the cutoff, that make a run of about a minute.
LARGEST = {"native": 2**28, "python": 2**22}
CUTOFF = 1.0
ORIGINAL = [algorithm.name for algorithm in registry.ALGORITHMS if algorithm.original]
BESIDE_RESUME = ("resume", "plugins", "algorithms", "log_dir", "quiet", "lang")


@dataclass(frozen=True)
class RunOptions:
    inputs: options.Inputs
    algorithms: Annotated[tuple[str, ...], options.algorithms(", ".join(ORIGINAL))]
    min_bits: options.MinBits
    max_bits: Annotated[
        int | Literal["memory"] | None, options.max_bits("2^28, or 2^22 in Python", memory=True)
    ]
    bits: options.Bits
    operations: options.Operations
    ratio: Annotated[
        tuple[int, int] | None,
        Option(
            type=Parsed("A:B", numbers.ratio), help="Multiply operands of unequal length, as 3:2."
        ),
    ]
    k: Annotated[int | None, Option(type=int, metavar="N", help="Force SSA's k: 2^k elements.")]
    cutoff: Annotated[
        float | None,
        Option(
            type=options.SECONDS,
            help="Switch an algorithm off when its next call would take longer.  [default: 1]",
        ),
    ]
    timeout: options.Timeout
    threads: options.Threads
    backend: options.Backend
    plugins: options.Plugins
    baseline: Annotated[
        str | None, Option(metavar="NAME", help="Also show each time relative to this routine's.")
    ]
    fail_slower: Annotated[
        float | None,
        Option(
            type=options.PERCENT,
            help="Exit with 4 if a plug-in is shown to be this much slower than the baseline.",
        ),
    ]
    profile: options.Profile
    no_profile: options.NoProfile
    seed: options.Seed
    lang: options.LogLanguage
    log_dir: options.LogDir
    output: Annotated[
        Path | None,
        Option(
            type=options.FILE,
            metavar="FILE.jsonl",
            help="Write the results here, and the log beside them.",
        ),
    ]
    quiet: Annotated[
        bool, Option(is_flag=True, help="Show only faults, warnings and a failed gate.")
    ]
    resume: Annotated[
        Path | None,
        Option(
            type=options.FILE,
            metavar="FILE",
            help="Finish an interrupted run, with its own settings.",
        ),
    ]


@command("run")
def main(given: RunOptions) -> None:
    """Time and cross-check the algorithms on ever larger integers.

    \b
    Examples:
      ssatest run --input random
      ssatest run --input all --max-bits 1Mi --lang nl
      ssatest run --algorithms ssa,ntt,gmp --bits 1.5G --cutoff 60
      ssatest run --operation multiply --ratio 3:2 --algorithms toom3,toom32
      ssatest run --algorithms gmp --plugin mine=./mine.so:my_sqr
      ssatest run --plugin old=./old.so:sqr --plugin new=./new.so:sqr --baseline old --fail-slower 2
    """
    if given.resume:
        _resume(given.resume, given)
    kernel_set = routines.kernel_set(given.backend)
    settings = _settings(given, kernels.backend_name(kernel_set))
    routines.check_plugins(given.plugins, settings.algorithms, settings.operations)
    untuned = routines_for(settings, kernel_set, default_tunings(kernel_set), given.plugins)
    _check_schedule(Schedule(settings, untuned, memory.budget()))

    with (
        Session(_journal(given), settings.lang, quiet=given.quiet) as current,
        Worker() as worker,
    ):
        loaded = check_loadable(worker, untuned, settings.operations, settings.timeout)
        _check_claims(Schedule(settings, loaded, memory.budget()))
        selection = routines.tuning(kernel_set, given.profile, given.no_profile)
        tuned = routines_for(settings, kernel_set, selection.tunings, given.plugins)
        tuned = [x if isinstance(x, Foreign) else y for x, y in zip(loaded, tuned, strict=True)]
        header = make_header("run", settings, kernel_set, tuned, selection)
        current.record(header, *notices(selection))
        schedule = Schedule(settings, tuned, header.machine.memory_budget or 0)
        _carry_out(current, TimingRun(header, schedule, worker))


def _settings(given: RunOptions, backend: str) -> Settings:
    operations = given.operations or (("multiply",) if given.ratio else ("square",))
    if given.ratio and "multiply" not in operations:
        raise click.UsageError("--ratio is for --operation multiply: a square has one operand")
    names = routines.algorithm_names(given.algorithms, ORIGINAL, routines.suited(given.ratio))
    routines.check_suited(names, given.ratio)
    if given.k is not None and "ssa" not in names:
        raise click.UsageError("--k is a parameter of ssa, which is not among the --algorithms")
    settings = replace(
        settings_from(given),
        backend=backend,
        operations=operations,
        inputs=given.inputs or ("random",),
        algorithms=names,
        max_bits=given.max_bits or sizes.default_max(given.bits, given.min_bits, LARGEST[backend]),
        cutoff=given.cutoff or CUTOFF,
        baseline=_baseline(given, names),
    )
    sizes.check_sizes(settings, given.max_bits)
    return settings


def _baseline(given: RunOptions, algorithms: Sequence[str]) -> str | None:
    """Return its name as the run has it."""
    plugins = [plugin.name for plugin in given.plugins]
    if given.baseline is None:
        if given.fail_slower is not None:
            raise click.UsageError("--fail-slower needs a --baseline to compare the plug-ins with")
        return None
    name = given.baseline
    if name not in plugins:
        with suppress(ValueError):
            name = routines.canonical(name)
    if name not in (*algorithms, *plugins):
        known = ", ".join((*algorithms, *plugins))
        message = f"{given.baseline!r} is not in this run; choose from: {known}"
        raise click.BadParameter(printable(message), param_hint="'--baseline'")
    if given.fail_slower is not None and not set(plugins) - {name}:
        raise click.UsageError("--fail-slower judges plug-ins: name one beside the baseline")
    return name


def _journal(given: RunOptions) -> Journal:
    if given.output is None:
        return Journal.create(given.log_dir, "run")
    if given.output.suffix != ".jsonl":
        message = "a results file is named FILE.jsonl; `ssatest report` makes other formats of it"
        raise click.BadParameter(message, param_hint="'--output'")
    return Journal.named(given.output)


def _check_schedule(schedule: Schedule) -> None:
    """Refuse, before any work, a size that cannot fit and a k that no size allows."""
    bits = schedule.sizes or [schedule.settings.min_bits or 1]
    must_fit = bits[0] if schedule.until_memory_ends else bits[-1]
    sizes.check_reachable(must_fit, schedule.budget)
    if (impossible := schedule.impossible_k()) and impossible.bits == bits[-1]:
        raise click.BadParameter(
            f"k = {impossible.k} is impossible at {impossible.bits} bits, where k can be "
            f"{impossible.smallest} to {impossible.largest}",
            param_hint="'--k'",
        )
    if shortage := schedule.shortage(must_fit):
        raise sizes.refuse(shortage)


def _check_claims(schedule: Schedule) -> None:
    """Refuse a plug-in that takes none of the sizes, as it would be left out in silence."""
    for routine in (routine for routine in schedule.routines if isinstance(routine, Foreign)):
        for claims in routine.claims:
            all_lengths = (schedule.lengths(claims.operation, bits) for bits in schedule.sizes)
            if not any(schedule.can_take(routine, lengths) for lengths in all_lengths):
                raise routines.takes_no_size(routine.info.name, claims)
    _check_schedule(schedule)


def _carry_out(current: Session, experiment: TimingRun) -> NoReturn:
    current.follow(experiment.events())
    out_of_memory = isinstance(current.journal.run.entries[-1].event, events.MemoryLimit)
    if out_of_memory and not experiment.schedule.until_memory_ends:
        current.outcome = "stopped"
    current.finish()


def _resume(path: Path, given: RunOptions) -> NoReturn:
    context = click.get_current_context()

    def is_typed(name: str | None) -> bool:
        return context.get_parameter_source(name or "") is ParameterSource.COMMANDLINE

    for parameter in context.command.params:
        if is_typed(parameter.name) and parameter.name not in BESIDE_RESUME:
            raise click.UsageError(
                f"--resume takes its settings from the file: leave out {parameter.opts[0]}"
            )
    saved = jsonl.read(path)
    header, settings = saved.run.header, saved.run.header.settings
    lang = given.lang if is_typed("lang") else settings.lang  # the log keeps its own
    if resume.is_complete(saved):
        language.tell("That run is already complete: there is nothing to resume.", err=given.quiet)
        context.exit(exit_status(saved.run))
    named = routines.algorithm_names(given.algorithms, (), routines.suited(settings.ratio))
    same = resume.routines_of(saved, routines.kernel_set(settings.backend), given.plugins, named)

    with Worker() as worker:
        same = check_loadable(worker, same, settings.operations, settings.timeout)
        resume.check_same_versions(header, same)
        with Session(Journal.reopen(saved), lang, quiet=given.quiet) as current:
            experiment = TimingRun(header, Schedule(settings, same, memory.budget()), worker)
            experiment.resume(saved.run)
            current.terminal.show(header, saved.run)
            current.record(events.Resumed(), *notices())
            _carry_out(current, experiment)
