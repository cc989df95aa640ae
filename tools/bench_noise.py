"""Measure how timings and verdicts hold up under noise: `make bench-noise`. Run nothing else.

It runs the real commands, half of them on a quiet machine and half beside an on-off load. It needs
a C compiler and the system's GMP, libgmp.so.10.
"""

import multiprocessing
import random
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from statistics import median

import click
from click.testing import CliRunner
from msgspec.structs import replace

from ssatest.cli import cli
from ssatest.machine.processor import identify
from ssatest.results import events, jsonl, speed
from ssatest.results.cells import Series
from ssatest.results.events import Event, Measurement
from ssatest.results.run import Entry, Run

SQUARES = Series("square", "random")
CONDITIONS = ("quiet", "loaded")


def _on_and_off() -> None:
    """Alternate forever between load and rest, each for 50 ms to 2 s.

    The load multiplies large numbers and copies memory.
    """
    rng, number, block = random.Random(), 3**20_000, bytes(16 << 20)
    while True:
        end = time.monotonic() + 0.05 * 40 ** rng.random()
        while time.monotonic() < end:
            _ = number * number, bytearray(block)
        time.sleep(0.05 * 40 ** rng.random())


@contextmanager
def machine(condition: str) -> Iterator[None]:
    """Run the on-off load during the block if `condition` is "loaded"."""
    load = multiprocessing.Process(target=_on_and_off, daemon=True)
    if condition == "loaded":
        load.start()
    try:
        yield
    finally:
        if load.is_alive():
            load.kill()


def ssatest(*words: object) -> int:
    command = [sys.executable, "-m", "ssatest", *map(str, words)]
    return subprocess.run(command, capture_output=True, check=False).returncode


def compared(*words: object) -> int:
    """Return the exit status of `ssatest compare`. It times nothing, so it runs in this process."""
    return CliRunner().invoke(cli, ["compare", *map(str, words)], catch_exceptions=False).exit_code


@dataclass
class Runs:
    """Saves the results of `ssatest run` in a folder, and reuses results that are already there."""

    folder: Path
    times: int
    plugins: dict[str, Path] = field(default_factory=dict)

    def plugin(self, build: str, percent: int) -> Path:
        """Return a build of known_speed.c. All builds have the same symbols and soname."""
        if build not in self.plugins:
            path = self.plugins[build] = self.folder / f"{build}.so"
            flags = ["-O2", "-shared", "-fPIC", "-Wl,-soname,known.so", f"-DPERCENT={percent}"]
            source = Path(__file__).with_name("known_speed.c")
            subprocess.run(["cc", *flags, source, "-l:libgmp.so.10", "-o", path], check=True)
        return self.plugins[build]

    def make(self, name: str, condition: str, options: str, more: int = 0) -> list[Path]:
        """Return the result files of `times + more` runs, after making any that are missing."""
        paths = [self.folder / f"{name}-{condition}-{i}.jsonl" for i in range(self.times + more)]
        with machine(condition):
            for path in (path for path in paths if not path.exists()):
                status = ssatest("run", "--no-profile", "--output", path, *options.split())
                assert status in (0, 4), f"{path} ended with status {status}"
        return paths


def _read(paths: Sequence[Path]) -> list[Run]:
    return [jsonl.read(path).run for path in paths]


def _swing(runs: Sequence[Run]) -> str:
    swings = [speed.swing(run.timings) or 1 for run in runs]
    return f"the machine's speed varied by {min(swings):.2f} to {max(swings):.2f} within a run"


def steps(runs: Runs) -> None:
    """How far the step from one size to the next ranges over the runs."""
    options = "--algorithms toom3,ssa,ntt,gmp --min-bits 2^15 --max-bits 2^21"
    for condition in CONDITIONS:
        made = _read(runs.make("steps", condition, options))
        found: dict[tuple[str, int], list[float]] = {}
        curves = ((name, run.curve(SQUARES, name)) for run in made for name in run.names(SQUARES))
        for name, curve in curves:
            for (bits, before), (_, after) in pairwise(curve.items()):
                found.setdefault((name, bits), []).append(after / before)
        ranges = [max(own) / min(own) - 1 for own in found.values()]
        print(f"{condition}: median cell {median(ranges):.1%}, worst {max(ranges):.0%}")
        print(f"  {_swing(made)}")


