"""`ssatest verify`."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from msgspec.structs import replace

from ssatest.cli import options, routines, sizes
from ssatest.cli.declare import Option, command, settings_from
from ssatest.cli.errors import CouldNotRun
from ssatest.cli.session import Session
from ssatest.engine import kernels, registry
from ssatest.engine.shape import Shape
from ssatest.experiments.header import make_header, notices
from ssatest.experiments.verify import failure_file, subjects
from ssatest.experiments.verify.verifier import Verifier
from ssatest.harness.handle import Worker
from ssatest.harness.loading import check_loadable
from ssatest.harness.memory_use import memory_needed
from ssatest.machine import memory
from ssatest.output.journal import Journal
from ssatest.results.events import MemoryLimit, Operation, Settings
from ssatest.routines.builtin import can_do
from ssatest.routines.peers import PEERS
from ssatest.routines.plugins import Plugin, side_by_side
from ssatest.routines.protocol import Routine

LARGEST = {"native": 2**22, "python": 2**16}
SECONDS = 20.0


@dataclass(frozen=True)
class VerifyOptions:
    plugins: options.Plugins
    algorithms: Annotated[tuple[str, ...], options.algorithms("all, unless there is a plug-in")]
    operations: options.Operations
    max_bits: Annotated[int | None, options.max_bits("2^22")]
    seconds: Annotated[
        float | None, Option(type=options.SECONDS, help="The effort.  [default: 20]")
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


@command("verify")
def main(given: VerifyOptions) -> None:
    """Search for wrong results with hard inputs.

    It tests the plug-ins given, or else every built-in algorithm on every kernel set, squaring and
    multiplying.

    \b
    Examples:
      ssatest verify --plugin mine.py:square
      ssatest verify --plugin ./mine.so:my_mul --operation multiply
      ssatest verify --plugin libgmp.so.10:__gmpn_sqr --seconds 60
    """
    plugins, replay = given.plugins, given.replay
    kernel_set = routines.kernel_set(given.backend)
    saved = failure_file.read(replay) if replay else None
    if saved and saved.plugin and not plugins and not given.algorithms:
        raise CouldNotRun(
            f"this input is for the plug-in {saved.routine}: name it again with --plugin"
        )
    settings = _settings(given, kernels.backend_name(kernel_set), saved)
    routines.check_plugins(plugins, settings.algorithms, settings.operations)
    tested = _routines(settings, kernel_set, plugins)
    if saved and not plugins and not given.algorithms:
        tested = [r for r in tested if r.info.name == saved.routine] or tested
    _check_fits(settings, tested)

    with (
        Session(Journal.create(given.log_dir, "verify"), settings.lang) as current,
        Worker() as worker,
    ):
        check_loadable(worker, tested, settings.operations)
        header = make_header("verify", settings, kernel_set, tested)
        current.record(header, *notices())
        verifier = Verifier(
            header, worker, lambda number: current.journal.beside(f"_failure{number}.json")
        )
        if replay and saved:
            current.follow(verifier.replay(replay, saved, tested))
        else:
            current.follow(verifier.search({op: _able(tested, op) for op in settings.operations}))
        current.record(*verifier.so_far)
        current.finish()


def _settings(
    given: VerifyOptions, backend: str, saved: failure_file.SavedFailure | None
) -> Settings:
    everything = list(registry.BY_NAME)
    usual = options.OPERATIONS[:1] if given.plugins else options.OPERATIONS
    return replace(
        settings_from(given),
        backend=backend,
        algorithms=routines.algorithm_names(
            given.algorithms, [] if given.plugins else everything, everything
        ),
        operations=(saved.operation,) if saved else given.operations or usual,
        max_bits=saved.product.shape.a_bits if saved else given.max_bits or LARGEST[backend],
        seconds=None if saved else given.seconds or SECONDS,
    )


def _routines(settings: Settings, kernel_set: str, plugins: Sequence[Plugin]) -> list[Routine]:
    kernel_sets = (kernel_set,) if kernel_set == kernels.PYTHON else kernels.available()
    ours = subjects.builtins(
        [n for n in settings.algorithms if n not in PEERS], kernel_sets, settings.threads
    )
    return [
        *ours,
        *(PEERS[name] for name in settings.algorithms if name in PEERS),
        *side_by_side(plugins),
    ]


def _able(tested: Sequence[Routine], operation: Operation) -> list[Routine]:
    """The unequal Toom methods have no squaring, so beside others they sit that out."""
    return [routine for routine in tested if can_do(routine, operation)] or list(tested)


def _check_fits(settings: Settings, tested: Sequence[Routine]) -> None:
    bits, budget = settings.max_bits, memory.budget()
    assert isinstance(bits, int)
    sizes.check_reachable(bits, budget)
    shape = Shape(bits, bits if "multiply" in settings.operations else None)
    if (needed := memory_needed(shape, tested) + 2 * shape.product_bytes) > budget:
        raise sizes.refuse(MemoryLimit(bits, needed, budget))
