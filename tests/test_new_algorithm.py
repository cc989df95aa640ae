"""Following "Adding an algorithm" in docs/code.md, in a copy of the source."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT, SAMPLES, needs_native

USE = """
import sys
from pathlib import Path
import ssatest
from ssatest.engine import backends, profiles
from ssatest.results import jsonl

assert Path(ssatest.__file__).is_relative_to(Path.cwd())
x, samples = 3**5000, Path(sys.argv[1])
for backend in ("native", "python"):
    assert ssatest.square(3, backend=backend) == 9
    assert ssatest.square(x, "halves", backend=backend) == x * x
    assert ssatest.multiply(x, 7**500, "halves", backend=backend) == x * 7**500
tunings = profiles.read(samples / "format1-profile.json").tuning
for kernels in ("portable", "python"):
    for name in ("halves", "toom5", "auto"):
        assert backends.for_kernels(kernels)(name, kernels, tunings).multiplier().square(x) == x * x
for path in samples.glob("*.jsonl"):
    assert len(jsonl.read(path).run.entries) == len(path.read_text().splitlines())
"""


def insert(path, line, before):
    text = Path(path).read_text(encoding="utf-8")
    assert text.count(before) == 1
    Path(path).write_text(text.replace(before, f"{line}\n{before}"), encoding="utf-8")


def python(*words):
    environment = os.environ | {"SSATEST_BUILD_SETS": "portable", "SSATEST_REQUIRE_NATIVE": "1"}
    done = subprocess.run(
        [sys.executable, *map(str, words)], env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr


def records(name, kind):
    [path] = Path("logs").glob(f"*_{name}.jsonl")
    return [r for r in map(json.loads, path.read_text().splitlines()) if r["type"] == kind]


@pytest.mark.slow
@needs_native
def test_an_algorithm_added_as_in_the_docs_works_and_stored_files_still_open():
    for folder in (ROOT / "algorithms", ROOT / "tools", ROOT / "ssatest"):
        shutil.copytree(
            folder, folder.name, ignore=shutil.ignore_patterns("*.so", "*.pyd", "__pycache__")
        )
    for name in ("setup.py", "pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, name)
    page = (ROOT / "docs" / "code.md").read_text(encoding="utf-8")
    in_python, entry, in_c, row = re.findall(r"```(?:python|text|c)\n(.*?)```", page, re.S)
    Path("ssatest/reference/halves.py").write_text(in_python)
    insert("ssatest/engine/registry.py", "from ssatest.reference import halves", "class Kind")
    insert("ssatest/engine/registry.py", entry, "    _toom(3, 3,")
    Path("algorithms/halves.c").write_text(in_c)
    insert("algorithms/dispatch.c", '#include "halves.c"', '#include "karatsuba.c"')
    insert("algorithms/dispatch.c", row, '    {"classic",')
    python("setup.py", "build_ext", "--inplace")

    python("-c", USE, SAMPLES)
    python("-m", "ssatest", "run", "--algorithms", "all", "--bits", "5000")
    assert "halves" in [m["algorithm"] for m in records("run", "measurement")]
    python(
        "-m", "ssatest", "verify", "--algorithms", "halves", "--max-bits", "4096", "--seconds", "1"
    )
    assert {(t["algorithm"], t["status"]) for t in records("verify", "tested")} >= {
        ("halves@portable", "ok")
    }
    python(
        "-m", "ssatest", "tune-k", "--stage", "thresholds", "--bits", "4096", "--output", "p.json"
    )
    thresholds = json.loads(Path("p.json").read_text())["tuning"]["square"]["thresholds"]
    assert [step["algorithm"] for step in thresholds][:3] == ["karatsuba", "halves", "toom3"]