def known_speed(runs: Runs) -> None:
    """Find the worst cell for a routine of known speed.

    It takes 1 µs a limb, and is 60% slower for a quarter of each second.
    """
    plugin = f"--plugin {runs.plugin('old', 0)}:microsecond_a_limb"
    for condition in CONDITIONS:
        options = f"--algorithms none {plugin} --min-bits 2^10 --max-bits 2^20"
        errors = [
            max(abs(t * 1e6 / -(-bits // 64) - 1) for bits, t in run.curve(SQUARES, name).items())
            for run in _read(runs.make("known", condition, options))
            for name in run.names(SQUARES)
        ]
        print(f"{condition}: off by at most {max(errors):.1%}; median run {median(errors):.1%}")


def gate(runs: Runs) -> None:
    """`run --baseline old --fail-slower 2`."""
    old = f"--plugin old={runs.plugin('old', 0)}:delayed --baseline old --fail-slower 2"
    for build, percent in (("same", 0), ("slower", 5)):
        new = f"--plugin new={runs.plugin(build, percent)}:delayed"
        options = f"--algorithms none --min-bits 2^12 --max-bits 2^20 {old} {new}"
        for condition in CONDITIONS:
            made = _read(runs.make(build, condition, options))
            gates = [run.all(events.Gate)[0] for run in made]
            means = [(gate.ratio or 1) - 1 for gate in gates]
            seconds = [run.all(events.Finished)[0].seconds for run in made]
            print(
                f"{percent}% slower, {condition}: {dict(Counter(gate.verdict for gate in gates))}, "
                f"measured as {min(means):+.1%} to {max(means):+.1%}, in {min(seconds):.0f} to "
                f"{max(seconds):.0f} s"
            )


def _slowed(factor: Callable[[int], float]) -> Callable[[Event], Event | None]:
    """Return a function that multiplies SSA's times in an event by `factor(bits)`."""

    def change(event: Event) -> Event | None:
        if not isinstance(event, Measurement) or event.algorithm != "ssa" or not event.seconds:
            return event
        scale = factor(event.bits)
        samples = tuple(scale * sample for sample in event.samples)
        return replace(event, seconds=scale * event.seconds, samples=samples)

    return change


def _switched_off(event: Event) -> Event | None:
    """Make SSA 6,613 times slower, and switch it off from 2^17 bits up."""
    if isinstance(event, Measurement) and event.algorithm == "ssa" and event.bits >= 2**17:
        off = events.SwitchedOff(*SQUARES, event.bits, "ssa", "cutoff", 1.5)
        return off if event.bits == 2**17 else None
    return _slowed(lambda bits: 6613)(event)


def _cut_off(event: Event) -> Event | None:
    """Drop the events above 91 bits and the final event, as if the run had been interrupted."""
    return None if isinstance(event, events.Finished) or getattr(event, "bits", 0) > 91 else event


def _wrong_and_slower(event: Event) -> Event | None:
    if isinstance(event, Measurement) and (event.algorithm, event.bits) == ("ssa", 2**28):
        return replace(event, status="wrong", seconds=None, fault=events.Fault("value", 0))
    return _slowed(lambda bits: 2)(event)


PLANTED = {
    "4 times slower at 2^20": (_slowed(lambda bits: 4 if bits == 2**20 else 1), 4),
    "4 times slower at 2^27": (_slowed(lambda bits: 4 if bits == 2**27 else 1), 4),
    "100 times slower at the top three": (_slowed(lambda bits: 100 if bits >= 2**27 else 1), 4),
    "twice as slow from 2^23": (_slowed(lambda bits: 2 if bits >= 2**23 else 1), 4),
    "6,613 times slower, then switched off": (_switched_off, 4),
    "cut off after 2 sizes": (_cut_off, 1),
    "wrong and slower": (_wrong_and_slower, 3),
}


def compare(runs: Runs) -> None:
    """`compare --fail-slower 20`: each run against the next, as it is and with a planted change."""
    quiet = runs.make("whole", "quiet", "--algorithms ssa,gmp", more=1)
    loaded = runs.make("whole", "loaded", "--algorithms ssa,gmp")
    in_turn = [path for pair in zip(quiet, loaded, strict=False) for path in pair]
    pairs = list(pairwise([*in_turn, quiet[-1]]))
    planted = runs.folder / "planted.jsonl"
    for reference in ((), ("--relative-to", "gmp")):
        options = ("--fail-slower", 20, *reference)
        passed = sum(compared(*pair, *options) == 0 for pair in pairs)
        print(f"{' '.join(reference) or 'plain'}: {passed} of {len(pairs)} reruns pass")
        for name, (change, status) in PLANTED.items():
            stopped = 0
            for old, new in pairs:
                changed = ((at, change(event)) for at, event in jsonl.read(new).run.entries)
                planted.write_text("".join(jsonl.encode(Entry(at, e)) for at, e in changed if e))
                stopped += compared(old, planted, *options) == status
            print(f"  {name}: exit {status} in {stopped} of {len(pairs)}")


PARTS = {part.__name__: part for part in (steps, known_speed, gate, compare)}


@click.command(help=__doc__)
@click.argument("parts", nargs=-1, type=click.Choice(list(PARTS)))
@click.option("--runs", default=10, help="In each condition.")
@click.option("--keep", type=click.Path(path_type=Path), help="Keep the runs in this folder.")
def main(parts: Sequence[str], runs: int, keep: Path | None) -> None:
    print(identify().brand)
    with tempfile.TemporaryDirectory() as temporary:
        folder = (keep or Path(temporary)).resolve()
        folder.mkdir(parents=True, exist_ok=True)
        made = Runs(folder, runs)
        for name in parts or PARTS:
            print(f"\n## {PARTS[name].__doc__}\n", flush=True)
            PARTS[name](made)


if __name__ == "__main__":
    main()
