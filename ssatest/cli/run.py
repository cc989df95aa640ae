"""`ssatest run`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

import click
import msgspec
from click.core import ParameterSource

from ssatest.cli import choosing, numbers, options, session
from ssatest.cli.errors import CouldNotRun
from ssatest.cli.session import Session
from ssatest.experiments.run import Climb
from ssatest.experiments.schedule import Schedule
from ssatest.harness.loading import check_loadable
from ssatest.harness.worker import Worker
from ssatest.machine import memory
from ssatest.output.journal import Journal
from ssatest.results import events, jsonl
from ssatest.results.events import Header, Settings
from ssatest.results.files import BadFile
from ssatest.routines import builtin, kernels, registry
from ssatest.routines.plugins import Plugin
from ssatest.routines.tuning import Tunings

# The largest size for each backend, and the cutoff, that make a run of about a minute.
LARGEST = {"native": 2**28, "python": 2**22}
CUTOFF = 1.0
ORIGINAL = [algorithm.name for algorithm in registry.ALGORITHMS if algorithm.original]


@click.command("run")
@options.inputs
@options.algorithms(", ".join(ORIGINAL))
@options.min_bits
@options.max_bits("2^28, or 2^22 in Python", memory=True)
@options.bits
@options.operations
@click.option(
    "--ratio",
    type=options.Parsed("A:B", numbers.ratio),
    help="Multiply operands of unequal length, as 3:2.",
)
@click.option("--k", type=int, metavar="N", help="Force SSA's k: 2^k elements.")
@click.option(
    "--cutoff",
    type=options.SECONDS,
    help="Switch an algorithm off when its next call would take longer.  [default: 1]",
)
@options.timeout
@options.threads
@options.backend
@options.plugins
@options.profile
@options.no_profile
@options.seed
@options.lang()
@options.log_dir
@click.option(
    "--resume",
    type=options.FILE,
    metavar="FILE",
    help="Finish an interrupted run, with its own settings.",
)
def command(
    resume: Path | None,
    plugins: Sequence[Plugin],
    log_dir: Path,
    profile: Path | None,
    no_profile: bool,
    **given: Any,
) -> None:
    """Time and cross-check the algorithms on ever larger integers.

    \b
    Examples:
      ssatest run --input random
      ssatest run --input all --max-bits 2^20 --lang nl
      ssatest run --algorithms ssa,ntt,gmp --bits 1.5G --cutoff 60
      ssatest run --operation multiply --ratio 3:2 --algorithms toom3,toom32
      ssatest run --algorithms gmp --plugin mine=./mine.so:my_sqr
    """
    if resume:
        _resume(resume, plugins)
    kernel_set = choosing.kernel_set(given["backend"])
    settings = _settings(given, choosing.backend_of(kernel_set))
    choosing.check_plugins(plugins, settings.algorithms, settings.operations)
    untuned = choosing.routines(settings, kernel_set, builtin.default_tunings(kernel_set), plugins)
    _check_schedule(Schedule(settings, untuned, memory.budget()))

    with Session(Journal.create(log_dir, "run"), settings.lang) as current, Worker() as worker:
        check_loadable(worker, untuned, settings.operations)
        selection = choosing.tuning(kernel_set, profile, no_profile)
        routines = choosing.routines(settings, kernel_set, selection.tunings, plugins)
        header = session.make_header("run", settings, kernel_set, routines, selection)
        current.record(header, *session.notices(selection))
        _climb(
            current,
            Climb(header, Schedule(settings, routines, header.machine.memory_budget or 0), worker),
        )


def _settings(given: dict[str, Any], backend: str) -> Settings:
    ratio, bits = given["ratio"], given["bits"]
    operations = given["operations"] or (("multiply",) if ratio else ("square",))
    if ratio and "multiply" not in operations:
        raise click.UsageError("--ratio is for --operation multiply: a square has one operand")
    names = choosing.algorithm_names(given["algorithms"], ORIGINAL, choosing.suited(ratio))
    choosing.check_suited(names, ratio)
    if given["k"] is not None and "ssa" not in names:
        raise click.UsageError("--k is a parameter of ssa, which is not among the --algorithms")
    default_max = None if bits else max(LARGEST[backend], 2 * (given["min_bits"] or 0))
    filled_in: dict[str, Any] = {
        "backend": backend,
        "operations": operations,
        "inputs": given["inputs"] or ("random",),
        "algorithms": names,
        "max_bits": given["max_bits"] or default_max,
        "cutoff": given["cutoff"] or CUTOFF,
    }
    settings = Settings(**given | filled_in)
    choosing.check_sizes(settings, given["max_bits"])
    return settings


def _check_schedule(schedule: Schedule) -> None:
    """Refuse, before any work, a size that cannot fit and a k that no size allows."""
    sizes = schedule.sizes or [schedule.settings.min_bits or 1]
    must_fit = sizes[0] if schedule.until_memory_ends else sizes[-1]
    choosing.check_reachable(must_fit, schedule.budget)
    if (impossible := schedule.impossible_k()) and impossible.bits == sizes[-1]:
        raise click.BadParameter(
            f"k = {impossible.k} is impossible at {impossible.bits} bits, where k can be "
            f"{impossible.smallest} to {impossible.largest}",
            param_hint="'--k'",
        )
    if shortage := schedule.shortage(must_fit):
        raise choosing.refuse(shortage)


def _climb(current: Session, climb: Climb) -> NoReturn:
    current.follow(climb.events())
    out_of_memory = isinstance(current.journal.run.entries[-1].event, events.MemoryLimit)
    if out_of_memory and not climb.schedule.until_memory_ends:
        current.outcome = "stopped"
    current.finish()


def _resume(path: Path, plugins: Sequence[Plugin]) -> NoReturn:
    context = click.get_current_context()
    for parameter in context.command.params:
        typed = context.get_parameter_source(parameter.name or "") is ParameterSource.COMMANDLINE
        if typed and parameter.name not in ("resume", "plugins", "log_dir"):
            raise click.UsageError(
                f"--resume takes its settings from the file: leave out {parameter.opts[0]}"
            )
    saved = jsonl.read(path)
    header, settings = saved.run.header, saved.run.header.settings
    if header.command != "run":
        raise CouldNotRun(
            f"{saved.path} is from `ssatest {header.command}`; only a run can be resumed"
        )
    if saved.run.outcome == "complete":
        click.echo("That run is already complete: there is nothing to resume.")
        context.exit(session.FAULT if saved.run.faults else 0)
    kernel_set = _check_same_machine(header)
    try:
        tunings = msgspec.convert(header.tuning, Tunings)
        routines = choosing.routines(settings, kernel_set, tunings, _same_plugins(header, plugins))
        infos = [routine.info for routine in routines]
    except (msgspec.ValidationError, KeyError) as error:
        raise BadFile(saved.path, f"its header is damaged: {error}") from None
    if not (infos and settings.operations and settings.inputs):
        raise BadFile(saved.path, "its header is damaged: the settings name nothing to run")

    with Worker() as worker:
        check_loadable(worker, routines, settings.operations)
        with Session(Journal.reopen(saved), settings.lang) as current:
            climb = Climb(header, Schedule(settings, routines, memory.budget()), worker)
            climb.resume(saved.run)
            current.terminal.show(header, saved.run)
            current.record(events.Resumed(), *session.notices())
            _climb(current, climb)


def _check_same_machine(header: Header) -> str:
    """Times from two machines or kernel sets do not belong in one table."""
    kernel_set, here = choosing.kernel_set(header.settings.backend), session.describe_machine()
    for field in ("architecture", "vendor", "family", "model", "stepping", "brand"):
        if (then := getattr(header.machine, field)) != (now := getattr(here, field)):
            raise CouldNotRun(
                f"cannot resume: the run is from another machine ({field} was {then}, and is "
                f"{now} here)"
            )
    then, now = (header.kernels, header.kernel_revision), (kernel_set, kernels.revision(kernel_set))
    if then != now:
        was, here_is = (f"{name} (revision {revision})" for name, revision in (then, now))
        raise CouldNotRun(f"cannot resume: the run used the kernel set {was}, not {here_is}")
    return kernel_set


def _same_plugins(header: Header, plugins: Sequence[Plugin]) -> list[Plugin]:
    """A results file never causes a plug-in to be loaded, so the user must name them again."""
    before = [info.name for info in header.routines if info.kind == "plugin"]
    given = {plugin.name: plugin for plugin in plugins}
    if missing := [name for name in before if name not in given]:
        raise CouldNotRun(
            f"cannot resume: name the run's plug-ins again with --plugin: {', '.join(missing)}"
        )
    if extra := [name for name in given if name not in before]:
        raise CouldNotRun(f"cannot resume: the run had no plug-in named {', '.join(extra)}")
    return [given[name] for name in before]
