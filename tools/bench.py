"""Measure the figures of docs/performance.md: `make bench`. Run nothing else meanwhile.

Every figure is a ratio of times that were taken in turn, round by round, in one process.
"""

import os
import random
import subprocess
import sys
import tempfile
import timeit
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import chain
from pathlib import Path
from statistics import fmean, geometric_mean, median

import click
import gmpy2

import ssatest
from ssatest.engine import kernels, profiles, registry
from ssatest.engine.lengths import Lengths
from ssatest.engine.tuning import default_tunings
from ssatest.experiments.tune.tuner import Candidate, TrialSet, Tuner
from ssatest.harness.handle import Worker
from ssatest.harness.worker.buffers import Buffer
from ssatest.machine.processor import identify
from ssatest.results import events, jsonl, ranking
from ssatest.results.cells import Series
from ssatest.results.run import Run
from ssatest.routines import builtin

OPERATIONS: tuple[events.Operation, ...] = ("square", "multiply")
TRANSFORMS = registry.names(registry.Kind.TRANSFORM)

Span = tuple[str, str, int, int]  # ours, the other, and the exponents of the first and last size
SHORT_SPANS: tuple[Span, ...] = (
    ("classic", "gmp", 9, 11),
    ("classic", "gmp", 12, 14),
    ("karatsuba", "gmp", 11, 14),
    ("toom3", "gmp", 14, 15),
    ("toom4", "gmp", 15, 16),
)
LONG_SPANS: tuple[Span, ...] = (
    ("auto", "gmp", 9, 28),
    ("auto", "gmp", 9, 12),
    ("auto", "gmp", 13, 17),
    ("auto", "gmp", 18, 26),
    ("ssa", "gmp", 18, 28),
    ("ntt", "gmp", 18, 28),
    ("fft", "gmp", 18, 28),
    ("fft", "ntt", 15, 21),
    ("auto", "fft_small", 14, 28),
    ("fft", "old_ntt", 15, 21),
    ("ssa", "old_ssa", 18, 28),
)


def table(head: Sequence[str], rows: Iterator[Sequence[object]]) -> None:
    for row in (head, ["---"] * len(head)):
        print("|", " | ".join(row), "|")
    for cells in rows:
        print("|", " | ".join(map(str, cells)), "|", flush=True)
    print()


def ssatest_run(kernel_set: str, *options: str) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "ssatest", "run", "--no-profile", "--cutoff", "1000"]
        environment = {**os.environ, kernels.VARIABLE: kernel_set}
        subprocess.run(
            [*command, "--log-dir", folder, *options],
            env=environment,
            check=True,
            stdout=subprocess.DEVNULL,
        )
        return jsonl.read(jsonl.find_runs(Path(folder))[0]).run


def speed_ups(run: Run, operation: events.Operation, span: Span) -> str:
    name, other, low, high = span
    rows = run.tables[Series(operation, "random")].items()
    gains = [
        ranking.ratio(row[other], row[name]).value
        for bits, row in rows
        if 2**low <= bits <= 2**high
    ]
    return f"{geometric_mean(gains):.2f} ({min(gains):.2f})"


