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
from math import ceil, floor
from pathlib import Path
from statistics import fmean, geometric_mean, median
from time import perf_counter_ns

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

# Our algorithm, the other routine, and the exponents of two between which the sizes lie.
Span = tuple[str, str, float, float]
SHORT_SPANS: tuple[Span, ...] = (
    ("classic", "gmp", 9, 11),
    ("classic", "gmp", 12, 14),
    ("karatsuba", "gmp", 11, 14),
    ("toom3", "gmp", 14, 15),
    ("toom4", "gmp", 15, 16),
)
LONG_SPANS: tuple[Span, ...] = (
    ("auto", "gmp", 6, 28),
    ("auto", "gmp", 6, 7),
    ("auto", "gmp", 7.4, 9),
    ("auto", "gmp", 9.4, 12),
    ("auto", "gmp", 13, 17),
    ("auto", "gmp", 18, 26),
    ("ssa", "gmp", 18, 28),
    ("ntt", "gmp", 18, 28),
    ("fft", "gmp", 18, 28),
    ("fft", "ntt", 15, 21),
    ("auto", "flint", 7.4, 9),
    ("auto", "flint", 9.4, 12),
    ("auto", "flint", 13, 28),
    ("auto", "simd_bigint", 13, 24),
    ("auto", "earlier", 13, 23.5),
    ("auto", "earlier", 24, 28),
)
RATIOS = ("3:2", "2:1", "4:1", "10:1", "30:1", "100:1", "1000:1")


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


def sizes_in(span: Span) -> str:
    """Name the first and the last size of the ladder that a span holds."""
    first, last = (ceil(2 * span[2]) / 2, floor(2 * span[3]) / 2)
    return " to ".join(f"{2**e:,.0f}" if e <= 12 else f"2^{e:g}" for e in (first, last))


def plugin_options(plugins: Sequence[str]) -> list[str]:
    return [word for plugin in plugins for word in ("--plugin", plugin)]


def plugin_names(plugins: Sequence[str]) -> list[str]:
    return [plugin.partition("=")[0] for plugin in plugins]


def speed_ups(run: Run, operation: events.Operation, span: Span) -> str:
    name, other, low, high = span
    rows = run.tables[Series(operation, "random")].items()
    gains = [
        ranking.ratio(row[other], row[name]).value
        for bits, row in rows
        if 2**low <= bits <= round(2**high) and other in row
    ]
    return f"{geometric_mean(gains):.2f} ({min(gains):.2f})"


