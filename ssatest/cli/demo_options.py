"""The options of `ssatest demo`, and which options each demo takes."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated

import click

from ssatest.cli import numbers, options
from ssatest.cli.declare import Argument, Command, Option, Parsed
from ssatest.experiments.demo import toom
from ssatest.experiments.demo.convolution import Convolution
from ssatest.messages import Message

NUMBER = Parsed("NUMBER", numbers.integer)
CONVOLUTIONS: dict[str, Convolution] = {
    "ssa": "acyclic",
    "acyclic": "acyclic",
    "cyclic": "cyclic",
    "negacyclic": "negacyclic",
}
DUTCH_NAMES = {
    "klassiek": "classic",
    "transformatie": "transform",
    "acyclisch": "acyclic",
    "cyclisch": "cyclic",
    "negacyclisch": "negacyclic",
}

# TAKES lists the options of each demo, apart from --seed, --lang and --log-dir, which every demo
# accepts.
SHARED = ("number", "base", "output")
TAKES = {
    "classic": SHARED,
    "karatsuba": (*SHARED, "levels"),
    "toom": (*SHARED, "ways", "points"),
    "transform": (*SHARED, "k", "element_bits"),
    **dict.fromkeys(CONVOLUTIONS, (*SHARED, "k", "element_bits", "steps")),
}


class DemoName(click.Choice[str]):
    """The name of a demo, in English or Dutch."""

    def convert(self, value: str, param: click.Parameter | None, ctx: click.Context | None) -> str:
        return super().convert(DUTCH_NAMES.get(value.lower(), value), param, ctx)


@dataclass(frozen=True)
class DemoOptions:
    what: Annotated[
        str | None,
        Argument(required=False, type=DemoName(TAKES, case_sensitive=False), metavar="[DEMO]"),
    ]
    operands: Annotated[tuple[int, ...], Argument(nargs=-1, type=NUMBER, metavar="[A [B]]")]
    number: Annotated[
        int | None,
        Option(
            type=NUMBER,
            help="Square this number, in the log layout of SSAtest.exe.  [default: random]",
        ),
    ]
    k: Annotated[
        int | None,
        Option(type=int, metavar="N", help="The container has 2^k elements.  [default: to fit]"),
    ]
    element_bits: Annotated[
        int | None,
        Option(
            type=options.SIZE,
            help="The size n of an element, which is kept modulo 2^n+1.  [default: to fit]",
        ),
    ]
    base: Annotated[
        int | None,
        Option(
            type=click.IntRange(2, 2**64),
            metavar="N",
            help="Work on digits in this base; one goes into each element.",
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
    levels: Annotated[
        int | None,
        Option(
            type=click.IntRange(min=1),
            metavar="N",
            help="Karatsuba splits this often, and then uses Classic.  [default: down to digits]",
        ),
    ] = field(default=None, kw_only=True)
    ways: Annotated[
        int | None,
        Option(
            type=click.IntRange(2, toom.MOST_WAYS),
            help=f"Into how many pieces Toom-Cook splits, 2 to {toom.MOST_WAYS}.  [default: 3]",
        ),
    ]
    points: Annotated[
        str | None,
        Option(
            type=click.Choice(toom.FAMILIES, case_sensitive=False),
            help="The family of points at which Toom-Cook evaluates.  [default: zuras]",
        ),
    ]
    output: Annotated[
        Path | None,
        Option(type=options.FILE, metavar="FILE", help="Also write the steps as one HTML page."),
    ] = field(default=None, kw_only=True)
    replay: Annotated[
        Path | None,
        Option(type=options.FILE, metavar="LOG", help="Recompute a log of ours or of SSAtest.exe."),
    ]
    seed: options.Seed
    lang: options.LogLanguage
    log_dir: options.LogDir

    @property
    def numbers(self) -> tuple[int, ...]:
        """The operands that the user gave, either as arguments or with --number."""
        return self.operands if self.number is None else (self.number,)


def check(given: DemoOptions) -> None:
    """Refuse a missing demo name, too many operands, or an option that the demo does not take."""
    if (given.what is None) == (given.replay is None):
        raise click.UsageError(
            Message("name one demo ({names}), or --replay LOG", names=", ".join(TAKES))
        )
    if len(given.operands) > (2 if given.number is None else 0):
        raise click.UsageError(
            Message("give one number to square or two to multiply, or else --number")
        )
    if given.what == "transform" and len(given.operands) > 1:
        raise click.UsageError(
            Message("the transform takes one number; to multiply two, use `demo ssa`")
        )
    for name in dict.fromkeys(name for names in TAKES.values() for name in names):
        if getattr(given, name) is not None and name not in TAKES.get(given.what or "", ()):
            raise click.UsageError(
                Message(
                    "--{option} does not apply to {demo}",
                    option=name.replace("_", "-"),
                    demo=given.what or "--replay",
                )
            )


class DemoCommand(Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """Parse the arguments, and give a clear error for a negative number.

        By itself, click would report a negative number as an unknown option.
        """
        try:
            return super().parse_args(ctx, args)
        except click.NoSuchOption as error:
            if error.option_name[1:].isdigit():
                ctx.fail(Message("a demo takes no negative numbers: leave the sign out"))
            raise