def speed(top: int, plugins: Sequence[str] = ()) -> None:
    """Speed-up over GMP and the plug-ins: the geometric mean over the ladder, and the least."""
    both = [word for operation in OPERATIONS for word in ("--operation", operation)]
    named = [word for plugin in plugins for word in ("--plugin", plugin)]
    known = {"gmp", *registry.BY_NAME, *(plugin.partition("=")[0] for plugin in plugins)}
    for kernel_set in kernels.available()[:0:-1] or kernels.available():
        short = ssatest_run(
            kernel_set, *both, "--algorithms=classic,karatsuba,toom3,toom4,gmp", "--max-bits=2^16"
        )
        long = ssatest_run(
            kernel_set,
            *both,
            *named,
            "--algorithms=ssa,ntt,fft,auto,gmp",
            "--min-bits=2^9",
            f"--max-bits=2^{top}",
        )
        rows = (
            (
                f"`{name}`",
                f"`{other}`",
                f"2^{low} to 2^{min(high, top)}",
                *(speed_ups(run, op, (name, other, low, high)) for op in OPERATIONS),
            )
            for run, spans in ((short, SHORT_SPANS), (long, LONG_SPANS))
            for name, other, low, high in spans
            if other in known
        )
        table((f"`{kernel_set}`", "over", "bits", *OPERATIONS), rows)
        sizes = [size for size in long.all(events.SizeDone) if size.bits >= 2**24]
        for name in (*TRANSFORMS, "auto") if sizes else ():
            measured = (
                m for m in long.all(events.Measurement) if m.algorithm == name and m.bits >= 2**24
            )
            print(
                f"scratch of {name}: at most "
                f"{max(8 * m.scratch_bytes / (m.bits + (m.b_bits or 0)) for m in measured):.2f} "
                "times the input"
            )
        if plugins:  # what they allocate is not predicted
            continue
        errors = [
            (size.predicted_bytes or 0) / size.peak_bytes - 1 for size in sizes if size.peak_bytes
        ]
        print(
            f"predicted peak memory: {min(errors, default=0):+.0%} to "
            f"{max(errors, default=0):+.0%}\n"
        )


def auto(top: int) -> None:
    """`auto` against the best single algorithm, from 1,024 bits."""
    both = [word for operation in OPERATIONS for word in ("--operation", operation)]
    run = ssatest_run(
        kernels.choose("native"),
        *both,
        "--algorithms",
        "all",
        "--min-bits",
        "1024",
        "--max-bits",
        f"2^{min(top, 26)}",
        "--cutoff",
        "0.7",
    )
    for series, rows in run.tables.items():
        losses = {
            bits: max(ranking.ratio(row["auto"], m).value for m in row.values()) - 1
            for bits, row in rows.items()
            if "auto" in row
        }
        over = ", ".join(f"{loss:.0%} at {bits}" for bits, loss in losses.items() if loss > 0.05)
        print(
            f"{series.operation}: mean loss {fmean(losses.values()):.1%} at {len(losses)} sizes; "
            f"over 5%: {over or 'none'}"
        )


def trials_of(tuner: Tuner, bits: int, candidates: Sequence[Candidate]) -> list[events.Trial]:
    trials = TrialSet("k", bits, candidates)
    list(chain(tuner.enter(trials), tuner.sweep()))
    return trials.final


def choice_of_k(top: int) -> None:
    """Measure what the chosen k loses to the best one, at 30 random sizes."""
    kernel_set, rng = kernels.choose("native"), random.Random(1)
    saved = profiles.select(profiles.Key.of(identify(), kernel_set), None)
    tunings = {"untuned": default_tunings(kernel_set)} | (
        {"tuned": saved.tunings} if saved.path else {}
    )
    sizes = [round(2 ** rng.uniform(14, min(top, 26))) for _ in range(30)]
    with Worker() as worker:
        for label, tuning in tunings.items():
            tuner, losses = Tuner(worker, kernel_set, "square", 1, tuning.square), []
            for bits in sizes:
                chosen = tuner.routine("ssa").plan(Lengths(bits)).container
                assert chosen is not None
                ks = [
                    k
                    for k in tuner.routine("ssa").backend.possible_k(Lengths(bits))
                    if k >= chosen.k - 4
                ]
                candidates = [Candidate("ssa", tuner.routine("ssa", k=k), k) for k in ks]
                timed = {trial.k: trial for trial in trials_of(tuner, bits, candidates)}
                losses.append(
                    max(ranking.ratio(timed[chosen.k], t).value for t in timed.values()) - 1
                )
            print(f"{label}: mean loss {fmean(losses):.1%}, largest {max(losses):.1%}")


