"""The real process, under signals and limits."""

import re
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from support import (
    FAULTY,
    SSATEST,
    WINDOWS,
    is_alive,
    needs_native,
    not_under_wine,
    posix_only,
    wait_for,
    wait_for_pids,
)

from ssatest.results import events, jsonl

COMMAND = [sys.executable, "-m", "ssatest"]
FIRST_PASS_AT_181 = re.compile(r" 181 +\d.* OK\n")


def limited(kind, limit, line):
    import resource

    def set_limit():
        resource.setrlimit(getattr(resource, kind), (limit, limit))

    return subprocess.run(
        [*COMMAND, *line.split()], preexec_fn=set_limit, capture_output=True, text=True, check=False
    )


def results():
    [path] = Path("logs").glob("*.jsonl")
    return path


# Presses a key in the console of one process.
PRESS = """
import ctypes, signal, sys
kernel32 = ctypes.windll.kernel32
for number in (signal.SIGINT, signal.SIGBREAK):
    signal.signal(number, signal.SIG_IGN)
kernel32.FreeConsole()
assert kernel32.AttachConsole(int(sys.argv[1]))
assert kernel32.GenerateConsoleCtrlEvent(getattr(signal, sys.argv[2]), 0)
"""
BREAK = pytest.param("CTRL_BREAK_EVENT", marks=not_under_wine("cannot send Ctrl-Break"))
NOTES_ITS_PID = """
import os, pathlib
def hangs(x):
    if x.bit_length() >= 200:
        pathlib.Path("new").write_text(str(os.getpid()))
        os.rename("new", "pid")
    while x.bit_length() >= 200:
        pass
    return x * x
"""


@pytest.fixture
def hanging():
    """A run in the middle of a call that will never end."""
    Path("mine.py").write_text(NOTES_ITS_PID)
    line = "run --algorithms classic --timeout 1000 --plugin mine.py:hangs"
    with subprocess.Popen(
        [*SSATEST, *line.split()],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),  # a console to itself
    ) as process:
        try:
            [pid] = wait_for_pids("pid")
            yield process, psutil.Process(pid)
        finally:
            process.kill()


def interrupt(process, how):
    if WINDOWS:
        subprocess.run([sys.executable, "-IS", "-c", PRESS, str(process.pid), how], check=True)
    else:
        process.send_signal(getattr(signal, how))


@pytest.mark.parametrize("how", ["CTRL_C_EVENT", BREAK] if WINDOWS else ["SIGINT", "SIGTERM"])
def test_an_interrupted_run_saves_its_partial_results_and_resumes(hanging, ssatest, how):
    process, worker = hanging
    interrupt(process, how)
    output, _ = process.communicate(timeout=30)
    assert process.returncode == 130
    assert "All 8 results are correct." in output
    assert "ssatest run --resume" in output
    assert FIRST_PASS_AT_181.search(results().with_suffix(".log").read_text("utf-8"))
    assert "Traceback" not in output
    assert jsonl.read(results()).run.outcome == "interrupted"
    assert results().with_suffix(".log").read_text(encoding="utf-8").endswith("Logging ended\n")
    wait_for(lambda: not is_alive(worker))
    results().write_bytes(results().read_bytes().replace(b"%d" % 2**28, b"256"))
    ssatest(f"run --resume {results()} --plugin hangs={FAULTY}:right")
    assert jsonl.read(results()).run.outcome == "complete"
    assert not any(b"\r" in path.read_bytes() for path in Path("logs").iterdir())


def test_a_run_in_progress_can_be_read_but_not_resumed(hanging, ssatest):
    assert FIRST_PASS_AT_181.search(ssatest("report --format log").text)
    before = results().read_bytes()
    refused = ssatest(f"run --resume {results()} --plugin hangs={FAULTY}:right", 1)
    assert "is still being written by another run" in refused.words
    assert results().read_bytes() == before


def test_kill_9_leaves_no_worker_and_a_file_that_opens_and_resumes(hanging, ssatest):
    process, worker = hanging
    process.kill()
    process.wait()
    wait_for(lambda: not is_alive(worker))
    measured = jsonl.read(results()).run.timings
    assert [(m.bits, m.algorithm) for m in measured] == [
        (bits, name) for bits in (64, 91, 128, 181) for name in ("classic", "hangs")
    ]
    assert FIRST_PASS_AT_181.search(ssatest("report --format log").text)
    results().write_text(results().read_text().replace(str(2**28), "256"))
    ssatest(f"run --resume {results()} --plugin hangs={FAULTY}:right")
    run = jsonl.read(results()).run
    finished = run.all(events.Measurement)
    assert [(m.bits, m.algorithm) for m in finished[:8]] == [
        (m.bits, m.algorithm) for m in measured
    ]
    assert [(m.measured or m.samples)[0] for m in finished[:8]] == [m.seconds for m in measured]
    assert (finished[-1].bits, run.all(events.Sampled)) == (256, [])


@needs_native
@pytest.mark.skipif(sys.platform != "linux", reason="needs a working RLIMIT_AS")
def test_max_bits_memory_stops_within_the_ulimit():
    done = limited("RLIMIT_AS", 200 << 20, "run --algorithms ssa --min-bits 2^24 --max-bits memory")
    assert done.returncode == 0, done.stderr
    assert "The next size would not fit in memory" in done.stdout
    run = jsonl.read(results()).run
    assert run.all(events.Measurement)[-1].bits >= 2**25
    assert run.all(events.MemoryLimit)[0].budget < 200 << 20


@posix_only("a limit on the size of a file")
def test_a_full_disk_gives_an_error_and_leaves_a_readable_results_file():
    done = limited("RLIMIT_FSIZE", 12_000, "run --max-bits 4096")
    assert (done.returncode, re.sub(r"logs/\S+", "FILE", done.stderr)) == (
        1,
        "Error: cannot write FILE File too large\n",
    )
    assert results().read_text().endswith("}\n")
    assert jsonl.read(results()).run.timings[0].bits == 64


def test_a_closed_output_pipe_ends_the_run_without_an_error_message():
    with subprocess.Popen(
        [*SSATEST, "run"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        assert any(b"First pass" in line for line in process.stdout)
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


def test_no_argument_is_expanded_as_a_file_pattern():
    """On Windows, click expands patterns.

    Its test runner skips that step, so use a real process.
    """
    Path("2024").mkdir()
    code = "import click.core, os, types\n"
    code += "click.core.os = types.SimpleNamespace(**vars(os) | {'name': 'nt'})"
    command = [*SSATEST[:2], f"{code}\n{SSATEST[2]}", "run", "--dry-run", "--bits", "2**24"]
    assert (
        "16,777,216" in subprocess.run(command, capture_output=True, text=True, check=True).stdout
    )
