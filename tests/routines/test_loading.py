"""What is found out about plug-ins and peers before any work."""

import sys
from pathlib import Path

import pytest
from plugin_support import QUICK, cc
from support import needs_native, posix_only

from ssatest.harness import own_libraries
from ssatest.machine.installer import how_to_add
from ssatest.routines import templates
from ssatest.routines.peers import PEERS
from ssatest.routines.routine import CannotLoad

with_glibc = pytest.mark.skipif(sys.platform != "linux", reason="needs dlmopen")

LOADS_ITS_LIBRARY = """
import ctypes, pathlib
library = ctypes.CDLL(str(pathlib.Path(__file__).with_name("wrapper.so").resolve()))
def f(x): return x * x + library.error()
"""


@with_glibc
def test_a_python_plugin_never_runs_another_builds_dependency(ssatest):
    Path("wrapper.c").write_text("int own(void); int error(void) { return own(); }")
    for build, error in (("old", 0), ("new", 1)):
        Path(build).mkdir()
        Path(build, "mine.py").write_text(LOADS_ITS_LIBRARY)
        Path("own.c").write_text(f"int own(void) {{ return {error}; }}")
        cc("own.c", "-Wl,-soname,libown.so", "-o", f"{build}/libown.so")
        cc("wrapper.c", f"-L{build}", "-lown", "-Wl,-rpath,$ORIGIN", "-o", f"{build}/wrapper.so")
    line = "run --algorithms none --bits 64 --plugin old=old/mine.py:f --plugin new=new/mine.py:f"
    wanted, given = (Path(build, "libown.so").resolve() for build in ("new", "old"))
    assert f"new needs its own {wanted}, but would get {given}" in ssatest(line, 1).words
    wanted.write_bytes(given.read_bytes())
    assert ssatest(line).statuses == {"old": "ok", "new": "ok"}


def test_another_version_of_a_library_conflicts_unless_the_plugin_loads_its_own():
    paths = [Path(name) for name in ("liba.so.1.0", "liba.so.1.1", "liba.so.1.2", "libb.so")]
    for path in paths:
        path.write_text(path.name)
    with pytest.raises(
        CannotLoad, match=r"needs its own liba\.so\.1\.1, but would get liba\.so\.1\.0"
    ):
        own_libraries.check("mine", {paths[1]}, {paths[0]}, set())
    own_libraries.check("mine", {paths[1]}, {paths[0]}, {paths[2]})
    own_libraries.check("mine", {paths[3]}, {paths[0]}, set())


@with_glibc
def test_the_worker_does_not_load_libcrypto_before_a_plugin(ssatest):
    Path("mine.py").write_text(
        "assert 'libcrypto' not in open('/proc/self/maps').read()\ndef f(x): return x * x"
    )
    ssatest("run --algorithms none --bits 64 --plugin mine.py:f")


@with_glibc
@needs_native
def test_too_many_libraries_give_an_error_that_states_the_limit(ssatest, c_plugins):
    for number in range(17):
        Path(f"{number}.so").write_bytes(c_plugins.read_bytes())
    plugins = " ".join(f"--plugin p{number}=./{number}.so:right_sqr" for number in range(17))
    words = ssatest(f"run --algorithms none --bits 64 {plugins}", 1).words
    count = words.partition("cannot load ./")[2].partition(".so")[0]
    assert f"room for only {count} shared libraries side by side" in words


@needs_native
@pytest.mark.parametrize(
    ("options", "advice"),
    [
        ("verify --plugin mine.c:my_mul", "multiply"),
        ("run --plugin mine.c:my_mul", "multiply"),
        ("verify --plugin mine.c:my_sqr --operation multiply", "square"),
    ],
)
def test_a_signature_mismatch_suggests_the_right_operation_option(ssatest, options, advice):
    Path("mine.c").write_text(templates.text("c"))
    assert ssatest(f"{options} --bits 64", 1).words.endswith(f"give --operation {advice}")
    assert not Path("logs").exists()


ASSERTS = "#include <assert.h>\nvoid f(long long *r) { assert(r[0] == 12345); }"


@needs_native
@posix_only("a compiler that is a shell script")
def test_a_plugins_assertions_stay_on_under_a_compiler_that_defines_ndebug(ssatest, monkeypatch):
    """The fake compiler defines NDEBUG, as zig does with -O2."""
    Path("mine.c").write_text(ASSERTS)
    monkeypatch.setenv("CC", """sh -c 'exec cc -DNDEBUG "$@"' cc""")
    assert "Assertion" in ssatest(f"verify --plugin mine.c:f {QUICK}", 3).text
    monkeypatch.setenv("CFLAGS", "-DNDEBUG")
    assert "Assertion" not in ssatest(f"verify --plugin mine.c:f {QUICK}", 3).text


@pytest.fixture
def java_stubs(monkeypatch):
    """Install a `java` and a `javac` that exist but fail, as on a Mac without a JDK."""
    Path("bin").mkdir()
    for name in ("java", "javac"):
        Path("bin", name).write_text("#!/bin/sh\necho Unable to locate a Java Runtime >&2; exit 1")
        Path("bin", name).chmod(0o755)
    monkeypatch.setenv("PATH", str(Path("bin").resolve()))
    for name in set(PEERS) - {"java", "python-int"}:
        monkeypatch.delitem(PEERS, name)


@posix_only("shell scripts")
def test_a_peer_that_cannot_start_is_left_out_unless_it_was_named(ssatest, java_stubs):
    done = ssatest("run --algorithms classic,peers --bits 64")
    assert "the peer java is left out: java failed while it was being loaded" in done.words
    assert done.run.header.settings.algorithms == ("classic", "python-int")
    for line in ("info", "run --algorithms peers,java"):
        words = ssatest(line, int(line != "info")).words
        assert "Unable to locate a Java Runtime; it needs a JDK of version 11 or later" in words
    assert "Peers at hand python-int java failed" in ssatest("info").words


@pytest.mark.parametrize(
    ("mark", "advice"),
    [
        ("pyvenv.cfg", "pip install gmpy2"),
        ("pipx_metadata.json", "pipx inject ssatest gmpy2"),
        ("uv-receipt.toml", "`uv tool install --with gmpy2`"),
    ],
)
def test_install_advice_matches_pip_pipx_or_uv(monkeypatch, tmp_path, mark, advice):
    Path(mark).touch()
    monkeypatch.setattr(sys, "prefix", str(tmp_path))
    assert how_to_add("gmpy2").endswith(advice)


def test_a_gate_without_a_common_size_is_refused(ssatest):
    for name, bits in (("old", 256), ("new", 512)):
        Path(f"{name}.py").write_text(f"ssatest_shape = 'bits={bits}'\ndef f(x): return x * x")
    line = "run --plugin old=old.py:f --plugin new=new.py:f --baseline old --fail-slower 5"
    assert "cannot compare new with old" in ssatest(line, 1).words
