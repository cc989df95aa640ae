"""The user's compiler flags reach the build, except those that would break the kernels."""

import json
import os
import platform
import re
import shutil
import subprocess
import sys

import pytest
from support import ROOT, needs_native

pytest.importorskip("setuptools")
pytestmark = [
    needs_native,
    pytest.mark.skipif(platform.machine() != "x86_64", reason="the flags are those of x86-64"),
]

INSTRUCTIONS = ["-march=x86-64-v3", "-mavx512vl", "-msse4.2"]
ARITHMETIC = ["-Ofast", "-ffast-math", "-funsafe-math-optimizations", "-mfpmath=387", "-flto"]
HARMLESS = ["-I/opt/x", "-g", "-fstack-protector-strong", "-D_FORTIFY_SOURCE=2", "-m64"]

# Stands in for the compiler: writes its arguments where the output belongs.
RECORDER = """
import json, sys
with open(sys.argv[sys.argv.index("-o") + 1], "w") as output:
    json.dump(sys.argv[1:], output)
"""


@pytest.fixture
def tree(tmp_path):
    copy = tmp_path / "tree"
    for folder in ("algorithms", "ssatest"):
        shutil.copytree(
            ROOT / folder, copy / folder, ignore=shutil.ignore_patterns("*.so", "*.pyc")
        )
    for file in ("setup.py", "pyproject.toml", "README.md"):
        shutil.copy(ROOT / file, copy)
    return copy


def python(tree, *arguments, **variables):
    unset = dict.fromkeys(("CFLAGS", "CPPFLAGS", "LDFLAGS", "SSATEST_BUILD_SETS"), "")
    environment = os.environ | unset | {"SSATEST_REQUIRE_NATIVE": "1"} | variables
    command = [sys.executable, *arguments]
    return subprocess.run(command, cwd=tree, env=environment, capture_output=True, text=True)


def build(tree, **variables):
    result = python(tree, "setup.py", "build_ext", "--inplace", **variables)
    assert result.returncode == 0, result.stderr
    [library] = tree.glob("ssatest/*.so")
    return library


def commands(tree, **variables):
    """Return the arguments for the linker, and for the compiler by kernel set or file."""
    (tree / "recorder.py").write_text(RECORDER)
    recorder = f"{sys.executable} recorder.py"
    library = build(tree, CC=recorder, LDSHARED=f"{recorder} -shared", **variables)
    return json.loads(library.read_text()), {
        path.parts[-3] if path.stem == "kernel_set" else path.stem: json.loads(path.read_text())
        for path in tree.glob("build/**/*.o")
    }


@pytest.mark.parametrize("variable", ["CFLAGS", "CPPFLAGS", "LDFLAGS"])
def test_unwanted_flags_reach_no_command(tree, variable):
    unwanted = [*INSTRUCTIONS, *ARITHMETIC, "-march=native", "-mdaz-ftz", "-mpc32"]
    link, compiles = commands(tree, **{variable: " ".join([*unwanted, "-madx", "-mavx512f"])})
    for command in (link, *compiles.values()):
        assert not set(command) & set(unwanted)

    def having(flag):
        return {name for name, command in compiles.items() if flag in command}

    assert having("-madx") == {"avx2", "avx512f", "avx512"}
    assert having("-mavx512f") == {"avx512f", "avx512"}
    assert having("-mavx512ifma") == {"avx512"}
    assert {"portable", "select", "module"} < having("-march=x86-64") == set(compiles)


def test_harmless_flags_pass(tree):
    wanted = [*HARMLESS, "-isysroot", "/", "-DEMULATE_IFMA"]
    link, compiles = commands(tree, CFLAGS=" ".join(wanted), LDFLAGS="-L/opt/y -Xlinker -O1")
    assert "-L/opt/y -Xlinker -O1" in " ".join(link)
    for command in compiles.values():
        assert " ".join(wanted) in " ".join(command)
        assert not {"-g0", "-mavx512ifma"} & set(command)


def test_only_the_sets_that_are_asked_for_are_built(tree):
    _, compiles = commands(tree, SSATEST_BUILD_SETS="portable,avx2")
    assert {"portable", "avx2", "avx512f", "avx512"} & set(compiles) == {"portable", "avx2"}
    assert "-DBUILT_SETS=X(portable) X(avx2)" in compiles["select"]
    refused = python(tree, "setup.py", "build_ext", SSATEST_BUILD_SETS="mmx")
    assert refused.returncode != 0
    assert "'mmx'; choose from portable, avx2" in refused.stderr


def test_a_build_under_unwanted_flags_is_right_and_leaves_its_host_alone(tree):
    (tree / "hidden").write_text("-Ofast -ffast-math")
    flags = " ".join([*INSTRUCTIONS, *ARITHMETIC, "-UNDEBUG"])
    library = build(tree, CFLAGS=flags, LDFLAGS=f"{flags} @hidden", SSATEST_BUILD_SETS="portable")
    program = """
import ssatest
from ssatest import _native

assert _native.KERNEL_SETS == ("portable",)
assert _native.float_state() == _native.DEFAULT_FLOAT_STATE
assert all(ssatest.square(3**30_000, name) == 9**30_000 for name in _native.ALGORITHMS)
"""
    result = python(tree, "-c", program)
    assert result.returncode == 0, result.stderr
    assert b"broken contract" not in library.read_bytes()
    if shutil.which("objdump"):
        code = subprocess.check_output(["objdump", "-d", library], text=True)
        assert re.findall(r"\t(mulx|adcx|shlx|vmov|vadd|vfm|fmul)", code) == []


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("-ffast-math", "exact floating point"),
        ("-ffinite-math-only", "exact floating point"),
        ("-madx", "more instructions"),
        ("-DKERNELS=portable -mavx2", "more instructions"),
        ("-DKERNELS=avx2 -mavx512f", "more instructions"),
        ("-DKERNELS=avx2 -march=x86-64-v3", "more instructions"),
        ("-DKERNELS=avx512f -mavx512ifma", "more instructions"),
    ],
)
def test_the_c_refuses_flags_that_get_past_the_build(flags, message):
    command = ["cc", "-fsyntax-only", "-march=x86-64", ROOT / "algorithms" / "algorithms.h"]
    assert subprocess.run(command).returncode == 0
    result = subprocess.run([*command, *flags.split()], capture_output=True, text=True)
    assert result.returncode != 0
    assert message in result.stderr
