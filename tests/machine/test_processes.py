"""Nothing that a plug-in starts outlives the main process."""

import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import psutil
import pytest
from support import wait_for

PLUGIN = """
import ctypes, os, subprocess, time

def fork():
    if (pid := os.fork()) == 0:
        time.sleep(600)
        os._exit(0)
    return pid

def start():
    daemon = subprocess.check_output("sleep 600 >/dev/null & echo $!", shell=True,
                                     start_new_session=True)
    pids = [os.getpid(), subprocess.Popen(["sleep", "600"]).pid, fork()]
    pids += [subprocess.Popen(["sleep", "600"], start_new_session=True).pid]
    with open("started", "w") as file:
        print(*pids, daemon.decode() if os.uname().sysname == "Linux" else "", file=file)
    os.rename("started", "pids")

def hangs_with_the_gil(x):
    start()
    ctypes.PyDLL(None).sleep(600)

def returns(x):
    if not os.path.exists("pids"):
        start()
    return x * x
"""


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


@pytest.mark.parametrize("function", ["hangs_with_the_gil", "returns"])
def test_a_plugins_children_end_with_the_main_process(function):
    Path("mine.py").write_text(PLUGIN)
    line = f"verify --seconds 600 --timeout 600 --max-bits 4096 --plugin mine.py:{function}"
    family = []
    with subprocess.Popen(
        [sys.executable, "-m", "ssatest", *line.split()], stdout=subprocess.DEVNULL
    ) as main:
        try:
            wait_for(Path("pids").exists)
            family = [psutil.Process(int(pid)) for pid in Path("pids").read_text().split()]
            assert all(map(is_alive, family))
            main.kill()
            wait_for(lambda: not any(map(is_alive, family)), 30)
        finally:
            main.kill()
            for process in filter(is_alive, family):
                process.kill()


def test_a_plugins_children_end_with_a_run_that_ends_well():
    Path("mine.py").write_text(PLUGIN)
    line = "run --algorithms none --bits 64 --plugin mine.py:returns"
    subprocess.run(
        [sys.executable, "-m", "ssatest", *line.split()], check=True, capture_output=True
    )
    family = []
    for pid in Path("pids").read_text().split():
        with suppress(psutil.NoSuchProcess):
            family.append(psutil.Process(int(pid)))
    try:
        wait_for(lambda: not any(map(is_alive, family)), 10)
    finally:
        for process in filter(is_alive, family):
            process.kill()
