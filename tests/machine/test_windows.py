"""What only Windows has: exception codes, dialogs, drive letters, and DLLs identified by name."""

import ctypes
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest
from plugin_support import QUICK, SUPPORT, cc
from support import FAULTY, needs_native, not_under_wine, windows_only
from worker_tasks import error_mode, time_of_a_busy_child

from ssatest import _files
from ssatest.harness.handle import Worker
from ssatest.machine import memory, system
from ssatest.machine.system import processes, shell
from ssatest.results import events
from ssatest.routines.plugins import Plugin

pytestmark = [windows_only, pytest.mark.usefixtures("unhurried")]


@pytest.mark.parametrize(
    ("code", "kind", "detail"),
    [
        (3221225477, "signal", "access violation"),
        (0xC00000FD, "signal", "stack overflow"),
        (0xC0001234, "signal", "exception 0xC0001234"),
        (0xC000012D, "memory", "commitment limit"),
        (3, "exit", "3"),
        (0xFFFFFFFF, "exit", "-1"),
    ],
)
def test_an_exit_code_is_named(code, kind, detail):
    assert processes.ending(code) == (kind, detail)


CRASHES = """
#include <stdint.h>
static int *volatile nowhere;
static volatile int zero, one = 1;
void divides(void) { zero = 7 * one / zero; }
void illegal(void) { __asm__ volatile("ud2"); }
void in_load(void) {}
void *ssatest_load_in_load(void) { return (void *)(intptr_t)*nowhere; }
void ssatest_store_in_load(void) {}
void ssatest_free_in_load(void) {}
void in_shape(void) {}
void ssatest_shape_in_shape(void) { *nowhere = 0; }
"""


@needs_native
def test_crashes_are_named_in_the_timed_call_and_around_it(ssatest):
    Path("m.c").write_text(CRASHES)
    cc("m.c", "-o", "m.dll")
    named = {
        "divides": "integer division by zero",
        "illegal": "illegal instruction",
        "in_load": "access violation",
    }
    plugins = " ".join(f"--plugin m.dll:{name}" for name in named)
    done = ssatest(f"run --algorithms classic --bits 64 {plugins}", 3)
    faults = {m.algorithm: m.fault for m in done.run.all(events.FailedMeasurement)}
    assert {name: (fault.kind, fault.detail) for name, fault in faults.items()} == {
        name: ("signal", detail) for name, detail in named.items()
    }
    assert "loaded (signal access violation)" in ssatest("run --plugin m.dll:in_shape", 1).words


def test_the_worker_shows_no_dialog_for_a_crash():
    kernel32, no_dialogs = ctypes.windll.kernel32, 0x8003
    inherited = kernel32.SetErrorMode(0)
    try:
        with Worker() as worker:
            assert worker.run(error_mode) & no_dialogs == no_dialogs
    finally:
        kernel32.SetErrorMode(inherited)


@not_under_wine("keeps no account of a job's processor time")
def test_processor_time_includes_that_of_a_program():
    with Worker() as worker:
        assert worker.run(time_of_a_busy_child, 0.3) > 0.25


@pytest.mark.parametrize(
    ("text", "name", "where"),
    [
        (r"C:\x\mine.dll:f", "f", r"C:\x\mine.dll"),
        (r"old=C:\os=win\MINE.DLL:f", "old", r"C:\os=win\MINE.DLL"),
        (r"old=.\os=win\mine.dll:f", "old", r".\os=win\mine.dll"),
        (r"old=..\src\mine.c:f", "old", r"..\src\mine.c"),
    ],
)
def test_a_plugin_can_be_given_by_a_windows_path(text, name, where):
    plugin = Plugin.parse(text)
    assert (plugin.name, plugin.where, plugin.symbols, plugin.is_c) == (name, where, ("f",), True)


def test_a_drive_letters_colon_is_not_taken_for_the_symbol_separator():
    with pytest.raises(ValueError, match=r"is none of NAME=lib\.dll:symbol"):
        Plugin.parse(r"mine=C:\x\mine.dll")


def test_a_program_in_a_folder_with_a_space_runs(ssatest):
    folder = Path("my programs").resolve()
    folder.mkdir()
    shutil.copy(SUPPORT / "program.py", folder)
    command = f'"{sys.executable}" -IS "{folder}\\program.py" only_squares'
    done = ssatest(f"verify {QUICK} --plugin 'mine=exec:{command}'")
    assert [t["status"] for t in done.records("tested")] == ["ok"]


@needs_native
def test_a_dll_that_cannot_be_loaded_says_why(ssatest):
    Path("text.dll").write_text("no DLL")
    assert "not a DLL for 64-bit Windows" in ssatest("run --plugin text.dll:f", 1).words


