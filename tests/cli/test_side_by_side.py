"""Plug-ins in one worker: two builds of one library, and routines that change the process."""

import re
import sys
from pathlib import Path

import pytest
from plugin_support import WRAPPER, cc, two_builds_with_one_soname
from support import FAULTY, needs_native, not_under_wine

from ssatest.machine.system import libraries
from ssatest.results import events


def without_noise_warning(text):
    return re.sub(r"The machine was noisy.*\n", "", text)


@needs_native
@pytest.mark.skipif(sys.platform != "linux", reason="needs dlmopen")
def test_two_builds_each_load_their_own_dependency_despite_equal_sonames(ssatest):
    two_builds_with_one_soname()
    plugins = "--plugin old=old/sqr.so:sqr --plugin new=new/sqr.so:sqr"
    done = ssatest(f"run --algorithms none --bits 128 {plugins}", 3)
    assert done.statuses == {"old": "ok", "new": "wrong"}


@needs_native
def test_two_builds_with_the_same_file_name_each_run_their_own_code(ssatest):
    Path("wrapper.c").write_text(WRAPPER + "unsigned long own_error(void) { return ERROR; }")
    name = f"sqr{libraries.SUFFIX}"
    for build, error in (("old", 0), ("new", 1)):
        Path(build).mkdir()
        cc(f"-DERROR={error}", "wrapper.c", FAULTY.with_suffix(".c"), "-o", Path(build, name))
    plugins = f"--plugin old={Path('old', name)}:sqr --plugin new={Path('new', name).resolve()}:sqr"
    done = ssatest(f"run --algorithms none --bits 128 {plugins}", 3)
    assert done.statuses == {"old": "ok", "new": "wrong"}


@pytest.mark.parametrize("lazily", [False, True])
def test_two_checkouts_each_import_their_own_modules(ssatest, lazily):
    for build, error in (("old", 0), ("new", 1)):
        Path(build, "mine").mkdir(parents=True)
        Path(build, "mine", "__init__.py").write_text("")
        Path(build, "mine", "core.py").write_text(f"ERROR = {error}")
        line = "from mine.core import ERROR"
        source = f"def f(x):\n    {line}\n" if lazily else f"{line}\ndef f(x):\n"
        Path(build, "glue.py").write_text(source + "    return x * x + ERROR")
    plugins = "--plugin old=old/glue.py:f --plugin new=new/glue.py:f"
    done = ssatest(f"run --algorithms none --bits 128 {plugins}", 3)
    assert done.statuses == {"old": "ok", "new": "wrong"}


ROUNDING = """
#include <fenv.h>
#ifdef _WIN32 /* MinGW has these in a library of its own, so they are made of MXCSR here */
#undef FE_UPWARD
#undef FE_TOWARDZERO
enum { FE_UPWARD = 0x4000, FE_TOWARDZERO = 0x6000 };
#define fegetround() (__builtin_ia32_stmxcsr() & 0x6000)
#define fesetround(mode) __builtin_ia32_ldmxcsr(0x1f80 | (mode))
#endif
void right_sqr(unsigned long long *r, const unsigned long long *a, long n);
#ifdef AT_LOAD
__attribute__((constructor)) static void start(void) { fesetround(FE_UPWARD); }
#endif
void changes(unsigned long long *r, const unsigned long long *a, long n) {
    right_sqr(r, a, n);
#ifdef AT_LOAD
    r[0] ^= fegetround() != FE_UPWARD;
#else
    fesetround(FE_TOWARDZERO);
#endif
}
"""
AT_LOAD = pytest.param("-DAT_LOAD", marks=not_under_wine("has a compiler without constructors"))


@needs_native
@pytest.mark.parametrize("when", [AT_LOAD, "-DIN_A_CALL"])
def test_a_changed_rounding_mode_is_reported_and_affects_no_other_routine(ssatest, when):
    Path("rounding.c").write_text(ROUNDING)
    cc(when, "rounding.c", FAULTY.with_suffix(".c"), "-lm", "-o", f"rounding{libraries.SUFFIX}")
    Path("floats.py").write_text("def f(x, t=1e-30): return x * x + (1 + t != 1 or 1 - t != 1)")
    plugins = f"--plugin ./rounding{libraries.SUFFIX}:changes --plugin floats.py:f"
    done = ssatest(f"run --algorithms ntt --bits 1000,20000 {plugins}")
    assert done.run.all(events.FloatStateChanged) == [events.FloatStateChanged("changes")]
    assert "changes leaves the floating-point state" in done.words


def test_a_baseline_adds_ratios_to_the_table_and_the_log(ssatest):
    done = ssatest(f"run --algorithms classic --bits 64 --plugin {FAULTY}:right --baseline Classic")
    assert re.search(r"above 1 is slower bits digits right 64 19 [\d.]+× ±", done.words)
    assert re.search(r"64 +19 +[\d.]+× ±", done.log)
    assert "Time relative to Classic" in ssatest("report --format markdown").text
    assert ssatest("report --format log").stdout.decode() == done.log
    assert not done.records("gate")


def test_the_gate_fails_a_plugin_that_does_far_more_work(ssatest):
    Path("slow.py").write_text("def f(x): return [x * x for _ in range(3000)][0]")
    plugins = f"--plugin old={FAULTY}:right --plugin new=slow.py:f"
    line = f"run --algorithms none --bits 64 {plugins} --fail-slower 2 --quiet"
    done = ssatest(f"{line} --baseline old", 4)
    assert done.stdout == b""
    assert "FAIL: new is more than 2.0% slower than old." in done.words
    ssatest(f"run --resume {done.results}", 4)
    assert without_noise_warning(ssatest(f"{line} --baseline new").text) == ""


@pytest.mark.parametrize(
    ("options", "text"),
    [
        ("--fail-slower 2", "needs a --baseline"),
        ("--baseline gmp", "'gmp' is not in this run; choose from: classic"),
        ("--baseline ssa --fail-slower 2", "name one beside the baseline"),
        ("--output run.json", "is named FILE.jsonl"),
    ],
)
def test_bad_baseline_and_output_options_are_refused(ssatest, options, text):
    assert text in ssatest(f"run {options}", 2).words


def test_output_names_both_files_and_overwrites_nothing(ssatest):
    line = "run --algorithms classic --bits 64 --quiet --output out/a.jsonl"
    done = ssatest(line)
    assert (without_noise_warning(done.text), done.results) == ("", Path("out/a.jsonl"))
    assert "The 1 result is correct." in done.log
    before = done.results.read_bytes()
    assert "is not overwritten" in ssatest(line, 1).words
    assert done.results.read_bytes() == before
    assert not Path("logs").exists()
