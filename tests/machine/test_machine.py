import ctypes
import time
from statistics import median
from types import SimpleNamespace

import psutil
import pytest
from support import needs_native, posix_only

from ssatest.engine import kernels
from ssatest.machine import clock, memory, processor, system
from ssatest.machine.system.posix import cgroups


def test_fields_that_cpuinfo_omits_on_x86_are_zero():
    found = processor.from_cpuinfo({"vendor_id_raw": "AuthenticAMD", "family": 25, "model": 17})
    assert (found.type, found.family, found.model, found.stepping) == (0, 25, 17, 0)


def test_fields_that_cpuinfo_omits_on_arm_are_unknown():
    found = processor.from_cpuinfo({"brand_raw": "Neoverse-N1"})
    assert (found.type, found.family, found.model, found.stepping) == (None,) * 4


def test_the_cycle_counter_is_calibrated_against_perf_counter(monkeypatch):
    now = [0]
    monkeypatch.setattr(time, "perf_counter_ns", lambda: now[0])
    monkeypatch.setattr(time, "sleep", lambda seconds: now.__setitem__(0, now[0] + 50_000_000))
    assert clock.cycles_per_second(lambda: 3 * now[0]) == 3_000_000_000
    assert clock.cycles_per_second(lambda: 0) is None


@needs_native
def test_the_counters_rate_agrees_with_the_timing_loops_clock():
    """Take several readings and allow an outlier, because a reading may be preempted."""
    from ssatest import _native

    if not kernels.ticks():
        pytest.skip("this processor has no counter")
    wait = ctypes.CFUNCTYPE(None)(lambda: time.sleep(0.05))

    def rate_of_one_loop():
        before = kernels.ticks()
        nanoseconds, _ = _native.time_foreign(ctypes.cast(wait, ctypes.c_void_p).value, (), 1)
        return 1e9 * (kernels.ticks() - before) / nanoseconds

    in_the_loop = median(rate_of_one_loop() for _ in range(5))
    rates = [clock.cycles_per_second(kernels.ticks) for _ in range(5)]
    assert sum(rate == pytest.approx(in_the_loop, rel=0.005) for rate in rates) >= 4


@pytest.mark.parametrize(
    "files",
    [
        {
            "proc/self/cgroup": "0::/a/b",
            "sys/fs/cgroup/a/b/memory.max": "max",
            "sys/fs/cgroup/a/memory.max": "1000",
            "sys/fs/cgroup/a/memory.current": "400",
            "sys/fs/cgroup/a/memory.stat": "anon 300\ninactive_file 100",
        },
        {  # in a container, the path is the host's and the files are at the root
            "proc/self/cgroup": "3:cpu:/x\n4:memory:/docker/1",
            "sys/fs/cgroup/memory/memory.limit_in_bytes": "1000",
            "sys/fs/cgroup/memory/memory.usage_in_bytes": "300",
        },
        {
            "proc/self/cgroup": "0::/",
            "sys/fs/cgroup/memory.max": "max",
            "sys/fs/cgroup/memory.high": "1000",
            "sys/fs/cgroup/memory.current": "300",
        },
        {
            "proc/self/cgroup": "0::/",
            "sys/fs/cgroup/memory.max": "2000",
            "sys/fs/cgroup/memory.high": "1000",
            "sys/fs/cgroup/memory.current": "990",
            "sys/fs/cgroup/memory.stat": "file 700\nshmem 50\ninactive_file 50\nactive_file 600\n"
            "slab_reclaimable 40",
        },
        {
            "proc/self/cgroup": "4:memory:/",
            "sys/fs/cgroup/memory/memory.limit_in_bytes": "1000",
            "sys/fs/cgroup/memory/memory.usage_in_bytes": "990",
            "sys/fs/cgroup/memory/memory.stat": "total_inactive_file 90\ntotal_active_file 600",
        },
    ],
    ids=["v2", "v1", "memory.high alone", "v2 full of cache", "v1 full of cache"],
)
def test_cgroup_limits_are_found(tmp_path, files):
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert min(cgroups.room(tmp_path)) == 700


@posix_only("ulimit")
@pytest.mark.parametrize("sizes", [(1, 2, 3), (2, 1, 3), (3, 2, 1)])
def test_the_memory_budget_is_the_lowest_of_the_limits(monkeypatch, sizes):
    available, cgroup, ulimit = (size << 30 for size in sizes)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=available))
    monkeypatch.setattr(cgroups, "room", lambda: [cgroup])
    limit = ulimit + system.memory._ADDRESS_SPACE_RESERVE
    monkeypatch.setattr("resource.getrlimit", lambda kind: (limit, -1))
    assert memory.budget() == int(0.95 * 2**30)