def speed(top: int, plugins: Sequence[str] = ()) -> None:
    """Speed-up over GMP and the plug-ins: the geometric mean over the ladder, and the least."""
    both = [word for operation in OPERATIONS for word in ("--operation", operation)]
    known = {"gmp", *registry.BY_NAME, *plugin_names(plugins)}
    for kernel_set in kernels.available()[:0:-1] or kernels.available():
        short = ssatest_run(
            kernel_set, *both, "--algorithms=classic,karatsuba,toom3,toom4,gmp", "--max-bits=2^16"
        )
        long = ssatest_run(
            kernel_set,
            *both,
            *plugin_options(plugins),
            "--algorithms=ssa,ntt,fft,auto,gmp",
            f"--max-bits=2^{top}",
        )
        rows = (
            (
                f"`{name}`",
                f"`{other}`",
                sizes_in((name, other, low, min(high, top))),
                *(speed_ups(run, op, (name, other, low, high)) for op in OPERATIONS),
            )
            for run, spans in ((short, SHORT_SPANS), (long, LONG_SPANS))
            for name, other, low, high in spans
            if other in known and low <= top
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


def unequal(top: int, plugins: Sequence[str] = ()) -> None:
    """Speed-up of `auto` on unequal operands, over the powers of two of the longer one."""
    others, kernel_set = ("gmp", *plugin_names(plugins)), kernels.choose("native")
    top = min(top, 26)
    spans = [("auto", other, *ends) for other in others for ends in ((10, 19), (20, top))]
    spans = [span for span in spans if span[2] <= span[3]]

    def row(ratio: str) -> list[str]:
        run = ssatest_run(
            kernel_set,
            *plugin_options(plugins),
            "--operation=multiply",
            "--algorithms=auto,gmp",
            f"--ratio={ratio}",
            "--bits=" + ",".join(f"2^{power}" for power in range(10, top + 1)),
        )
        return [ratio, *(speed_ups(run, "multiply", span) for span in spans)]

    table(("ratio", *(f"`{span[1]}`, {sizes_in(span)}" for span in spans)), map(row, RATIOS))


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


def timer_of(name: str, lengths: Lengths, threads: int = 1) -> Callable[[], float]:
    """Return a function that times one product of random operands, as `ssatest run` does."""
    kernel_set = kernels.choose("native")
    routine = builtin.make(name, kernel_set, default_tunings(kernel_set), threads=threads)
    a, b = (memoryview(random.Random(n).randbytes(8 * n)) for n in lengths.limbs)
    out = Buffer().place(len(a) + len(b))
    scratch = Buffer().place(routine.plan(lengths).scratch_bytes)
    timer = routine.load("square" if lengths.square else "multiply").timer()
    return partial(timer, out, a, None if lengths.square else b, scratch, 1)


def median_ratio(first: Callable[[], float], second: Callable[[], float], bits: int) -> str:
    rounds = 7 if bits > 2**26 else 15 if bits > 2**24 else 61
    return f"{median([first() / second() for _ in range(rounds + 1)][1:]):.2f}"


def threads(top: int) -> None:
    """Speed-up of two threads over one."""
    powers = [power for power in (21, 22, 23, 24, 26, 28) if power <= top]
    cases = [(name, None) for name in (*TRANSFORMS, "auto")]

    def gain(name: str, ratio: int | None, bits: int) -> str:
        lengths = Lengths(bits, bits // ratio) if ratio else Lengths(bits)
        return median_ratio(timer_of(name, lengths), timer_of(name, lengths, threads=2), bits)

    rows = (
        (
            f"`{name}`, {f'{ratio}:1' if ratio else 'square'}",
            *(gain(name, ratio, 2**power) for power in powers),
        )
        for name, ratio in (*cases, *(("auto", ratio) for ratio in (1, 4, 30, 1000)))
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


def buffers(top: int) -> None:
    """Divide the time of `square_into` from Python by that of the same call in `ssatest run`."""
    for power in range(20, min(top, 26) + 1):
        a, out = random.Random(power).randbytes(2**power // 8), bytearray(2**power // 4)
        timer = timeit.Timer(partial(ssatest.square_into, out, a), timer=perf_counter_ns)
        in_loop = partial(timer.timeit, 1)
        in_run = timer_of("auto", Lengths(2**power))
        print(f"2^{power} bits: {median_ratio(in_loop, in_run, 2**power)}")


WITH_PLUGINS = {part.__name__: part for part in (speed, unequal)}
PARTS: dict[str, Callable[[int], None]] = {
    part.__name__: part for part in (speed, unequal, auto, choice_of_k, threads, library, buffers)
}


@click.command(help=__doc__)
@click.argument("parts", nargs=-1, type=click.Choice(list(PARTS)))
@click.option("--top", type=click.IntRange(18, 33), default=28, help="Go up to 2^TOP bits.")
@click.option(
    "--plugin",
    "plugins",
    multiple=True,
    help="As in `ssatest run`: flint=..., simd_bigint=..., or an earlier build as earlier=...",
)
def main(parts: Sequence[str], top: int, plugins: Sequence[str]) -> None:
    print(f"{identify().brand}, {kernels.compiler()}, {gmpy2.mp_version()}")
    for name in parts or PARTS:
        print(f"\n## {PARTS[name].__doc__}\n")
        if name in WITH_PLUGINS:
            WITH_PLUGINS[name](top, plugins)
        else:
            PARTS[name](top)


if __name__ == "__main__":
    main()
