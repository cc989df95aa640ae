"""The terminal output in limited encodings, the progress bar, and Ctrl-Z."""

import io
import os
import re
import select
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from support import SAMPLES, WINDOWS, posix_only

from ssatest.output.cursor import HIDE, SHOW
from ssatest.output.document import Cell, Column, Field, Table
from ssatest.output.screen import Screen
from ssatest.results.events import Progress


def printed(monkeypatch, encoding, *blocks):
    stream = io.TextIOWrapper(io.BytesIO(), encoding)
    monkeypatch.setattr(sys, "stdout", stream)
    Screen("en").show(blocks)
    return stream.buffer.getvalue().decode(encoding).splitlines()


@pytest.mark.parametrize(
    ("encoding", "lines"),
    [
        ("ascii", ["een          time", "...  4,20 us +-2%", "  b            1x", "e +-1%"]),
        ("latin-1", ["één         time", "...  4,20 µs ±2%", "  b           1×", "ë ±1%"]),
        ("utf-8", ["één         time", "  …  4,20 µs ±2%", "  b           1×", "ë ±1%"]),
    ],
)
def test_columns_stay_aligned_when_characters_are_replaced_for_the_encoding(
    monkeypatch, encoding, lines
):
    table = Table([Column("één"), Column("time")], [("…", "4,20 µs ±2%"), ("b", "1×")])
    *rows, field = printed(monkeypatch, encoding, table, Field("ë", "±1%"))
    assert ([*rows, " ".join(field.split())], len(field)) == (lines, 76)


def test_a_cell_converted_to_ascii_keeps_its_style(monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    table = Table([Column(), Column()], [("1", Cell("±", "heading"))])
    assert printed(monkeypatch, "ascii", table) == ["1  \x1b[1m+-\x1b[0m"]


def bar(screen):
    with screen.console.capture() as captured:
        screen.console.print(screen._bar, soft_wrap=False)
    return " ".join(captured.get().split())


@pytest.fixture
def clock(monkeypatch):
    now = SimpleNamespace(seconds=0, perf_counter=lambda: now.seconds)
    monkeypatch.setattr("ssatest.output.screen.time", now)
    return now


def test_the_clock_of_the_progress_bar_moves_during_a_long_call(clock):
    screen = Screen("en")
    clock.seconds = 21
    screen.progress(Progress("Pass 7 of 33", 40))
    assert re.fullmatch("Pass 7 of 33 .* 0:21 so far, about 0:40 to go", bar(screen))
    clock.seconds = 36
    assert bar(screen).endswith("0:36 so far, about 0:25 to go")
    clock.seconds = 70
    assert bar(screen).endswith("1:10 so far, longer than expected")


@pytest.mark.parametrize("width", [20, 45, 60, 80])
def test_the_progress_text_stays_complete_on_a_narrow_screen(monkeypatch, clock, width):
    monkeypatch.setenv("COLUMNS", str(width))
    screen = Screen("nl")
    screen.progress(Progress("Fase 2 van 5", 600))
    assert re.fullmatch(r"Fase 2 van 5 .*0:00 bezig, nog ongeveer 10:00", bar(screen))


def test_a_report_is_readable_in_an_ascii_locale():
    def run(*words):
        narrow = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
        narrow |= {"PYTHONIOENCODING": "ascii"} if WINDOWS else {}
        command = [sys.executable, "-m", "ssatest", *words]
        return subprocess.run(command, env=narrow, capture_output=True, check=False)

    text = run("report", SAMPLES / "format1-run.jsonl", "--lang=nl").stdout.decode("ascii")
    assert "1,32 us +-7%*" in text
    assert "voor een aanroep" in text
    assert text.count("?") == text.count("? is misschien")


@pytest.mark.parametrize(("encoding", "times"), [("cp1252", "×"), ("cp437", "x")])
def test_a_report_is_readable_in_a_windows_code_page(encoding, times):
    Path("Ω→.jsonl").write_bytes((SAMPLES / "format1-run.jsonl").read_bytes())
    command = [sys.executable, "-m", "ssatest", "report", "Ω→.jsonl", "--lang=nl", "--baseline=gmp"]
    narrow = os.environ | {"PYTHONIOENCODING": encoding}
    text = subprocess.run(command, env=narrow, stdout=subprocess.PIPE, check=True).stdout
    assert f"0,940{times} ±" in text.decode(encoding)
    assert text.count(b"?") == text.count(b"? is misschien")


# Starts a job in the foreground of its terminal, as a shell does, and does `fg` when it stops.
SHELL = """
import fcntl, os, signal, subprocess, sys, termios
fcntl.ioctl(0, termios.TIOCSCTTY, 0)
signal.signal(signal.SIGTTOU, signal.SIG_IGN)
job = subprocess.Popen([sys.executable, "-c", sys.argv[1]], process_group=0,
                       preexec_fn=lambda: os.tcsetpgrp(0, os.getpid()))
while os.WIFSTOPPED(os.waitpid(job.pid, os.WUNTRACED)[1]):
    print("<stopped>", flush=True)
    os.kill(job.pid, signal.SIGCONT)
print("<ended>", flush=True)
"""
JOB = """
import resource, signal, time
from ssatest.output.screen import Screen
from ssatest.results.events import Progress
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
for number in (signal.SIGTSTP, signal.SIGQUIT):
    signal.signal(number, signal.SIG_DFL)
screen = Screen("en")
screen.progress(Progress("busy", None))
print("<started>")
for _ in range(6000):
    time.sleep(0.01)
"""


@posix_only("job control")
def test_ctrl_z_shows_the_cursor_and_fg_hides_it_again():
    ours, theirs = os.openpty()
    unread = b""

    def until(mark):
        nonlocal unread
        while mark not in unread:
            assert select.select([ours], [], [], 30)[0], unread
            unread += os.read(ours, 4096)
        before, _, unread = unread.partition(mark)
        return re.findall(rb"\x1b\[\?25[hl]", before)

    with subprocess.Popen(
        [sys.executable, "-c", SHELL, JOB],
        **dict.fromkeys(("stdin", "stdout", "stderr"), theirs),
        start_new_session=True,
        env=os.environ | {"TERM": "xterm"},
    ):
        try:
            assert until(b"<started>") == [HIDE]
            for _ in range(2):
                os.write(ours, b"\x1a")
                assert until(b"<stopped>") == [SHOW]
                assert until(HIDE) == []
            os.write(ours, b"\x1c")
            assert until(b"<ended>") == [SHOW]
        finally:
            os.close(ours)
            os.close(theirs)
