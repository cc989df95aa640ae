"""Compare each peer's time in `ssatest run` with its time in a bare loop in its own language.

Our worker and the bare loop take samples in turn on one core, since a core's speed may change at
any moment. To measure only some peers, name them as arguments. This script needs Linux, a C
compiler, Go, Java, Node.js, and the headers of OpenSSL and LibTomMath.
"""

import os
import random
import subprocess
import sys
import tempfile
import time
from math import ceil
from pathlib import Path
from statistics import median

from ssatest.engine.lengths import Lengths
from ssatest.harness.handle import Worker
from ssatest.harness.loading import check_loadable
from ssatest.harness.worker import timing
from ssatest.harness.worker.inputs import TimedOperands
from ssatest.machine.system import processes
from ssatest.messages.figures import duration
from ssatest.routines.peers import PEERS

LOOPS = Path(__file__).with_name("bare_loops")
SIZES = (256, 4096, 2**20)
WARM_UP_SECONDS, SECONDS, LEAST_PAIRS = 4, 2, 25


def bare_commands(folder: Path) -> dict[str, list[str | Path]]:
    """Compile the bare loops into `folder`, and return the command that runs each peer's loop."""
    c, go = folder / "c", folder / "go"
    subprocess.run(["cc", "-O2", LOOPS / "loop.c", "-o", c, "-lcrypto", "-ltommath"], check=True)
    subprocess.run(["go", "build", "-o", go, LOOPS / "loop.go"], check=True)
    subprocess.run(["javac", "-d", folder, LOOPS / "Loop.java"], check=True)
    return {
        "openssl": [c, "openssl"],
        "libtommath": [c, "libtommath"],
        "flint": [sys.executable, LOOPS / "loop.py", "flint"],
        "decimal": [sys.executable, LOOPS / "loop.py", "decimal"],
        "java": ["java", "-cp", folder, "Loop"],
        "node": ["node", LOOPS / "loop.cjs"],
        "go": [go],
    }


def pairs(name: str, command: list[str | Path], bits: int) -> list[tuple[float, float]]:
    """Return pairs of samples: the seconds per call in our worker, and in the bare loop.

    The bare loop runs with the same malloc settings as the worker.
    """
    environment, pipe = processes.environment(), subprocess.PIPE
    with (
        Worker() as worker,
        subprocess.Popen(command, stdin=pipe, stdout=pipe, env=environment, text=True) as loop,
    ):
        [peer] = check_loadable(worker, [PEERS[name]], ["square"])
        case, requests = TimedOperands(Lengths(bits), "random", 1), [timing.Request(peer, 60)]

        def ours() -> float:
            return worker.run(timing.visit, case, requests, 0, False).samples[0].seconds

        def bare(calls: int) -> float:
            assert loop.stdout
            print(calls, file=loop.stdin, flush=True)
            return float(loop.stdout.readline()) / calls / 1e9

        print(f"{random.getrandbits(bits) | 1 << bits - 1:x}", file=loop.stdin, flush=True)
        calls = ceil(timing.BATCH_SECONDS / ours())
        bare(1)
        end = time.monotonic() + WARM_UP_SECONDS
        while time.monotonic() < end:
            bare(calls)
        found, end = list[tuple[float, float]](), time.monotonic() + SECONDS
        while len(found) < LEAST_PAIRS or time.monotonic() < end:
            sample = ours()
            if calls > 1:  # like the worker, run an untimed batch before a short batch
                bare(calls)
            found.append((sample, bare(calls)))
        return found


def main() -> None:
    if sys.platform == "linux":
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    print("| peer | bits | ssatest | bare loop | ratio |\n| --- | --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as folder:
        commands = bare_commands(Path(folder))
        for name in sys.argv[1:] or commands:
            for bits in SIZES:
                found = pairs(name, commands[name], bits)
                ours, theirs = map(median, zip(*found, strict=True))
                ratio = median(x / y for x, y in found)
                row = (f"`{name}`", f"{bits:,}", duration(ours), duration(theirs), f"{ratio:.2f}")
                print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
