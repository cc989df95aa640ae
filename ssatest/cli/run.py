"""`ssatest run`."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal, NoReturn

import click
from msgspec.structs import replace

from ssatest.cli import language, numbers, options, routines, sizes
from ssatest.cli.declare import Option, Parsed, command, settings_from, typed_parameters
from ssatest.cli.session import Session, exit_status
from ssatest.engine import kernels, registry
from ssatest.experiments.header import make_header, notices
from ssatest.experiments.run import resume
from ssatest.experiments.run.preparation import ImpossibleK, prepare
from ssatest.experiments.run.schedule import Schedule, routines_for
from ssatest.experiments.run.timing_run import timing_run
from ssatest.harness.handle import Worker
from ssatest.harness.loading import check_loadable
from ssatest.machine import memory
from ssatest.messages import Message, reason
from ssatest.output.content import notices as notice_blocks
from ssatest.output.content import plan
from ssatest.output.journal import Journal
from ssatest.output.screen import Screen, spaced
from ssatest.results import events, jsonl
from ssatest.results.events import Event, Header, Settings

# The default --max-bits for each backend, and the default --cutoff. With these defaults, a run
# takes about a minute.
LARGEST = {"native": 2**28, "python": 2**22}
CUTOFF = 1.0
ORIGINAL = [algorithm.name for algorithm in registry.ALGORITHMS if algorithm.original]
# The only options that may be typed together with --resume.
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
    k: Annotated[
        int | None, Option(type=int, metavar="N", help="Make SSA use 2^k elements at every size.")
    ]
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
        str | None,
        Option(
            metavar="NAME",
            shell_complete=options.completing(options.ROUTINE_NAMES),
            help="Also show each time relative to this routine's.",
        ),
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
    quiet: Annotated[bool, Option(is_flag=True, help="Show only faults, warnings and slowdowns.")]
    dry_run: Annotated[
        bool,
        Option(
            is_flag=True,
            help="Load the routines and say what would be timed. Time nothing, write no file.",
        ),
    ]
    resume: Annotated[
        Path | None,
        Option(
            type=options.FILE,
            metavar="FILE",
            help="Finish an interrupted run, with its own settings.",
        ),
    ]


GROUPS = {
    "Common options": ("inputs", "algorithms", "max_bits", "operations", "lang"),
    "Sizes and method": ("min_bits", "bits", "ratio", "cutoff", "k", "threads", "backend"),
    "Your own routines": ("plugins", "baseline", "fail_slower", "timeout"),
    "Files": ("log_dir", "output", "resume", "profile", "no_profile"),
}


@command("run", GROUPS)
def main(given: RunOptions) -> None:
    """Time and cross-check the algorithms on ever larger integers.

    \b
    Examples:
      ssatest run --input random
      ssatest run --input all --max-bits 1Mi --lang nl
      ssatest run --bits 10000..40000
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
    if given.output and given.output.suffix != ".jsonl":
        message = Message(
            "a results file is named FILE.jsonl; `ssatest report` makes other formats of it"
        )
        raise click.BadParameter(message, param_hint="'--output'")
    selection = routines.tuning(kernel_set, given.profile, given.no_profile)
    chosen = routines_for(settings, kernel_set, selection.tunings, given.plugins)

    with Worker() as worker:
        try:
            schedule = prepare(settings, chosen, worker, are_default=not given.algorithms)
        except ImpossibleK as error:
            raise click.BadParameter(reason(error), param_hint="'--k'") from None
        header = make_header("run", schedule.settings, kernel_set, schedule.routines, selection)
        if given.dry_run:
            _show_plan(header, schedule, notices(selection))
            return
        journal = (
            Journal.named(given.output) if given.output else Journal.create(given.log_dir, "run")
        )
        with Session(journal, settings.lang, quiet=given.quiet) as current:
            current.record(header, *notices(selection))
            _carry_out(current, schedule, timing_run(header, schedule, worker))


