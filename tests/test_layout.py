"""Imports run downward."""

import re

import pytest
from support import ROOT

MAY_IMPORT = {
    "results": set(),
    "machine": set(),
    "reference": set(),
    "routines": {"results", "machine", "reference", "_native"},
    "harness": {"routines", "results", "machine", "_native"},
    "experiments": {"harness", "routines", "reference", "results"},
    "output": {"results"},
}


@pytest.mark.parametrize("package", MAY_IMPORT)
def test_imports_run_downward(package):
    source = "".join(
        path.read_text(encoding="utf-8") for path in (ROOT / "ssatest" / package).rglob("*.py")
    )
    assert source
    imported = set(re.findall(r"from ssatest(?:\.| import )(\w+)", source))
    assert imported - {package} <= MAY_IMPORT[package]
