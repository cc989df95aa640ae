import resource
import time
from types import SimpleNamespace

import psutil
import pytest

from ssatest.machine import clock, memory, processor


def test_zeros_that_cpuinfo_drops_are_zero():
    found = processor.from_cpuinfo({"vendor_id_raw": "AuthenticAMD", "family": 25, "model": 17})
    assert (found.type, found.family, found.model, found.stepping) == (0, 25, 17, 0)


def test_what_arm_cannot_tell_is_unknown():
    found = processor.from_cpuinfo({"brand_raw": "Neoverse-N1"})
    assert (found.type, found.family, found.model, found.stepping) == (None,) * 4


def test_the_clock_is_calibrated_against_the_monotonic_one(monkeypatch):
    now = [0]
    monkeypatch.setattr(time, "monotonic_ns", lambda: now[0])
    monkeypatch.setattr(time, "sleep", lambda seconds: now.__setitem__(0, now[0] + 50_000_000))
    assert clock.cycles_per_second(lambda: 3 * now[0]) == 3_000_000_000
    assert clock.cycles_per_second(lambda: 0) is None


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
    assert min(memory.cgroup_room(tmp_path)) == 700


@pytest.mark.parametrize("sizes", [(1, 2, 3), (2, 1, 3), (3, 2, 1)])
def test_the_budget_is_the_least_of_three(monkeypatch, sizes):
    available, cgroup, ulimit = (size << 30 for size in sizes)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=available))
    monkeypatch.setattr(memory, "cgroup_room", lambda: [cgroup])
    monkeypatch.setattr(
        resource, "getrlimit", lambda kind: (ulimit + memory.ADDRESS_SPACE_RESERVE, -1)
    )
    assert memory.budget() == int(0.95 * 2**30)
