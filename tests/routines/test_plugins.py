"""Naming, compiling and loading plug-ins, and the shapes that they state."""

import os
import shlex
import subprocess
from pathlib import Path

import pytest
from plugin_support import QUICK, caught, compiled
from support import FAULTY, SAMPLES, WINE, needs_native, posix_only

from ssatest.machine.system import tools
from ssatest.routines import shapes
from ssatest.routines.plugins import Plugin
from ssatest.routines.routine import CannotLoad

pytestmark = pytest.mark.usefixtures("unhurried")


@pytest.fixture(scope="module")
def shaped(tmp_path_factory):
    return compiled("shaped.c", tmp_path_factory.mktemp("shaped"))


@pytest.mark.parametrize("exists", [True, False])
@pytest.mark.parametrize(
    ("text", "name", "where"),
    [
        ("mine=./os=linux/ok.py:sq", "mine", "./os=linux/ok.py"),
        ("./os=linux/ok.py:sq", "sq", "./os=linux/ok.py"),
        ("a=b=./os=linux/ok.py:sq", "a=b", "./os=linux/ok.py"),
        ("mine=exec:run -Dos=linux a:b", "mine", "run -Dos=linux a:b"),
        ("exec:run x=exec:y Mine.jar", "Mine", "run x=exec:y Mine.jar"),
    ],
)
def test_name_and_path_are_split_correctly_if_the_path_has_an_equals_sign(
    text, name, where, exists
):
    if exists:
        Path("os=linux").mkdir()
        Path("os=linux/ok.py").touch()
    plugin = Plugin.parse(text)
    assert (plugin.name, plugin.where) == (name, where)
    assert Plugin.parse(f"{plugin.name}={plugin.source}") == plugin


def test_a_path_with_an_equals_sign_is_loaded(ssatest):
    Path("os=linux").mkdir()
    Path("os=linux/ok.py").write_text("def sq(x): return x * x")
    done = ssatest(f"verify {QUICK} --plugin mine=os=linux/ok.py:sq")
    assert done.records("tested")[0]["algorithm"] == "mine"


@needs_native
@pytest.mark.parametrize(
    ("name", "source", "text"),
    [
        (
            "m.c",
            "void my_sqr2(void) {} void other(void) {}",
            "similar names are my_sqr2 (it must not",
        ),
        ("m.cpp", "void my_sqr(long) {}", 'it has _Z6my_sqrl: in C++, declare it extern "C"'),
        ("m.cpp", 'extern "C" void my_sqr() {} void ssatest_load() {}', "_Z12ssatest_loadv"),
        ("m.c", "void my_sqr(void) {} void ssatest_load(void) {}", "no symbol 'ssatest_store'"),
        ("m.c", "\nvoid my_sqr(void) { x; }", "m.c:2:21: error:"),
        ("m.c", None, "cannot load m.c: there is no such file"),
    ],
)
def test_an_unusable_source_file_gives_a_one_line_error(ssatest, name, source, text):
    if name.endswith(".cpp") and WINE and "CXX" not in os.environ:
        pytest.skip("Wine has no C++ compiler")
    if source:
        Path(name).write_text(source)
    [line] = ssatest(f"verify --plugin {name}:my_sqr", 1).text.splitlines()
    assert text in line


def test_a_missing_compiler_gives_install_advice(ssatest, monkeypatch):
    monkeypatch.setenv("CC", "no-such-compiler")
    [line] = ssatest(f"verify --plugin {FAULTY.with_suffix('.c')}:f", 1).text.splitlines()
    assert line.endswith(f"; set CC, or {tools.HOW_TO_INSTALL['compiler']}")


@pytest.mark.parametrize(
    ("symbols", "largest"),
    [
        ("narrow_sqr,narrow_mul", 2048),
        ("fixed", 255),
        ("bounded --operation multiply", 1000),
        ("with_scratch", 2048),
    ],
)
def test_a_plugin_never_gets_inputs_outside_its_shape(ssatest, shaped, symbols, largest):
    tested = ssatest(f"verify {QUICK} --plugin {shaped}:{symbols}").records("tested")
    assert {t["largest_bits"] for t in tested} == {largest}


@pytest.mark.parametrize(
    ("symbol", "kind", "bits", "conditions"),
    [
        ("wrong_when_odd", "value", 96, []),
        ("too_little_scratch", "overrun", 64, []),
        ("cannot_alias", "value", 32, ["alias_a"]),
        ("needs_order --operation multiply", "signal", 64, ["shorter_first"]),
    ],
)
def test_verify_tests_what_the_shape_declares(ssatest, shaped, symbol, kind, bits, conditions):
    failure = caught(ssatest, f"--max-bits 2048 --plugin {shaped}:{symbol}")
    assert (failure["fault"]["kind"], failure["bits"]) == (kind, bits)
    assert failure["conditions"] == conditions


@pytest.mark.parametrize(
    ("options", "text"),
    [
        ("misspelt", "'limbs' is none of"),
        ("fixed --max-bits 128", "takes only 255 bits"),
        (f"fixed --replay {SAMPLES}/format1-failure.json", "outside the shape that fixed states"),
    ],
)
def test_a_misspelt_shape_or_a_request_outside_the_shape_is_refused(ssatest, shaped, options, text):
    assert text in ssatest(f"verify --plugin {shaped}:{options}", 1).words


