"""Nothing that a plug-in starts outlives the main process."""

import subprocess
from contextlib import suppress
from pathlib import Path

import psutil
import pytest
from support import SSATEST, is_alive, wait_for, wait_for_pids

PLUGIN = """
import ctypes, os, subprocess, sys, time

SLEEP = [sys.executable, "-IS", "-c", "import time; time.sleep(600)"]

def fork():
    if (pid := os.fork()) == 0:
        time.sleep(600)
        os._exit(0)
    return pid

def orphan(**apart):
    code = f"import subprocess as s; print(s.Popen({SLEEP}, stdout=s.DEVNULL).pid)"
    return int(subprocess.check_output([sys.executable, "-IS", "-c", code], **apart))

def start():
    apart = {"start_new_session": True}
    if sys.platform == "win32":
        apart = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    pids = [os.getpid(), subprocess.Popen(SLEEP).pid, subprocess.Popen(SLEEP, **apart).pid]
    pids += [fork()] if hasattr(os, "fork") else []
    pids += [orphan(**apart)] if sys.platform != "darwin" else []
    with open("started", "w") as file:
        print(*pids, file=file)
    os.rename("started", "pids")

def hangs_with_the_gil(x):
    start()
    if sys.platform == "win32":
        ctypes.PyDLL("kernel32").Sleep(600_000)
    ctypes.PyDLL(None).sleep(600)

def returns(x):
    if not os.path.exists("pids"):
        start()
    return x * x
"""


@pytest.mark.parametrize("function", ["hangs_with_the_gil", "returns"])
def test_a_plugins_children_end_with_the_main_process(function):
    Path("mine.py").write_text(PLUGIN)
    line = f"verify --seconds 600 --timeout 600 --max-bits 4096 --plugin mine.py:{function}"
    family = []
    with subprocess.Popen([*SSATEST, *line.split()], stdout=subprocess.DEVNULL) as main:
        try:
            family = [psutil.Process(pid) for pid in wait_for_pids("pids")]
            assert all(map(is_alive, family))
            main.kill()
            wait_for(lambda: not any(map(is_alive, family)), 30)
        finally:
            main.kill()
            for process in filter(is_alive, family):
                process.kill()


def test_a_plugins_children_end_when_the_run_finishes_normally():
    Path("mine.py").write_text(PLUGIN)
    line = "run --algorithms none --bits 64 --plugin mine.py:returns"
    subprocess.run([*SSATEST, *line.split()], check=True, capture_output=True)
    family = []
    for pid in Path("pids").read_text().split():
        with suppress(psutil.NoSuchProcess):
            family.append(psutil.Process(int(pid)))
    try:
        wait_for(lambda: not any(map(is_alive, family)), 10)
    finally:
        for process in filter(is_alive, family):
            process.kill()