USES_A_DLL = """
void right_sqr(unsigned long long *r, const unsigned long long *a, long n);
__declspec(dllimport) int own_error(void);
void sqr(unsigned long long *r, const unsigned long long *a, long n) {
    right_sqr(r, a, n);
    r[0] ^= own_error();
}
"""


@needs_native
def test_a_build_never_runs_another_builds_dependency(ssatest):
    Path("sqr.c").write_text(USES_A_DLL)
    for build, error in (("old", 0), ("new", 1)):
        Path(build).mkdir()
        Path("error.c").write_text(f"int own_error(void) {{ return {error}; }}")
        cc("error.c", "-o", f"{build}/mine.dll")
    cc("sqr.c", FAULTY.with_suffix(".c"), "old/mine.dll", "-o", "old/sqr.dll")
    shutil.copy("old/sqr.dll", "new")
    line = r"run --algorithms none --bits 128 --plugin old=old\sqr.dll:sqr"
    both = rf"{line} --plugin new=new\sqr.dll:sqr"
    assert re.search(r"new needs its own \S+new.mine.dll, but would get", ssatest(both, 1).words)
    shutil.copy("old/mine.dll", "new")
    assert len(ssatest(both).records("measurement")) == 2
    Path("old/mine.dll").unlink()
    assert "a DLL that it needs is neither beside it nor on the PATH" in ssatest(line, 1).words


def test_the_memory_budget_respects_the_commit_limit_and_job_limits(monkeypatch):
    api = system.memory.api
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=2**60))
    assert 0 < memory.budget() < 2**50

    def job(flags):
        def answer(limits):
            limits.flags, limits.process_memory, limits.job_memory = flags, 64 << 20, 1

        monkeypatch.setattr(api, "ask_own_job", answer)
        return memory.budget()

    assert job(api.JobLimits.PROCESS_MEMORY) == int(0.95 * (32 << 20))
    assert job(api.JobLimits.JOB_MEMORY) == 0


@needs_native
def test_max_bits_memory_stays_within_the_memory_budget(ssatest, monkeypatch):
    budget = 160 << 20
    monkeypatch.setattr(memory, "budget", lambda: budget)
    run = ssatest("run --algorithms ssa --min-bits 2^25 --max-bits memory").run
    assert run.all(events.MemoryLimit)[0].budget == budget
    assert budget / 2 < max(size.peak_bytes or 0 for size in run.all(events.SizeDone)) <= budget


def test_in_a_virtual_environment_the_child_is_the_interpreter_itself(monkeypatch):
    """A virtual environment's python.exe is only a launcher, so its process id is not the
    interpreter's.
    """
    folder, real = Path("venv").resolve(), Path(sys._base_executable)
    (folder / "Scripts").mkdir(parents=True)
    (folder / "Scripts" / "python.exe").touch()
    (folder / "pyvenv.cfg").write_text(f"home = {real.parent}\n", encoding="utf-8")
    monkeypatch.setattr(sys, "executable", str(folder / "Scripts" / "python.exe"))
    code = "import os; print(os.getpid(), os.path.basename(sys.prefix))"
    child = processes.Child(code, stdout=subprocess.PIPE)
    try:
        assert child.process.communicate()[0].split() == [b"%d" % child.process.pid, b"venv"]
    finally:
        child.kill()


def test_the_structures_have_the_sizes_that_windows_expects():
    api = system.memory.api
    assert list(map(ctypes.sizeof, (api.MemoryStatus, api.JobAccount, api.JobLimits))) == [
        64, 48, 144,
    ]  # fmt: skip


def test_a_file_is_replaced_once_its_reader_closes_it(monkeypatch):
    path = Path("profile.json")
    path.write_bytes(b"old")
    with path.open("rb") as reader:
        monkeypatch.setattr(time, "sleep", lambda seconds: None)
        with pytest.raises(PermissionError):
            _files.write_atomically(path, b"new\n")
        monkeypatch.setattr(time, "sleep", lambda seconds: reader.close())
        _files.write_atomically(path, b"new\n")
    assert [(p.name, p.read_bytes()) for p in Path().iterdir()] == [("profile.json", b"new\n")]


@pytest.mark.parametrize(
    ("ancestors", "line"),
    [
        (["ssatest.exe", "pwsh.exe", "cmd.exe"], r"x 'a\$b'"),
        (["CMD.EXE", "powershell.exe"], r'x "a\$b"'),
        (["explorer.exe"], r'x "a\$b"'),
        (["bash.exe"], r"x 'a\$b'"),
    ],
)
def test_commands_are_quoted_for_the_nearest_shell(monkeypatch, ancestors, line):
    parents = [SimpleNamespace(name=lambda name=name: name) for name in ancestors]
    monkeypatch.setattr(psutil.Process, "parents", lambda process: parents)
    monkeypatch.setattr(shell, "_users_shell", shell._users_shell.__wrapped__)
    assert shell.join(["x", r"a\$b"]) == line
