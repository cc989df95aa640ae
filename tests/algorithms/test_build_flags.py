"""What setup.py asks of the compiler: each platform's kernel sets, and the user's flags except
those that would break the kernels."""

import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from itertools import pairwise

import pytest
from support import ROOT, needs_native

pytest.importorskip("setuptools")
pytestmark = [
    pytest.mark.slow,
    needs_native,
    pytest.mark.skipif(
        sysconfig.get_platform() != "linux-x86_64", reason="they play every platform from Linux"
    ),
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

# Stands in for macOS's lipo: joins what the recorder wrote for each processor.
LIPO = """
import json, sys
_, create, *parts, flag, path = sys.argv
assert (create, flag) == ("-create", "-output")
with open(path, "w") as output:
    json.dump([json.load(open(part)) for part in parts], output)
"""

X86_SETS = ["portable", "avx2", "avx512f", "avx512"]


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
    unset = dict.fromkeys(("CFLAGS", "CPPFLAGS", "LDFLAGS", "ARCHFLAGS", "SSATEST_BUILD_SETS"), "")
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
def test_unsafe_flags_are_dropped_from_compiler_and_linker(tree, variable):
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


def test_harmless_flags_are_passed_on(tree):
    wanted = [*HARMLESS, "-isysroot", "/", "-DEMULATE_IFMA"]
    link, compiles = commands(tree, CFLAGS=" ".join(wanted), LDFLAGS="-L/opt/y -Xlinker -O1")
    assert "-L/opt/y -Xlinker -O1" in " ".join(link)
    for command in compiles.values():
        assert " ".join(wanted) in " ".join(command)
        assert not {"-g0", "-mavx512ifma"} & set(command)


def test_a_flag_that_the_compiler_warns_of_is_left_out(tree):
    """The fake compiler warns about -mstore-max, as gcc 16 does."""
    warning = "cc1: warning: '-mstore-max=' is deprecated; use '-mmove-max=' instead"
    (tree / "warning.py").write_text(
        f"""
import sys
if "-E" in sys.argv:
    print({warning!r} if "-mstore-max=256" in sys.argv else "", file=sys.stderr)
    sys.exit()
{RECORDER}"""
    )
    compiler = f"{sys.executable} warning.py"
    build(tree, CC=compiler, LDSHARED=f"{compiler} -shared", SSATEST_BUILD_SETS="avx512f")
    [command] = (json.loads(o.read_text()) for o in tree.glob("build/**/avx512f/*/kernel_set.o"))
    assert [flag for flag in command if "-max=" in flag] == ["-mmove-max=256"]


def test_only_the_sets_that_are_asked_for_are_built(tree):
    _, compiles = commands(tree, SSATEST_BUILD_SETS="portable,avx2")
    assert {"portable", "avx2", "avx512f", "avx512"} & set(compiles) == {"portable", "avx2"}
    assert "-DBUILT_SETS=X(portable) X(avx2)" in compiles["select"]
    refused = python(tree, "setup.py", "build_ext", SSATEST_BUILD_SETS="mmx")
    assert refused.returncode != 0
    assert "'mmx'; choose from portable, avx2" in refused.stderr


def linked_sets(tree, link):
    """Return the kernel sets that the command `link` links.

    Also check that select.c is built for exactly those sets, and that every object file is compiled
    for the processor that `link` names.
    """
    compiles = [json.loads((tree / word).read_text()) for word in link if word.endswith(".o")]
    assert {named_processors(command) for command in compiles} == {named_processors(link)}
    words = [word for command in compiles for word in command]
    sets = [word.partition("=")[2] for word in words if word.startswith("-DKERNELS=")]
    asked = {word for word in words if word.startswith("-DBUILT_SETS=")}
    assert asked == {"-DBUILT_SETS=" + " ".join(f"X({name})" for name in sets)}
    if named_processors(link) == ("arm64",):
        assert not [word for word in words if word.startswith("-m")]
    return sets


def named_processors(command):
    return tuple(name for flag, name in pairwise(command) if flag == "-arch")


@pytest.mark.parametrize(
    ("platform", "flags", "sets"),
    [
        ("macosx-11.0-arm64", "", ["portable"]),
        ("macosx-10.13-x86_64", "", X86_SETS),
        ("macosx-10.13-universal2", "", X86_SETS),  # for the processor that it is built on
        ("macosx-10.13-universal2", "-arch x86_64", X86_SETS),
        ("macosx-10.13-universal2", "-arch arm64", ["portable"]),
        ("linux-aarch64", "", ["portable"]),
    ],
)
def test_a_build_for_one_processor_links_the_right_kernel_sets(tree, platform, flags, sets):
    pythons_own = "-arch arm64 -arch x86_64" if flags else ""
    link, _ = commands(tree, _PYTHON_HOST_PLATFORM=platform, ARCHFLAGS=flags, CFLAGS=pythons_own)
    assert named_processors(link) == named_processors(flags.split())
    assert linked_sets(tree, link) == sets


@pytest.mark.parametrize("variable", ["ARCHFLAGS", "CFLAGS", "LDFLAGS"])
def test_universal2_joins_a_build_for_each_processor(tree, variable):
    (tree / "lipo").write_text(f"#!{sys.executable}{LIPO}")
    (tree / "lipo").chmod(0o755)
    links, _ = commands(
        tree,
        _PYTHON_HOST_PLATFORM="macosx-10.13-universal2",
        PATH=f"{tree}:{os.environ['PATH']}",
        **{variable: "-arch arm64 -arch x86_64"},
    )
    assert {named_processors(link): linked_sets(tree, link) for link in links} == {
        ("arm64",): ["portable"],
        ("x86_64",): X86_SETS,
    }


def test_windows_builds_every_set_with_zig_whatever_cc_is(tree):
    (tree / "tools" / "windows").mkdir(parents=True)
    (tree / "tools" / "windows" / "zig_cc.py").write_text(RECORDER)
    library = build(tree, _PYTHON_HOST_PLATFORM="win-amd64", CC="false", CFLAGS="-Ofast -DMINE")
    assert linked_sets(tree, json.loads(library.read_text())) == X86_SETS
    for path in tree.glob("build/**/*.o"):
        command = json.loads(path.read_text())
        assert {"-DMINE", "-DMS_WIN64=", "-march=x86-64"} <= set(command)
        assert "-Ofast" not in command


@pytest.mark.parametrize("platform", ["win32", "win-arm64"])
def test_32_bit_and_arm_windows_build_without_the_c_kernels(tree, platform):
    arguments = ("setup.py", "build_ext", "--inplace")
    result = python(tree, *arguments, _PYTHON_HOST_PLATFORM=platform, SSATEST_REQUIRE_NATIVE="")
    assert result.returncode == 0
    assert "need a Python for x86-64" in result.stderr
    assert not list(tree.glob("ssatest/*.so"))


def test_a_build_given_unsafe_flags_is_correct_portable_and_keeps_the_float_state(tree):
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
def test_the_c_source_refuses_unsafe_compiler_flags(flags, message):
    command = ["cc", "-fsyntax-only", "-march=x86-64", ROOT / "algorithms" / "algorithms.h"]
    assert subprocess.run(command).returncode == 0
    result = subprocess.run([*command, *flags.split()], capture_output=True, text=True)
    assert result.returncode != 0
    assert message in result.stderr
