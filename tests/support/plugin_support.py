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
