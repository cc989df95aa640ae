"""`ssatest demo`."""

import random
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime
from itertools import chain
from pathlib import Path

import click

from ssatest import _files
from ssatest.cli.declare import command
from ssatest.cli.demo_options import CONVOLUTIONS, DemoCommand, DemoOptions, check
from ssatest.cli.errors import usage
from ssatest.cli.session import Session
from ssatest.engine import kernels
from ssatest.experiments.demo import classic, container, karatsuba, toom, transform
from ssatest.experiments.demo import replay as replaying
from ssatest.experiments.demo.convolution import Convolution, ConvolutionDemo
from ssatest.experiments.header import make_header
from ssatest.messages import Message
from ssatest.output import log_reader
from ssatest.output.journal import Journal
from ssatest.output.screen import one_language
from ssatest.results import events
from ssatest.results.events import Event, Settings
from ssatest.results.run import Entry, Run

GROUPS = {
    "Common options": ("output", "base", "lang", "replay"),
    "SSA, its convolutions and the transform": ("k", "element_bits", "steps"),
    "Karatsuba and Toom-Cook": ("levels", "ways", "points"),
}


@command("demo", GROUPS, DemoCommand)
def main(given: DemoOptions) -> None:
    """Watch a method square A, or multiply A by B, step by step.

    \b
    DEMO is one of:
      classic     the school method, in columns
      karatsuba   three products in place of four, as a tree
      toom        evaluate, multiply, interpolate
      transform   the transform's tables, and its butterflies
      ssa         Schönhage-Strassen, in a container that fits the numbers
      acyclic, cyclic, negacyclic
                  its convolutions; without A, the first and the last are
                  actions 6 and 7 of SSAtest.exe: 32 elements of 64 bits
    In Dutch: klassiek, transformatie, acyclisch, cyclisch, negacyclisch.

    \b
    Examples:
      ssatest demo karatsuba 1234 5678
      ssatest demo transform --k 3 --element-bits 8
      ssatest demo ssa 1234 5678 --output steps.html
      ssatest demo negacyclic 11234 45678 --base 10 --k 3 --element-bits 16
      ssatest demo --replay old.log
    """
    check(given)
    with usage():
        experiment = _replay(given.replay) if given.replay else _experiment(given)
    if given.output:
        _write_page(given.output, given)
    # The seed only picks random operands, so it is recorded only if the user gave no operands.
    seed = None if given.numbers or given.replay else given.seed
    settings = Settings(lang=given.lang, backend=kernels.PYTHON, seed=seed)
    with Session(Journal.create(given.log_dir, "demo"), given.lang) as current:
        current.record(make_header("demo", settings, kernels.PYTHON))
        current.follow(experiment)
        if given.output:
            current.record(events.PageSaved(str(given.output)))
        current.finish()


def _experiment(given: DemoOptions) -> Iterable[Event]:
    """Return the demo's events. Each event is computed only when the caller iterates to it.

    If the demo cannot be shown, ValueError is raised by this call, before any event is read.
    """
    base = given.base or 10
    if given.what in CONVOLUTIONS:
        return _convolution(CONVOLUTIONS[given.what], given)
    if given.what == "transform":
        demo = transform.TransformDemo.checked(
            3 if given.k is None else given.k, given.element_bits, base
        )
        return demo.events(demo.load(*given.numbers))
    if given.what == "toom":
        ways = given.ways or 3
        a, b = _pair(given.numbers or _random(given, 1, 3 * ways))
        return toom.events_of(ways, given.points or "zuras", base, a, b)
    a, b = _pair(given.numbers or _random(given, 2, 4))
    classic.check_short(base, a, b or 0)
    if given.what == "classic":
        return classic.events_of(base, a, b)
    return karatsuba.events_of(base, given.levels, a, b)


def _pair(operands: Sequence[int]) -> tuple[int, int | None]:
    """Return the operands as (a, b), where b is None for a square."""
    return operands[0], operands[1] if len(operands) > 1 else None


def _random(given: DemoOptions, count: int, digits: int) -> list[int]:
    """Return `count` random numbers of `digits` digits each, in the demo's base."""
    generator, base = random.Random(given.seed), given.base or 10
    return [generator.randrange(base ** (digits - 1), base**digits) for _ in range(count)]


def _convolution(convolution: Convolution, given: DemoOptions) -> Iterable[Event]:
    """Return the events of a demo of SSA, or of one of its convolutions.

    The demo uses the smallest container that suits the numbers and the options. A convolution
    without operands defaults to 32 elements of 64 bits. That is the container used by SSAtest.exe,
    the program that ssatest replaces.
    """
    is_ssa = given.what == "ssa"
    steps = bool(is_ssa or given.operands or given.base) if given.steps is None else given.steps
    wishes = given.k, given.element_bits, given.base, steps
    operands, chosen = list(given.numbers), None
    if is_ssa:
        operands = operands or _random(given, 2, 4)
        chosen = container.smallest(convolution, operands, container.ANY_SIZE, *wishes)
        if not chosen and given.k is None:
            raise ValueError(
                Message(
                    "no container of up to {most} elements suits these numbers and options: "
                    "give shorter numbers, or both --k and --element-bits",
                    most=2 ** max(container.ANY_SIZE),
                )
            )
    elif given.operands and not given.element_bits:
        chosen = container.smallest(convolution, operands, container.SMALL, *wishes)
    k = 5 if given.k is None else given.k
    demo = chosen or ConvolutionDemo(convolution, k, given.element_bits or 64, given.base, steps)
    operands = operands or [demo.random_input(given.seed)]
    demo.check_fits(*operands)
    if given.output:
        demo.check_drawable()
    demo = replace(demo, is_lesson=is_ssa or bool(given.operands))
    return chain([events.MethodShown("ssa")] if is_ssa else [], demo.events(*operands))


def _write_page(path: Path, given: DemoOptions) -> None:
    """Write the demo as a web page.

    The page always shows the steps, even when the log does not. The demo is therefore computed
    separately for the page.
    """
    from ssatest.output.steps import page  # jinja2 is slow to import

    if path.suffix.lower() not in (".html", ".htm"):
        raise click.UsageError(
            Message("--output writes a web page, and {path} does not end in .html", path=path)
        )
    told = _experiment(replace(given, steps=True))
    page.save(path, Run(Entry(datetime.now(), e) for e in told), one_language(given.lang))


def _replay(path: Path) -> Iterable[Event]:
    """Recompute the convolutions in a log, and return the resulting events.

    Raises BadFile if the log holds no convolution, or an incomplete convolution.
    """
    actions = log_reader.read_actions(_files.read_text(path))
    if not actions:
        raise _files.BadFile(
            path, Message("this log holds no action 6 or 7, and no demo of a convolution")
        )
    for action in actions:
        if action.missing:
            raise _files.BadFile(
                path,
                Message(
                    "the action at line {line} is incomplete: it lacks {parts}",
                    line=action.line,
                    parts=", ".join(action.missing),
                ),
            )
    return (event for action in actions for event in replaying.replay(action))
