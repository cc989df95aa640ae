"""What the tests of plug-ins and of `verify` share."""

import shlex
import subprocess
from pathlib import Path

import pytest

SUPPORT = Path(__file__).parent
QUICK = "--seconds 0.1 --max-bits 2048"


def compiled(name, folder, *options):
    pytest.importorskip("ssatest._native")
    library = folder / Path(name).with_suffix(".so").name
    command = ["cc", "-O2", "-fno-strict-aliasing", "-shared", "-fPIC", SUPPORT / name]
    subprocess.run([*command, "-o", library, *options], check=True)
    return library


def caught(ssatest, options):
    """Return the one failure that `verify` finds, having checked that its command repeats it."""
    done = ssatest(f"verify --seed 1 {options}", 3)
    [failure] = done.records("failure")
    assert failure["repeat"] in done.text
    [again] = ssatest(shlex.join(shlex.split(failure["repeat"])[1:]), 3).records("failure")
    for name in ("kind", "limb", "detail", "expected", "actual"):
        assert again["fault"][name] == failure["fault"][name]
    return failure