def threads(top: int) -> None:
    """Two threads against one."""
    kernel_set = kernels.choose("native")
    tunings, powers = (
        default_tunings(kernel_set),
        [p for p in (12, 18, 21, 22, 24, 26, 28) if p <= top],
    )

    def gain(worker: Worker, name: str, power: int) -> str:
        pair = [
            Candidate(str(count), builtin.make(name, kernel_set, tunings, threads=count))
            for count in (1, 2)
        ]
        one, two = trials_of(Tuner(worker, kernel_set, "square", 1, tunings.square), 2**power, pair)
        return f"{ranking.ratio(one, two).value:.2f}"

    with Worker() as worker:
        rows = (
            (f"`{name}`", *(gain(worker, name, power) for power in powers)) for name in TRANSFORMS
        )
        table(("bits", *(f"2^{power}" for power in powers)), rows)


def in_turn(timers: Sequence[timeit.Timer], calls: int, rounds: int) -> list[float]:
    times = [[timer.timeit(calls) / calls for timer in timers] for _ in range(rounds)]
    return [median(column) for column in zip(*times, strict=True)]


def library(top: int) -> None:
    """From int to int, conversions and allocation included."""
    for bits in (30, 64, 256, 1024):
        x = random.Random(bits).getrandbits(bits)
        names = {"square": ssatest.square, "x": x}
        ours, plain = in_turn(
            [timeit.Timer(code, globals=names) for code in ("square(x)", "x * x")], 2000, 51
        )
        print(f"{bits} bits: {1e9 * (ours - plain):+.0f} ns on x*x")
    for power in range(20, min(top, 28) + 1, 2):
        x = random.Random(power).getrandbits(2**power)
        ways = [partial(ssatest.square, x), partial(lambda x: int(gmpy2.mpz(x) ** 2), x)]
        assert ways[0]() == ways[1]()
        ours, peer = in_turn([timeit.Timer(way) for way in ways], 1, 3 if power > 24 else 15)
        print(f"2^{power} bits: {peer / ours:.2f} times as fast as gmpy2")


def long_by_short(top: int) -> None:
    """2^22 bits by fewer, against the balanced products of its slices, which need no adding up."""
    kernel_set = kernels.choose("native")
    powers = (10, 12, 14, 16, 18, 20)

    def cost(name: str, power: int) -> str:
        routine = builtin.make(name, kernel_set, default_tunings(kernel_set))
        a, b = (memoryview(random.Random(p).randbytes(2**p // 8)) for p in (22, power))
        need = max(routine.plan(Lengths(2**p, 2**power)).scratch_bytes for p in (22, power))
        out, scratch = Buffer().place(len(a) + len(b)), Buffer().place(need)
        timer, slices = routine.load("multiply").timer(), len(a) // len(b)
        costs = [
            timer(out, a, b, scratch, 1) / timer(out, a[: len(b)], b, scratch, slices)
            for _ in range(9)
        ]
        return f"{median(costs):.2f}"

    rows = (
        (f"`{name}`", *(cost(name, power) for power in powers))
        for name in ("auto", "karatsuba", "toom3", *TRANSFORMS)
    )
    table(("shorter, bits", *(f"2^{power}" for power in powers)), rows)


PARTS: dict[str, Callable[[int], None]] = {
    part.__name__: part for part in (speed, auto, long_by_short, choice_of_k, threads, library)
}


@click.command(help=__doc__)
@click.argument("parts", nargs=-1, type=click.Choice(list(PARTS)))
@click.option("--top", type=click.IntRange(18, 33), default=28, help="Go up to 2^TOP bits.")
@click.option(
    "--plugin",
    "plugins",
    multiple=True,
    help="As in `ssatest run`: FLINT as fft_small=..., an earlier build as old_ssa= and old_ntt=.",
)
def main(parts: Sequence[str], top: int, plugins: Sequence[str]) -> None:
    print(f"{identify().brand}, {kernels.compiler()}, {gmpy2.mp_version()}")
    for name in parts or PARTS:
        print(f"\n## {PARTS[name].__doc__}\n")
        speed(top, plugins) if name == "speed" else PARTS[name](top)


if __name__ == "__main__":
    main()
