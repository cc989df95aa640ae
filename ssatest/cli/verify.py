"""`ssatest verify`."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import click
from msgspec.structs import replace

from ssatest.cli import language, options, routines, sizes
from ssatest.cli.declare import Option, command, settings_from
from ssatest.cli.errors import CouldNotRun
from ssatest.cli.session import Session
from ssatest.engine import kernels, registry
from ssatest.engine.lengths import Lengths
from ssatest.experiments.header import make_header, notices
from ssatest.experiments.verify import failure_file, subjects
from ssatest.experiments.verify.failure_file import SavedFailure
from ssatest.experiments.verify.product import Product
from ssatest.experiments.verify.scope import Scope
from ssatest.experiments.verify.tasks import Subject
from ssatest.experiments.verify.verifier import Verifier
from ssatest.harness.forecast import Forecast
from ssatest.harness.handle import Worker
from ssatest.harness.ladder import LARGEST_BITS
from ssatest.harness.loading import check_loadable, takes_no_size
from ssatest.harness.memory_use import check_fits
from ssatest.messages import Message
from ssatest.output.journal import Journal
from ssatest.results.events import Operation, Settings
from ssatest.routines.peers import PEERS
from ssatest.routines.plugins import Plugin, side_by_side
from ssatest.routines.routine import Routine

LARGEST = {"native": 2**23, "python": 2**16}
SECONDS = 20.0


@dataclass(frozen=True)
class VerifyOptions:
    plugins: options.Plugins
    algorithms: Annotated[tuple[str, ...], options.algorithms("all, unless there is a plug-in")]
    operations: options.Operations
    min_bits: options.MinBits
    max_bits: Annotated[int | None, options.max_bits("2^23, or 2^16 in Python")]
    bits: options.Bits
    seconds: Annotated[
        float | None,
        Option(
            type=options.SECONDS,
            help="How much to test for each operation. This is an amount of work, so a fast "
            "routine ends sooner, and a slow one may take twice as long or more. "
            "[default: 20]",
        ),
    ]
    reach: Annotated[
        int | None,
        Option(type=options.SIZE, help="Go on up to this size, however slow the routine is."),
    ]
    keep_going: Annotated[
        bool, Option(is_flag=True, help="Go on after a failure, and report the distinct ones.")
    ]
    replay: Annotated[
        Path | None,
        Option(type=options.FILE, metavar="FILE", help="Try a saved failing input again."),
    ]
    timeout: options.Timeout
    threads: options.Threads
    backend: options.Backend
    seed: options.Seed
    lang: options.LogLanguage
    log_dir: options.LogDir


GROUPS = {
    "Common options": ("plugins", "operations", "keep_going", "replay", "lang"),
    "How much is tested": ("algorithms", "seconds", "min_bits", "max_bits", "bits", "reach"),
}


@command("verify", GROUPS)
def main(given: VerifyOptions) -> None:
    """Search for wrong results with hard inputs.

    It tests the plug-ins given, or else every built-in algorithm on every kernel set, each in all
    the operations that it has.

    \b
    Examples:
      ssatest verify --plugin mine.py:square
      ssatest verify --plugin ./mine.so:my_mul --operation multiply
      ssatest verify --plugin mine=exec:"java Mine.java" --bits 256,4096
      ssatest verify --plugin libgmp.so.10:__gmpn_sqr --seconds 60
    """
    plugins, replay = given.plugins, given.replay
    kernel_set = routines.kernel_set(given.backend)
    saved = failure_file.read(replay) if replay else None
    settings = _settings(given, kernels.backend_name(kernel_set), saved)
    routines.check_plugins(plugins, settings.algorithms, settings.operations)
    tested = _routines(settings, kernel_set, plugins)
    if saved and not plugins and not given.algorithms:
        tested = [r for r in tested if r.info.name == saved.routine] or tested

    with Worker() as worker:
        tested = check_loadable(worker, tested, settings.operations, settings.timeout)
        pairs = _pairs(tested, settings.operations)
        operations = tuple(op for op in options.OPERATIONS if any(op == own for _, own in pairs))
        settings = replace(settings, operations=operations)
        if saved:
            products = [_replayed(routine, saved, settings) for routine, _ in pairs]
        else:
            searched = [_subject(routine, operation, settings) for routine, operation in pairs]
            _check_fits(searched)

        with Session(Journal.create(given.log_dir, "verify"), settings.lang) as current:
            header = make_header("verify", settings, kernel_set, tested)
            current.record(header, *notices())
            verifier = Verifier(
                header, worker, lambda number: current.journal.beside(f"_failure{number}.json")
            )
            if replay and saved:
                current.follow(verifier.replay(replay, saved.input_class, products))
            else:
                current.follow(verifier.search(searched))
            current.record(*verifier.so_far())
            current.finish()


def _settings(given: VerifyOptions, backend: str, saved: SavedFailure | None) -> Settings:
    """Return the settings for these options, and refuse sizes that contradict each other.

    With --replay, the operation and the size come from the saved failure.
    """
    everything = list(registry.BY_NAME)
    usual = [] if given.plugins else everything
    if saved and not given.plugins and not given.algorithms:
        usual = [_algorithm_of(saved)]
    settings = replace(
        settings_from(given),
        backend=backend,
        algorithms=routines.algorithm_names(given.algorithms, usual, everything),
    )
    if saved:
        if given.min_bits or given.bits or given.reach:
            raise click.UsageError(
                Message("--replay has its size from the file: leave out the sizes")
            )
        if given.max_bits:
            language.note(Message("--replay has its size from the file, so --max-bits is ignored"))
        bits = saved.limb_bits * saved.a_limbs
        return replace(settings, operations=(saved.operation,), max_bits=bits, seconds=None)
    if given.bits and (given.min_bits or given.max_bits or given.reach):
        raise click.UsageError(
            Message("--bits names every size: leave out --min-bits, --max-bits and --reach")
        )
    largest = given.max_bits or sizes.default_max(given.bits, given.min_bits, LARGEST[backend])
    if given.reach and largest and given.reach > largest:
        if given.max_bits:
            raise click.UsageError(Message("--reach is above --max-bits"))
        largest = given.reach
    if given.min_bits and largest and given.min_bits > largest:
        raise click.UsageError(
            Message(
                "--min-bits ({low}) is above --max-bits ({high})", low=given.min_bits, high=largest
            )
        )
    return replace(settings, max_bits=largest, seconds=given.seconds or SECONDS)


def _algorithm_of(saved: SavedFailure) -> str:
    """Return the name of the built-in algorithm that a failure file is for.

    Raises CouldNotRun for any other routine. The user must name a peer or a plug-in on the command
    line, so that a file alone can never cause outside code to be loaded.
    """
    name = subjects.algorithm_of(saved.routine)
    if saved.plugin:
        raise CouldNotRun(
            Message(
                "this input is for the plug-in {name}: name it again with --plugin",
                name=saved.routine,
            )
        )
    if name in PEERS:
        raise CouldNotRun(
            Message("this input is for the peer {name}: add --algorithms {name}", name=name)
        )
    if name not in registry.BY_NAME:
        raise CouldNotRun(
            Message(
                "this input is for {name}, which is unknown here: name what to test with "
                "--algorithms or --plugin",
                name=saved.routine,
            )
        )
    return name


def _routines(settings: Settings, kernel_set: str, plugins: Sequence[Plugin]) -> list[Routine]:
    """Return the routines to test: our algorithms on each kernel set, the peers and plug-ins."""
    kernel_sets = (kernel_set,) if kernel_set == kernels.PYTHON else kernels.available()
    ours = subjects.builtins(
        [n for n in settings.algorithms if n not in PEERS], kernel_sets, settings.threads
    )
    return [
        *ours,
        *(PEERS[name] for name in settings.algorithms if name in PEERS),
        *side_by_side(plugins),
    ]


def _pairs(
    tested: Sequence[Routine], asked: Sequence[Operation]
) -> list[tuple[Routine, Operation]]:
    """Pair each routine with each requested operation that it supports.

    If no operation was requested, both squaring and multiplying are tried. If that leaves no pair
    at all, pair every routine with every operation, even though none is supported.
    """
    every = [(routine, op) for routine in tested for op in asked or options.OPERATIONS]
    return [(routine, op) for routine, op in every if routine.can_do(op)] or every


def _subject(routine: Routine, operation: Operation, settings: Settings) -> Subject:
    """Return a Subject: what the verifier needs to test one routine in one operation.

    Raises an error if the routine accepts none of the requested sizes.
    """
    claims = routine.info.claims_for(operation)
    if not (scope := Scope.of(claims, settings)):
        raise takes_no_size(routine.info.name, claims)
    return Subject(routine, scope, settings.seed or 0, settings.timeout, Forecast(None))


def _replayed(routine: Routine, saved: SavedFailure, settings: Settings) -> tuple[Subject, Product]:
    """Return what is needed to replay a saved failure: the Subject to test, and its input.

    Refuse an input that the routine does not accept, or that does not fit in memory.
    """
    claims = routine.info.claims_for(saved.operation)
    subject = _subject(routine, saved.operation, replace(settings, max_bits=LARGEST_BITS))
    product = saved.product.in_limbs_of(claims.limb_bits)
    if not subject.scope.admits(product):
        raise CouldNotRun(
            Message(
                "this input is outside the shape that {name} states, in its size, its signs "
                "or the way in which it is passed",
                name=routine.info.name,
            )
        )
    _check_size(product.lengths, [routine])
    return subject, product


def _check_fits(searched: Sequence[Subject]) -> None:
    """Raise CannotFit if any routine would run out of memory at its largest size to be tested."""
    for subject in searched:
        bits, square = subject.scope.most, subject.scope.claims.operation == "square"
        _check_size(Lengths(bits, None if square else bits), [subject.routine])


def _check_size(lengths: Lengths, tested: Sequence[Routine]) -> None:
    """Refuse a size that does not fit in memory.

    The check allows extra room, because the worker also holds the operands as integers and as
    bytes.
    """
    check_fits(lengths, tested, 4 * lengths.product_bytes)