@pytest.mark.parametrize(
    ("words", "text"),
    [
        ("format=3 novel", "upgrade ssatest"),
        ("signed", "'signed' is none of"),
        ("alias=no", "takes no value"),
        ("bits", "needs a value"),
        ("bits=0", "not a positive number"),
        ("bits=1 bits=2", "twice"),
        ("bits=8 max-bits=9", "fixes the size"),
        ("min-bits=9 max-bits=8", "above max-bits"),
        ("limb-bits=16", "32 or 64"),
        ("scratch=2n+", "as scratch=2n"),
        ("version='1", "no closing quotation"),
    ],
)
def test_an_invalid_shape_is_refused_with_its_reason(words, text):
    with pytest.raises(CannotLoad, match=text):
        shapes.parse(words, "square", shapes.ON_LIMBS, "mine.c")


@pytest.mark.parametrize(("text", "limbs"), [("n", (1, 0)), ("64", (0, 64)), ("3n+1", (3, 1))])
def test_the_scratch_size_in_a_shape_is_parsed(text, limbs):
    assert shapes.parse(f"scratch={text}", "square", shapes.ON_LIMBS, "")[0].scratch == limbs


OWN_TYPE = """
ssatest_shape = "signed"
def ssatest_load(x): return [x, "loaded"]
def ssatest_store(x): return x[0]
def unsigned(a): return [a[0] * abs(a[0]), "computed"]
def not_twice(a): return [a[0] ** 2 + (a[1] == "computed"), "computed"]
def spoils(a):
    a[0] = a[0] ** 2
    return a
"""


@pytest.mark.parametrize(
    ("name", "kind", "input_class"),
    [
        ("unsigned", "sign", "signs"),
        ("not_twice", "value", "fed_back"),
        ("spoils", "input_changed", "buffers"),
    ],
)
def test_a_custom_number_type_is_tested_for_signs_reuse_and_changed_inputs(
    ssatest, name, kind, input_class
):
    Path("own.py").write_text(OWN_TYPE)
    failure = caught(ssatest, f"--max-bits 2048 --plugin own.py:{name}")
    assert (failure["fault"]["kind"], failure["input_class"]) == (kind, input_class)


def test_load_and_store_are_not_timed(monkeypatch):
    """The test uses a fake clock that only the plug-in advances."""
    Path("steps.py").write_text(
        "import time\n"
        "def ssatest_load(x): time.now += 1000; return x\n"
        "def ssatest_store(x): time.now += 1000; return x\n"
        "def f(x): time.now += 7; return x * x\n"
    )
    monkeypatch.setattr("time.now", 0, raising=False)
    monkeypatch.setattr("time.perf_counter_ns", lambda: __import__("time").now)
    timer, out = (
        Plugin.parse(f"{Path.cwd()}/steps.py:f").load("square").timer(),
        memoryview(bytearray(16)),
    )
    a = memoryview(bytearray(8))
    for a[0] in (3, 3, 5):
        assert (timer(out, a, None, out, 10), out[0]) == (70, a[0] ** 2)


HEAP_OVERFLOW = """
#include <stdlib.h>
#include <string.h>
#include "faulty.c"
void copies(limb *r, const limb *a, long n) {
    limb *copy = memcpy(malloc(8 * n), a, 8 * n);
    right_sqr(r, copy, n);
    (void)((volatile limb *)copy)[n == 3 ? n : 0];
    free(copy);
}
"""


@needs_native
@pytest.mark.libraries
@posix_only("a sanitizer that can be preloaded")
@pytest.mark.parametrize("compiler", ["gcc", "clang"])
def test_address_sanitizer_works_beside_another_library(ssatest, c_plugins, compiler):
    Path("m.c").write_text(HEAP_OVERFLOW)
    support = shlex.quote(str(Path(__file__).parents[1] / "support"))
    command = f"{compiler} -g -fsanitize=address -shared -fPIC -I{support} m.c -o m.so"
    if subprocess.run(command, shell=True, check=False).returncode:
        pytest.skip(f"{compiler} cannot build with AddressSanitizer here")
    others = f"--plugin ./m.so:right_sqr --plugin plain={c_plugins}:right_sqr"
    done = ssatest(f"verify --bits 128,192 --seconds 0.1 --plugin ./m.so:copies {others}", 3)
    assert [t["status"] for t in done.records("tested")] == ["crashed", "ok", "ok"]
    assert "AddressSanitizer: heap-buffer-overflow" in done.text
    assert "m.c:8" in done.text
    assert done.records("sanitizer_loaded")


def test_a_run_keeps_to_the_shape_and_records_the_version(ssatest, shaped):
    plugins = " ".join(f"--plugin {shaped}:{s}" for s in ("narrow_sqr", "fixed", "with_scratch"))
    done = ssatest(f"run --algorithms none --bits 91 --bits 255 {plugins}")
    timed = {(m["algorithm"], m["bits"]) for m in done.records("measurement") if m["seconds"]}
    both = {(name, bits) for name in ("narrow_sqr", "with_scratch") for bits in (91, 255)}
    assert timed == {*both, ("fixed", 255)}
    assert "1.2.3" in done.log
    assert "takes only 255 bits" in ssatest(f"run --plugin {shaped}:fixed --max-bits 512", 1).words


def test_a_run_shows_what_a_routine_printed_before_it_crashed(ssatest):
    done = ssatest(f"run --algorithms none --bits 256 --plugin {FAULTY}:complains", 3)
    assert "| about True" in done.text