def _settings(given: RunOptions, backend: str) -> Settings:
    """Return the run's settings, with defaults filled in. Refuse options that conflict."""
    operations = given.operations or (("multiply",) if given.ratio else ("square",))
    if given.ratio and "multiply" not in operations:
        raise click.UsageError(
            Message("--ratio is for --operation multiply: a square has one operand")
        )
    names = routines.algorithm_names(given.algorithms, ORIGINAL, routines.suited(given.ratio))
    routines.check_suited(names, given.ratio)
    if given.k is not None and "ssa" not in names:
        raise click.UsageError(
            Message("--k is a parameter of ssa, which is not among the --algorithms")
        )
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
    """Return the baseline's name as the run records it, or None if there is no baseline.

    Refuses a baseline that is not in the run, and a --fail-slower with nothing to compare.
    """
    plugins = [plugin.name for plugin in given.plugins]
    if given.baseline is None:
        if given.fail_slower is not None:
            raise click.UsageError(
                Message("--fail-slower needs a --baseline to compare the plug-ins with")
            )
        return None
    name = given.baseline
    if name not in plugins:
        with suppress(ValueError):
            name = routines.canonical(name)
    if name not in (*algorithms, *plugins):
        known = ", ".join((*algorithms, *plugins))
        message = Message(
            "{name!r} is not in this run; choose from: {choices}",
            name=given.baseline,
            choices=known,
        )
        raise click.BadParameter(message, param_hint="'--baseline'")
    if given.fail_slower is not None and not set(plugins) - {name}:
        raise click.UsageError(
            Message("--fail-slower judges plug-ins: name one beside the baseline")
        )
    return name


def _show_plan(header: Header, schedule: Schedule, told: Sequence[Event]) -> None:
    """Print what the run would time, for --dry-run.

    `told` holds the events, such as warnings, that are shown above the plan.
    """
    largest = schedule.places[-1].bits
    sizes_by_routine: dict[tuple[str, str], list[int]] = {
        (operation, r.info.name): [b for b in schedule.sizes_of(r, operation) if b <= largest]
        for operation in header.settings.operations
        for r in schedule.routines
    }
    needed = schedule.least_memory(largest), schedule.most_memory(largest)
    preview = plan.Preview(header, sizes_by_routine, largest, *needed)
    warnings = [block for event in told for block in notice_blocks.of(event, header)]
    Screen(header.settings.lang).show(spaced([warnings, *plan.answer(preview)])[1:])


def _carry_out(current: Session, schedule: Schedule, experiment: Iterable[Event]) -> NoReturn:
    """Run and record the experiment, and exit.

    If the run ends at the memory limit, its outcome is "stopped" instead of "complete". With
    `--max-bits memory` the user asked to go up to that limit, so the run counts as complete.
    """
    current.follow(experiment)
    out_of_memory = isinstance(current.journal.entries[-1].event, events.MemoryLimit)
    if out_of_memory and not schedule.until_memory_ends:
        current.outcome = "stopped"
    current.finish()


def _resume(path: Path, given: RunOptions) -> NoReturn:
    """Finish the interrupted run that is saved in `path`, and exit."""
    context = click.get_current_context()
    typed = typed_parameters(context)
    for parameter in typed:
        if parameter.name not in BESIDE_RESUME:
            raise click.UsageError(
                Message(
                    "--resume takes its settings from the file: leave out {option}",
                    option=parameter.opts[0],
                )
            )
    saved = jsonl.read(path)
    header, settings = saved.run.header, saved.run.header.settings
    # A typed --lang applies only to the screen. The log keeps the language that it began in.
    lang = given.lang if any(p.name == "lang" for p in typed) else settings.lang
    if resume.is_complete(saved):
        language.tell(
            Message("That run is already complete: there is nothing to resume."), err=given.quiet
        )
        context.exit(exit_status(saved.run))
    named = routines.algorithm_names(given.algorithms, (), routines.suited(settings.ratio))
    same = resume.routines_of(saved, routines.kernel_set(settings.backend), given.plugins, named)

    with Worker() as worker:
        same = check_loadable(worker, same, settings.operations, settings.timeout)
        resume.check_same_versions(header, same)
        with Session(Journal.reopen(saved), lang, quiet=given.quiet) as current:
            schedule = Schedule(settings, same, memory.budget())
            current.record(events.Resumed(), *notices())
            _carry_out(current, schedule, timing_run(header, schedule, worker, saved.run))
