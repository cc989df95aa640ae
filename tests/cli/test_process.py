"""The real process, under signals and limits."""

import re
import resource
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from support import FAULTY, needs_native, wait_for

from ssatest.results import events, jsonl

COMMAND = [sys.executable, "-m", "ssatest"]


def limited(kind, limit, line):
    def set_limit():
        resource.setrlimit(kind, (limit, limit))

    return subprocess.run(
        [*COMMAND, *line.split()], preexec_fn=set_limit, capture_output=True, text=True, check=False
    )


def results():
    [path] = Path("logs").glob("*.jsonl")
    return path


@pytest.fixture
def hanging():
    """A run in the middle of a call that will never end."""
    line = f"run --algorithms classic --timeout 1000 --plugin {FAULTY}:hangs"
    with subprocess.Popen(
        [*COMMAND, *line.split()], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    ) as process:
        wait_for(
            lambda: any('"bits": 181' in path.read_text() for path in Path().glob("logs/*.jsonl"))
        )
        [worker] = psutil.Process(process.pid).children()
        yield process, worker
        process.kill()


def gone(worker):
    try:
        return worker.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interruption_leaves_whole_files_with_the_summary_so_far(hanging, number):
    process, worker = hanging
    process.send_signal(number)
    output, _ = process.communicate(timeout=30)
    assert process.returncode == 130
    assert re.search(r"Results checked +8\n", output)
    assert "ssatest run --resume" in output
    assert re.search(
        r"figures so far(?s:.*)181\n.* SquareClassic",
        results().with_suffix(".log").read_text("utf-8"),
    )
    assert "Traceback" not in output
    assert jsonl.read(results()).run.outcome == "interrupted"
    assert results().with_suffix(".log").read_text(encoding="utf-8").endswith("Logging ended\n")
    wait_for(lambda: gone(worker))


def test_kill_9_leaves_no_worker_and_a_file_that_opens_and_resumes(hanging, ssatest):
    process, worker = hanging
    process.kill()
    wait_for(lambda: gone(worker))
    measured = jsonl.read(results()).run.timings
    assert [(m.bits, m.algorithm) for m in measured] == [
        (bits, name) for bits in (64, 91, 128, 181) for name in ("classic", "hangs")
    ]
    assert "SquareClassic" in ssatest("report --format log").text
    results().write_text(results().read_text().replace(str(2**28), "256"))
    subprocess.run(
        [*COMMAND, "run", "--resume", results(), "--plugin", f"hangs={FAULTY}:right"],
        capture_output=True,
        check=True,
    )
    run = jsonl.read(results()).run
    finished = run.all(events.Measurement)
    assert [(m.bits, m.algorithm) for m in finished[:8]] == [
        (m.bits, m.algorithm) for m in measured
    ]
    assert [(m.measured or m.samples)[0] for m in finished[:8]] == [m.seconds for m in measured]
    assert (finished[-1].bits, run.all(events.Sampled)) == (256, [])


@needs_native
@pytest.mark.skipif(sys.platform != "linux", reason="needs a working RLIMIT_AS")
def test_until_memory_ends_under_ulimit():
    done = limited(
        resource.RLIMIT_AS, 200 << 20, "run --algorithms ssa --min-bits 2^24 --max-bits memory"
    )
    assert done.returncode == 0, done.stderr
    assert "The next size would not fit in memory" in done.stdout
    run = jsonl.read(results()).run
    assert run.all(events.Measurement)[-1].bits >= 2**25
    assert run.all(events.MemoryLimit)[0].budget < 200 << 20


def test_a_disk_that_fills_up_gets_a_message_and_the_file_opens():
    done = limited(resource.RLIMIT_FSIZE, 12_000, "run --max-bits 4096")
    assert (done.returncode, re.sub(r"logs/\S+", "FILE", done.stderr)) == (
        1,
        "Error: cannot write FILE File too large\n",
    )
    assert results().read_text().endswith("}\n")
    assert jsonl.read(results()).run.timings[0].bits == 64


def test_a_reader_that_goes_away_is_no_error():
    with subprocess.Popen(
        [*COMMAND, "run"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        process.stdout.readline()
        process.stdout.close()
        assert process.stderr.read() == b""
    assert jsonl.read(results()).run.outcome == "interrupted"


def test_help_shows_examples_and_imports_nothing_heavy():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], "--help"],
        capture_output=True,
        text=True,
        check=True,
    )
    assert "ssatest run --input random" in done.stdout
    assert not re.search(r"\b(rich|matplotlib|psutil|cpuinfo)\b", done.stderr)
