"""The screen in a narrow locale, and under job control."""

import io
import os
import re
import select
import subprocess
import sys
from pathlib import Path

import pytest
from rich.text import Text
from support import SAMPLES, WINDOWS, posix_only

from ssatest.output.cursor import HIDE, SHOW
from ssatest.output.lines import Field, Grid
from ssatest.output.locale import Locale
from ssatest.output.row_table import RowTable
from ssatest.output.screen import Screen


def printed(monkeypatch, encoding, action):
    stream = io.TextIOWrapper(io.BytesIO(), encoding)
    monkeypatch.setattr(sys, "stdout", stream)
    action(Screen(Locale("en")))
    return stream.buffer.getvalue().decode(encoding).splitlines()


def test_lines_are_spelt_out_before_they_are_laid_out(monkeypatch):
    lines = [Grid([("één", "time")], [("a", "4,20 µs ±2%"), ("b", "1×")]), Field("ë", "±1%")]
    assert printed(monkeypatch, "ascii", lambda screen: screen.show(lines)) == [
        "een          time",
        "a    4,20 us +-2%",
        "b              1x",
        "e" + "+-1%".rjust(75),
    ]


@pytest.mark.parametrize(
    ("encoding", "rows"),
    [
        ("ascii", ["64  3 us +-2% 5 us", "91 ...a  1x"]),
        ("latin-1", ["64   3 µs ±2% 5 µs", "91 ...a  1×"]),
        ("utf-8", ["64   3 µs ±2% 5 µs", "91   …a  1×"]),
    ],
)
def test_a_finished_row_keeps_its_columns(monkeypatch, encoding, rows):
    text = Text("64   3 µs ±2% 5 µs\n91   …a  1×")
    assert printed(monkeypatch, encoding, lambda screen: screen.print(text)) == rows


def test_a_spelt_row_keeps_its_colours(monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    text = Text.assemble("a  ", ("±", "bold"), " b")
    assert printed(monkeypatch, "ascii", lambda s: s.print(text)) == ["a \x1b[1m+-\x1b[0m b"]


@pytest.mark.parametrize(
    ("encoding", "rows"),
    [
        ("ascii", [" n           a     b", "64   3 us +-2%  ...a"]),
        ("latin-1", [" n           a     b", "64    3 µs ±2%  ...a"]),
        ("utf-8", [" n           a     b", "64    3 µs ±2%    …a"]),
    ],
)
def test_a_live_row_is_spelt_out_before_it_is_laid_out(monkeypatch, encoding, rows):
    def show(screen):
        RowTable(screen, [2, 10, 4], "nab").row([("64", ""), ("3 µs ±2%", ""), ("…a", "")])

    assert printed(monkeypatch, encoding, show) == rows


def test_a_spelt_cell_keeps_its_colour(monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")

    def show(screen):
        RowTable(screen, [1, 2], "na").row([("1", ""), ("±", "bold")])

    assert printed(monkeypatch, "ascii", show)[-1] == "1  \x1b[1m+-\x1b[0m"


def test_the_command_in_an_ascii_locale():
    def run(*words):
        narrow = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
        narrow |= {"PYTHONIOENCODING": "ascii"} if WINDOWS else {}
        command = [sys.executable, "-m", "ssatest", *words]
        return subprocess.run(command, env=narrow, capture_output=True, check=False)

    summary = run("report", SAMPLES / "format1-tune-k.jsonl", "--lang=nl").stdout.decode("ascii")
    assert re.search(r"1,00x :", summary)
    assert summary.count("?") == summary.count("? niet te zeggen")
    assert b"Logging beeindigd" in run("demo", "acyclic", "--lang=nl").stdout


@pytest.mark.parametrize(("encoding", "times"), [("cp1252", "×"), ("cp437", "x")])
def test_the_command_in_a_code_page_of_windows(encoding, times):
    Path("Ω→.jsonl").write_bytes((SAMPLES / "format1-tune-k.jsonl").read_bytes())
    command = [sys.executable, "-m", "ssatest", "report", "Ω→.jsonl", "--lang=nl"]
    narrow = os.environ | {"PYTHONIOENCODING": encoding}
    text = subprocess.run(command, env=narrow, stdout=subprocess.PIPE, check=True).stdout
    assert f"1,00{times} :" in text.decode(encoding)
    assert text.count(b"?") == text.count(b"? niet te zeggen")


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
from ssatest.output.locale import Locale
from ssatest.output.row_table import RowTable
from ssatest.output.screen import Screen
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
for number in (signal.SIGTSTP, signal.SIGQUIT):
    signal.signal(number, signal.SIG_DFL)
screen = Screen(Locale("en"))
screen.progress("busy", None)
print("<started>")
for _ in range(6000):
    time.sleep(0.01)
"""


@posix_only("job control")
def test_ctrl_z_gives_the_cursor_back_and_fg_hides_it_again():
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
