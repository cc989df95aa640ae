"""What the tests of plug-ins and of `verify` share."""

import os
import subprocess
from pathlib import Path

import pytest

from ssatest.machine.system import libraries, shell, tools

SUPPORT = Path(__file__).parent
QUICK = "--seconds 0.1 --max-bits 2048"


def cc(*words):
    """Build a shared library."""
    compiler = shell.split(os.environ.get("CC", "")) or tools.compiler(cpp=False)
    command = [*compiler, "-O2", *tools.LIBRARY_FLAGS, *map(str, words)]
    subprocess.run(shell.runnable(command), check=True)


def compiled(name, folder, *options):
    pytest.importorskip("ssatest._native")
    library = folder / Path(name).with_suffix(libraries.SUFFIX).name
    cc("-fno-strict-aliasing", SUPPORT / name, "-o", library, *options)
    return library


def caught(ssatest, options):
    """Return the one failure that `verify` finds, having checked that its command repeats it."""
    done = ssatest(f"verify --seed 1 {options}", 3)
    [failure] = done.records("failure")
    assert failure["repeat"] in done.text
    [again] = ssatest(failure["repeat"].removeprefix("ssatest"), 3).records("failure")
    for name in ("kind", "limb", "detail", "expected", "actual"):
        assert again["fault"][name] == failure["fault"][name]
    return failure


WRAPPER = """
void right_sqr(unsigned long long *r, const unsigned long long *a, long n);
unsigned long own_error(void);
void sqr(unsigned long long *r, const unsigned long long *a, long n) {
    right_sqr(r, a, n);
    r[0] ^= own_error();
}
"""


def two_builds_with_one_soname():
    """Build old/sqr.so and new/sqr.so, each with its libmine.so. That of new is wrong."""
    Path("wrapper.c").write_text(WRAPPER)
    for build, error in (("old", 0), ("new", 1)):
        Path(build).mkdir()
        Path(build, "error.c").write_text(f"unsigned long own_error(void) {{ return {error}; }}")
        sources = (f"{build}/error.c", SUPPORT / "faulty.c")
        cc("-Wl,-Bsymbolic,-soname,libmine.so", *sources, "-o", f"{build}/libmine.so")
        linking = (f"-L{build}", "-lmine", "-Wl,-rpath,$ORIGIN,-soname,sqr.so")
        cc("wrapper.c", *linking, "-o", f"{build}/sqr.so")
