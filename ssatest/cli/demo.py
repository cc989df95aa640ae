"""`ssatest demo`."""

import random
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import click

from ssatest import _files
from ssatest.cli import numbers, options
from ssatest.cli.declare import Argument, Option, Parsed, command
from ssatest.cli.errors import usage
from ssatest.cli.session import Session
from ssatest.engine import kernels
from ssatest.experiments.demo import replay as replaying
from ssatest.experiments.demo import toom
from ssatest.experiments.demo.convolution import Convolution, Demo
from ssatest.experiments.header import make_header
from ssatest.output import log_reader
from ssatest.output.journal import Journal
from ssatest.results.events import Event, Settings

NUMBER = Parsed("NUMBER", numbers.integer)
CONVOLUTIONS: dict[str, Convolution] = {
    "acyclic": "acyclic",
    "cyclic": "cyclic",
    "negacyclic": "negacyclic",
}


# The options that each demo takes, beside those of every logged command.
CONVOLUTION_OPTIONS = ("number", "base", "k", "element_bits", "steps")
TOOM_OPTIONS = ("number", "base", "ways", "points")


@dataclass(frozen=True)
class DemoOptions:
    what: Annotated[
        str | None,
        Argument(required=False, type=click.Choice([*CONVOLUTIONS, "toom"], case_sensitive=False)),
    ]
    operands: Annotated[tuple[int, ...], Argument(nargs=-1, type=NUMBER, metavar="[A [B]]")]
    number: Annotated[
        int | None,
        Option(type=NUMBER, help="Square this: decimal, grouped, or 0x hex.  [default: random]"),
    ]
    k: Annotated[
        int | None,
        Option(type=int, metavar="N", help="The container has 2^k elements.  [default: 5]"),
    ]
    element_bits: Annotated[
        int | None, Option(type=options.SIZE, help="n, of the modulus 2^n+1.  [default: 64]")
    ]
    base: Annotated[
        int | None,
        Option(
            type=click.IntRange(2, 2**64),
            metavar="N",
            help="Load one digit in this base into each element.",
        ),
    ]
    steps: Annotated[
        bool | None,
        Option(
            "--steps/--no-steps",
            default=None,
            help="Show the container after each step.  [default: with A or --base]",
        ),
    ]
    ways: Annotated[
        int | None,
        Option(
            type=click.IntRange(2, toom.MOST_WAYS), help="Toom's number of pieces.  [default: 3]"
        ),
    ]
    points: Annotated[
        str | None,
        Option(
            type=click.Choice(toom.FAMILIES, case_sensitive=False),
            help="Toom's points.  [default: zuras]",
        ),
    ]
    replay: Annotated[
        Path | None,
        Option(type=options.FILE, metavar="LOG", help="Recompute a log of ours or of SSAtest.exe."),
    ]
    seed: options.Seed
    lang: options.LogLanguage
    log_dir: options.LogDir

    @property
    def numbers(self) -> tuple[int, ...]:
        return self.operands if self.number is None else (self.number,)


@command("demo")
def main(given: DemoOptions) -> None:
    """Watch SSA or Toom-Cook square A, or multiply A by B.

    `acyclic` and `negacyclic` are actions 6 and 7 of SSAtest.exe.

    \b
    Examples:
      ssatest demo acyclic
      ssatest demo negacyclic 11234 45678 --base 10 --k 3 --element-bits 16
      ssatest demo toom --ways 4 --points zuras
      ssatest demo --replay old.log
    """
    _check(given)
    if given.replay:
        experiment = _replay(given.replay)
    elif given.what == "toom":
        experiment = _toom(given)
    else:
        experiment = _convolution(CONVOLUTIONS[given.what or ""], given)
    settings = Settings(lang=given.lang, backend=kernels.PYTHON, seed=given.seed)
    with Session(Journal.create(given.log_dir, "demo"), given.lang) as current:
        current.record(make_header("demo", settings, kernels.PYTHON))
        current.follow(experiment)
        current.finish()


def _check(given: DemoOptions) -> None:
    if (given.what is None) == (given.replay is None):
        raise click.UsageError(
            "name one demo (acyclic, cyclic, negacyclic or toom), or --replay LOG"
        )
    if len(given.operands) > (2 if given.number is None else 0):
        raise click.UsageError("give one number to square or two to multiply, or else --number")
    allowed = () if given.replay else TOOM_OPTIONS if given.what == "toom" else CONVOLUTION_OPTIONS
    for name in (*CONVOLUTION_OPTIONS, *TOOM_OPTIONS):
        if getattr(given, name) is not None and name not in allowed:
            raise click.UsageError(
                f"--{name.replace('_', '-')} does not apply to {given.what or '--replay'}"
            )


def _convolution(convolution: Convolution, given: DemoOptions) -> Iterable[Event]:
    k = 5 if given.k is None else given.k
    steps = bool(given.operands or given.base) if given.steps is None else given.steps
    demo = Demo(convolution, k, given.element_bits or 64, given.base, steps)
    with usage():
        operands = given.numbers or [demo.random_input(given.seed)]
        demo.check_fits(max(operands))
    return demo.events(*operands)


def _toom(given: DemoOptions) -> Iterable[Event]:
    ways, base = given.ways or 3, given.base or 10
    a, *others = given.numbers or [
        random.Random(given.seed).randrange(base ** (3 * ways - 1), base ** (3 * ways))
    ]
    return toom.events_of(ways, given.points or "zuras", base, a, others[0] if others else None)


def _replay(path: Path) -> Iterable[Event]:
    actions = log_reader.read_actions(_files.read_text(path))
    if not actions:
        raise _files.BadFile(path, "this log holds no action 6 or 7, and no demo of a convolution")
    for action in actions:
        if action.missing:
            raise _files.BadFile(
                path,
                f"the action at line {action.line} is incomplete: it lacks "
                f"{', '.join(action.missing)}",
            )
    return (event for action in actions for event in replaying.replay(action))
