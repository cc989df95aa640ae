"""`ssatest demo`."""

import random
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import click

from ssatest.cli import numbers, options, session
from ssatest.cli.errors import usage
from ssatest.cli.session import Session
from ssatest.experiments.demo import replay as replaying
from ssatest.experiments.demo import toom
from ssatest.experiments.demo.convolution import Convolution, Demo
from ssatest.output import log_reader
from ssatest.output.journal import Journal
from ssatest.results import files
from ssatest.results.events import Event, Language, Settings
from ssatest.routines import kernels

NUMBER = options.Parsed("NUMBER", numbers.integer)
CONVOLUTIONS: dict[str, Convolution] = {
    "acyclic": "acyclic",
    "cyclic": "cyclic",
    "negacyclic": "negacyclic",
}


@click.command("demo")
@click.argument(
    "what", required=False, type=click.Choice([*CONVOLUTIONS, "toom"], case_sensitive=False)
)
@click.argument("operands", nargs=-1, type=NUMBER, metavar="[A [B]]")
@click.option(
    "--number", type=NUMBER, help="Square this: decimal, grouped, or 0x hex.  [default: random]"
)
@click.option("--k", type=int, metavar="N", help="The container has 2^k elements.  [default: 5]")
@click.option("--element-bits", type=options.SIZE, help="n, of the modulus 2^n+1.  [default: 64]")
@click.option(
    "--base",
    type=click.IntRange(2, 2**64),
    metavar="N",
    help="Load one digit in this base into each element.",
)
@click.option(
    "--steps/--no-steps",
    default=None,
    help="Show the container after each step.  [default: with A or --base]",
)
@click.option(
    "--ways", type=click.IntRange(2, toom.MOST_WAYS), help="Toom's number of pieces.  [default: 3]"
)
@click.option(
    "--points",
    type=click.Choice(toom.FAMILIES, case_sensitive=False),
    help="Toom's points.  [default: zuras]",
)
@click.option(
    "--replay", type=options.FILE, metavar="LOG", help="Recompute a log of ours or of SSAtest.exe."
)
@options.seed
@options.lang()
@options.log_dir
def command(
    what: str | None,
    operands: Sequence[int],
    replay: Path | None,
    seed: int,
    lang: Language,
    log_dir: Path,
    **given: Any,
) -> None:
    """Watch SSA or Toom-Cook square A, or multiply A by B.

    `acyclic` and `negacyclic` are actions 6 and 7 of SSAtest.exe.

    \b
    Examples:
      ssatest demo acyclic
      ssatest demo negacyclic 11234 45678 --base 10 --k 3 --element-bits 16
      ssatest demo toom --ways 4 --points zuras
      ssatest demo --replay old.log
    """
    if (what is None) == (replay is None):
        raise click.UsageError(
            "name one demo (acyclic, cyclic, negacyclic or toom), or --replay LOG"
        )
    if len(operands) > (2 if given["number"] is None else 0):
        raise click.UsageError("give one number to square or two to multiply, or else --number")
    allowed = (
        ()
        if replay
        else ("number", "base", "ways", "points")
        if what == "toom"
        else ("number", "base", "k", "element_bits", "steps")
    )
    for name, value in given.items():
        if value is not None and name not in allowed:
            raise click.UsageError(
                f"--{name.replace('_', '-')} does not apply to {what or '--replay'}"
            )
    if given["steps"] is None:
        given["steps"] = bool(operands or given["base"])
    operands = operands if given["number"] is None else [given["number"]]

    if replay:
        experiment = _replay(replay)
    elif what == "toom":
        experiment = _toom(operands, seed, given)
    else:
        experiment = _convolution(CONVOLUTIONS[what or ""], operands, seed, given)
    settings = Settings(lang=lang, backend=kernels.PYTHON, seed=seed)
    with Session(Journal.create(log_dir, "demo"), lang) as current:
        current.record(session.make_header("demo", settings, kernels.PYTHON))
        current.follow(experiment)
        current.finish()


def _convolution(
    convolution: Convolution, operands: Sequence[int], seed: int, given: dict[str, Any]
) -> Iterable[Event]:
    k = 5 if given["k"] is None else given["k"]
    demo = Demo(convolution, k, given["element_bits"] or 64, given["base"], given["steps"])
    with usage():
        operands = operands or [demo.random_input(seed)]
        demo.check_fits(max(operands))
    return demo.events(*operands)


def _toom(operands: Sequence[int], seed: int, given: dict[str, Any]) -> Iterable[Event]:
    ways, base = given["ways"] or 3, given["base"] or 10
    a, *others = operands or [
        random.Random(seed).randrange(base ** (3 * ways - 1), base ** (3 * ways))
    ]
    return toom.events_of(ways, given["points"] or "zuras", base, a, others[0] if others else None)


def _replay(path: Path) -> Iterable[Event]:
    actions = log_reader.read_actions(files.read_text(path))
    if not actions:
        raise files.BadFile(path, "this log holds no action 6 or 7, and no demo of a convolution")
    for action in actions:
        if action.missing:
            raise files.BadFile(
                path,
                f"the action at line {action.line} is incomplete: it lacks "
                f"{', '.join(action.missing)}",
            )
    return (event for action in actions for event in replaying.replay(action))
