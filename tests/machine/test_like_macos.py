"""The real commands on Linux, with the features that macOS lacks removed, also in the worker."""

import ctypes.util
import os
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from plugin_support import QUICK, SUPPORT, two_builds_with_one_soname
from support import FAULTY, SSATEST, is_alive, needs_native, wait_for

from ssatest.machine.system import libraries
from ssatest.results import events, jsonl

pytestmark = [
    needs_native,
    pytest.mark.skipif(sys.platform != "linux", reason="it takes away what only Linux has"),
]


@pytest.fixture(autouse=True)
def like_macos(isolated, monkeypatch, tmp_path):
    monkeypatch.setenv("PYTHONPATH", str(SUPPORT / "like_macos"), prepend=os.pathsep)
    monkeypatch.setenv("LIKE_MACOS", str(tmp_path / "processes"))


def command(line, status=0):
    done = subprocess.run([*SSATEST, *line.split()], capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr) == (status, ""), done.stdout
    return " ".join(done.stdout.split())


def last_run():
    return jsonl.read(jsonl.find_runs(Path("logs"))[-1]).run


def test_the_worker_also_runs_without_linux_features():
    Path("mine.py").write_text(
        "import ctypes, mmap, os, resource\n"
        "from ssatest.machine.system import libraries, memory\n"
        "assert not hasattr(os, 'memfd_create') and not hasattr(mmap, 'MADV_HUGEPAGE')\n"
        "assert not hasattr(ctypes.CDLL(None), 'prctl') and not hasattr(resource, 'RLIMIT_AS')\n"
        "assert memory.peak() is None and libraries.SUFFIX == '.dylib'\n"
        "def f(x): return x * x"
    )
    command(f"verify {QUICK} --plugin mine.py:f")
    assert len(Path("processes").read_text().split()) == 2


def test_run_and_report_work_with_a_peer_plugins_and_a_crash(c_plugins):
    Path("other.dylib").write_bytes(c_plugins.read_bytes())
    plugins = f"--plugin {FAULTY.with_suffix('.c')}:right_sqr --plugin other.dylib:aborts"
    command(f"run --algorithms ssa,gmp --threads 2 --bits 256,2^14 {plugins}", 3)
    assert {m.algorithm for m in last_run().timings} == {"ssa", "gmp", "right_sqr"}
    assert [(f.algorithm, f.status) for f in last_run().all(events.Failed)] == [
        ("aborts", "crashed")
    ]
    command("report --plot time --output time.svg")
    assert b"<svg" in Path("time.svg").read_bytes()


def test_two_builds_that_would_share_a_dependency_are_refused():
    two_builds_with_one_soname()
    line = "run --algorithms none --bits 64 --plugin old=old/sqr.so:sqr --plugin new=new/sqr.so:sqr"
    done = subprocess.run([*SSATEST, *line.split()], capture_output=True, text=True, check=False)
    assert done.returncode == 1
    assert f"new needs its own {Path('new/libmine.so').resolve()}, but would get" in done.stderr


def test_tune_k_info_demo_and_a_large_run_work():
    command("tune-k --stage k --bits 4096 --output profile.json")
    command("run --algorithms ntt --bits 2^23")
    assert "Memory budget" in command("info --profile profile.json")
    assert "The result is correct." in command("demo negacyclic")


def test_verify_catches_a_read_past_the_end_and_keeps_a_plugins_last_output(c_plugins):
    command(f"verify --bits 448 --plugin {c_plugins}:reads_past --plugin {FAULTY}:complains", 3)
    past, complaint = (failure.fault for failure in last_run().all(events.Failure))
    assert (past.kind, complaint.last_words) == ("read_past", ("about True \x1b[2J<b>",))


def test_a_worker_that_hangs_dies_with_its_parent():
    Path("mine.py").write_text(
        "import ctypes, pathlib\npathlib.Path('hanging').touch()\nctypes.PyDLL(None).sleep(600)"
    )
    line = "verify --plugin mine.py:f"
    with subprocess.Popen([*SSATEST, *line.split()], stdout=subprocess.DEVNULL) as main:
        try:
            wait_for(Path("hanging").exists)
            [worker] = psutil.Process(main.pid).children()
        finally:
            main.kill()
    wait_for(lambda: not is_alive(worker))


def test_a_peer_is_found_by_its_name_on_macos(monkeypatch):
    if not (name := ctypes.util.find_library("tommath")):
        pytest.skip("no libtommath on this system")
    assert "brew install libtommath" in command("info")
    Path("libtommath.1.3.dylib").write_bytes(libraries.file_of(ctypes.CDLL(name)).read_bytes())
    Path("libtommath.dylib").symlink_to("libtommath.1.3.dylib")
    monkeypatch.setenv("DYLD_LIBRARY_PATH", str(Path.cwd()))
    command(f"verify {QUICK} --algorithms libtommath")
    assert last_run().header.routines[0].version == "1.3"
