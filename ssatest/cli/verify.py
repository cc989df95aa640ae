"""`ssatest verify`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from ssatest.cli import choosing, options, session
from ssatest.cli.errors import CouldNotRun
from ssatest.cli.session import Session
from ssatest.experiments.verify import failure_file, subjects
from ssatest.experiments.verify.hunt import Hunt
from ssatest.harness.bench import memory_needed
from ssatest.harness.loading import check_loadable
from ssatest.harness.worker import Worker
from ssatest.machine import memory
from ssatest.output.journal import Journal
from ssatest.results.events import MemoryLimit, Operation, Settings
from ssatest.routines import kernels, registry
from ssatest.routines.base import Routine, Shape
from ssatest.routines.builtin import Builtin
from ssatest.routines.peers import PEERS
from ssatest.routines.plugins import Plugin

LARGEST = {"native": 2**22, "python": 2**16}
SECONDS = 20.0


@click.command("verify")
@options.plugins
@options.algorithms("all, unless there is a plug-in")
@options.operations
@options.max_bits("2^22")
@click.option("--seconds", type=options.SECONDS, help="The effort.  [default: 20]")
@click.option(
    "--replay", type=options.FILE, metavar="FILE", help="Try a saved failing input again."
)
@options.timeout
@options.threads
@options.backend
@options.seed
@options.lang()
@options.log_dir
def command(plugins: Sequence[Plugin], replay: Path | None, log_dir: Path, **given: Any) -> None:
    """Hunt for wrong results with hard inputs.

    It tests the plug-ins given, or else every built-in algorithm on every kernel set, squaring and
    multiplying.

    \b
    Examples:
      ssatest verify --plugin mine.py:square
      ssatest verify --plugin ./mine.so:my_mul --operation multiply
      ssatest verify --plugin libgmp.so.10:__gmpn_sqr --seconds 60
    """
    kernel_set = choosing.kernel_set(given["backend"])
    saved = failure_file.read(replay) if replay else None
    if saved and saved.plugin and not plugins and not given["algorithms"]:
        raise CouldNotRun(
            f"this input is for the plug-in {saved.routine}: name it again with --plugin"
        )
    settings = _settings(given, choosing.backend_of(kernel_set), bool(plugins), saved)
    choosing.check_plugins(plugins, settings.algorithms, settings.operations)
    routines = _routines(settings, kernel_set, plugins)
    if saved and not plugins and not given["algorithms"]:
        routines = [r for r in routines if r.info.name == saved.routine] or routines
    _check_fits(settings, routines)

    with Session(Journal.create(log_dir, "verify"), settings.lang) as current, Worker() as worker:
        check_loadable(worker, routines, settings.operations)
        header = session.make_header("verify", settings, kernel_set, routines)
        current.record(header, *session.notices())
        hunt = Hunt(header, worker, lambda number: current.journal.beside(f"_failure{number}.json"))
        if replay and saved:
            current.follow(hunt.replay(replay, saved, routines))
        else:
            current.follow(hunt.search({op: _able(routines, op) for op in settings.operations}))
        current.record(*hunt.so_far)
        current.finish()


def _settings(
    given: dict[str, Any], backend: str, has_plugins: bool, saved: failure_file.SavedFailure | None
) -> Settings:
    everything = list(registry.BY_NAME)
    usual = ("square",) if has_plugins else options.OPERATIONS
    filled_in: dict[str, Any] = {
        "backend": backend,
        "algorithms": choosing.algorithm_names(
            given["algorithms"], [] if has_plugins else everything, everything
        ),
        "operations": (saved.operation,) if saved else given["operations"] or usual,
        "max_bits": saved.product.shape.a_bits if saved else given["max_bits"] or LARGEST[backend],
        "seconds": None if saved else given["seconds"] or SECONDS,
    }
    return Settings(**given | filled_in)


def _routines(settings: Settings, kernel_set: str, plugins: Sequence[Plugin]) -> list[Routine]:
    kernel_sets = (kernel_set,) if kernel_set == kernels.PYTHON else kernels.available()
    ours = subjects.builtins(
        [n for n in settings.algorithms if n not in PEERS], kernel_sets, settings.threads
    )
    return [*ours, *(PEERS[name] for name in settings.algorithms if name in PEERS), *plugins]


def _able(routines: Sequence[Routine], operation: Operation) -> list[Routine]:
    """The unequal Toom methods have no squaring, so beside others they sit that out."""
    unequal = registry.names(registry.Kind.UNEQUAL) if operation == "square" else ()
    return [r for r in routines if not (isinstance(r, Builtin) and r.algorithm in unequal)] or list(
        routines
    )


def _check_fits(settings: Settings, routines: Sequence[Routine]) -> None:
    bits, budget = settings.max_bits, memory.budget()
    assert isinstance(bits, int)
    choosing.check_reachable(bits, budget)
    shape = Shape(bits, bits if "multiply" in settings.operations else None)
    if (needed := memory_needed(shape, routines) + 2 * shape.product_bytes) > budget:
        raise choosing.refuse(MemoryLimit(bits, needed, budget))
