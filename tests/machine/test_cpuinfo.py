"""Asking py-cpuinfo, with a stand-in for it that fails or hangs."""

import platform
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from support import is_alive, wait_for, wait_for_pids

from ssatest.machine import processor
from ssatest.machine.processor import ask_cpuinfo


@pytest.fixture
def stand_in(monkeypatch, tmp_path):
    monkeypatch.setattr(processor, "ask_cpuinfo", ask_cpuinfo)
    monkeypatch.setattr(sys, "path", [str(tmp_path), *sys.path])
    return lambda body: Path("cpuinfo.py").write_text(f"def get_cpu_info():\n    {body}")


def test_the_real_cpuinfo_answers(monkeypatch):
    monkeypatch.setattr(processor, "CPUINFO_SECONDS", 600)
    assert ask_cpuinfo()["arch_string_raw"] == platform.machine()


@pytest.mark.parametrize("body", ["1 / 0", "return []", "print('{'); raise SystemExit"])
def test_a_failing_cpuinfo_gives_an_unknown_processor(stand_in, ssatest, body):
    stand_in(body)
    assert "Vendor ID = unknown Processor Type = unknown" in ssatest("info").words


def test_a_hanging_cpuinfo_is_killed_with_its_children(stand_in, monkeypatch, caplog):
    stand_in(
        "import os, pathlib, subprocess, sys; "
        "child = subprocess.Popen([sys.executable, '-c', 'import time; time.sleep(600)']); "
        "pathlib.Path('new').write_text(str(child.pid)); os.rename('new', 'pid'); child.wait()"
    )
    started, communicate = [], subprocess.Popen.communicate

    def once_it_hangs(process, timeout):
        started.extend(map(psutil.Process, (process.pid, *wait_for_pids("pid"))))
        return communicate(process, timeout=timeout)

    monkeypatch.setattr(subprocess.Popen, "communicate", once_it_hangs)
    monkeypatch.setattr(processor, "CPUINFO_SECONDS", 0.01)
    assert processor.identify().brand is None
    assert "py-cpuinfo gave no answer" in caplog.text
    assert not is_alive(started[0])
    wait_for(lambda: not is_alive(started[1]))
