"""Processors with performance and efficiency cores, as each system describes them."""

import os
import struct
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from support import posix_only, windows_only

from ssatest.machine.system import cores
from ssatest.machine.system.placement import Placement

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it is about Linux")


def each_core(name, *values):
    return {f"system/cpu/cpu{core}/{name}": str(value) for core, value in enumerate(values)}


@pytest.fixture
def linux(monkeypatch, tmp_path):
    """Yield a function that fakes the system files of four cores.

    The function returns a list that collects the affinities that are set afterwards.
    """

    def describe(files, allowed=(0, 1, 2, 3)):
        for name, text in files.items():
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_text(text + "\n")
        monkeypatch.setattr(cores, "_DEVICES", tmp_path)
        monkeypatch.setattr(os, "sched_getaffinity", lambda pid: set(allowed))
        monkeypatch.setattr(os, "sched_setaffinity", lambda pid, fast: were_set.append(fast))
        return were_set

    were_set = []
    cores.keep_on_fast_ones.cache_clear()
    yield describe
    cores.keep_on_fast_ones.cache_clear()


@on_linux
@pytest.mark.parametrize(
    ("files", "allowed", "fast"),
    [
        ({"cpu_core/cpus": "0-1,3"}, (0, 1, 2, 3), (0, 1, 3)),
        ({"cpu_core/cpus": "0-1"}, (1, 2), (1,)),
        ({"cpu_core/cpus": "0-1"}, (2, 3), None),
        (each_core("cpu_capacity", 446, 446, 1024, 1000), (0, 1, 2, 3), (2, 3)),
        (each_core("cpufreq/cpuinfo_max_freq", 5100, 3300, 5100, 3300), (0, 1, 2, 3), (0, 2)),
        (each_core("cpufreq/cpuinfo_max_freq", 5100, 4900, 5000, 4800), (0, 1, 2, 3), None),
        ({}, (0, 1, 2, 3), None),
    ],
)
def test_linux_pins_the_work_to_the_fast_cores_that_it_may_use(linux, files, allowed, fast):
    were_set = linux(files, allowed)
    assert cores.keep_on_fast_ones() == (fast and Placement("pinned", fast))
    assert were_set == ([fast] if fast else [])


@on_linux
def test_a_run_records_the_cores_that_it_ran_on(ssatest, linux):
    linux({"cpu_core/cpus": "0-1"})
    done = ssatest("run --algorithms classic --bits 64")
    assert (done.run.header.machine.placement, done.run.header.machine.cores) == ("pinned", (0, 1))
    assert "The work is kept on the performance cores: 0, 1." in done.log


@posix_only("this module")
@pytest.mark.parametrize(
    ("kinds", "error", "done"), [(1, 0, None), (2, 0, "preferred"), (2, 1, "refused")]
)
def test_macos_is_asked_for_the_fast_cores(kinds, error, done):
    system = SimpleNamespace(
        sysctlbyname=lambda name, value, *_: setattr(value._obj, "value", kinds),
        pthread_set_qos_class_self_np=lambda *_: error,
    )
    assert cores._prefer_fast_ones(system) == (done and Placement(done))


@windows_only
def test_windows_pins_the_work_to_the_fastest_class_of_cores(monkeypatch):
    sets = (struct.pack("<IIIHBBBBB13x", 32, 0, 256 + i, 0, i, i, 0, 0, i % 2) for i in range(4))
    were_set = []
    process = SimpleNamespace(cpu_affinity=lambda *new: were_set.extend(new) or [0, 1, 2, 3])
    monkeypatch.setattr(cores, "_cpu_sets", lambda: b"".join(sets))
    monkeypatch.setattr("psutil.Process", lambda: process)
    assert (cores.keep_on_fast_ones.__wrapped__(), were_set) == (
        Placement("pinned", (1, 3)),
        [[1, 3]],
    )
