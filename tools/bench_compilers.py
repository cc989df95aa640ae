"""How much time the Windows build loses to this one: `make bench-compilers`. Run nothing else.

Two Pythons, each with its own build of the kernels, take turns on one processor. A figure is the
median over the rounds of the other build's time divided by this one's, as a geometric mean over the
sizes; the worst size follows in brackets.
"""

import os
import shlex
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from statistics import geometric_mean, median

import click

TOOLS = Path(__file__).resolve().parent
SAMPLE_NANOSECONDS = 2_000_000
ALLOWED_RATIO = 1.1

# The sizes in bits, as exponents of two. They start about where each algorithm is worth using.
EXPONENTS = {
    "classic": (8, 10, 12, 14),
    "karatsuba": (13, 15, 17),
    "toom3": (15, 17),
    "toom4": (16, 18),
    "ssa": (16, 18, 20, 22),
    "ntt": (14, 16, 18, 20, 22),
    "fft": (14, 16, 18, 20, 22),
}


class Build:
    """A Python process that runs timed_products.py with its own build of the kernels."""

    def __init__(self, python: Sequence[str], stack: ExitStack) -> None:
        command = [*python, str(TOOLS / "timed_products.py")]
        pipe = subprocess.PIPE
        self.process = stack.enter_context(
            subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True, bufsize=1)
        )
        self.compiler, self.kernel_sets = self.answer(), self.answer().split()

    def answer(self) -> str:
        assert self.process.stdout
        if not (line := self.process.stdout.readline()):
            raise click.ClickException(f"no answer from {self.process.args!r}")
        return str(line).strip()

    def nanoseconds(self, case: str, calls: int) -> int:
        print(case, calls, file=self.process.stdin)
        return int(self.answer())


def ratio(this: Build, other: Build, case: str, rounds: int) -> float:
    """Return the median over the rounds of the time of `other` divided by the time of `this`."""
    calls = 1
    while this.nanoseconds(case, calls) < SAMPLE_NANOSECONDS / 2:
        calls *= 2

    def ratios() -> Iterator[float]:
        for number in range(rounds):
            order = (this, other) if number % 2 else (other, this)
            taken = {build: build.nanoseconds(case, calls) for build in order}
            yield taken[other] / taken[this]

    other.nanoseconds(case, calls)  # warm up the other build
    return median(ratios())


@click.command(help=__doc__)
@click.option("--other", help="The command of the other Python.  [default: the one in Wine]")
@click.option("--kernels", multiple=True, help="Only this kernel set; may be repeated.")
@click.option("--rounds", type=click.IntRange(1), default=31, show_default=True)
def main(other: str | None, kernels: tuple[str, ...], rounds: int) -> None:
    if sys.platform == "linux":
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    python = shlex.split(other) if other else [str(TOOLS / "windows/wine"), "python"]
    with ExitStack() as stack:
        builds = Build([sys.executable], stack), Build(python, stack)
        shared = [name for name in builds[0].kernel_sets if name in builds[1].kernel_sets]
        if not set(kernels) <= set(shared):
            raise click.BadParameter(f"choose from {', '.join(shared)}", param_hint="--kernels")
        print(f"The time of {builds[1].compiler} over that of {builds[0].compiler}\n")
        print("| set | algorithm | square | multiply |\n| --- | --- | --- | --- |")
        slower = []
        for name in kernels or shared[::-1]:
            for algorithm, exponents in EXPONENTS.items():
                cells = []
                for operation in ("square", "multiply"):
                    cases = [f"{name} {algorithm} {operation} {2**e}" for e in exponents]
                    found = [ratio(*builds, case, rounds) for case in cases]
                    cells.append(f"{geometric_mean(found):.2f} ({max(found):.2f})")
                    if geometric_mean(found) > ALLOWED_RATIO:
                        slower.append(f"{name} {algorithm} {operation}")
                print(f"| `{name}` | `{algorithm}` | {' | '.join(cells)} |", flush=True)
        print(f"\nMore than {ALLOWED_RATIO - 1:.0%} slower: {', '.join(slower) or 'none'}")


if __name__ == "__main__":
    main()
