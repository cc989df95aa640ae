import json
import os
import re
from pathlib import Path
from statistics import median

import pytest
from support import FAULTY, WINDOWS, needs_native

from ssatest.engine import kernels
from ssatest.harness.handle import FIRST_CALL
from ssatest.results import events, jsonl


def timed(done):
    return [(m["algorithm"], m["bits"], m["status"]) for m in done.records("measurement")]


@needs_native
def test_a_run_times_checks_prints_and_saves_its_results(ssatest):
    done = ssatest("run --input random --max-bits 128 --seed 5")
    assert re.fullmatch(r"logs/\d{4}-\d\d-\d\d_\d{6}_run.jsonl", done.results.as_posix())
    four = ("classic", "karatsuba", "toom3", "ssa")
    assert timed(done) == [(name, bits, "ok") for bits in (64, 91, 128) for name in four]
    first = json.loads(done.results.read_text().splitlines()[0])
    assert (first["format"], first["settings"]["seed"], first["machine"]["family"]) == (1, 5, 6)
    assert first["kernels"] == kernels.available()[-1]
    last = done.records("measurement")[-1]
    assert last["checked_by"] == ["classic", "residue"]
    assert last["seconds"] == median(last["samples"])
    assert len(last["yardsticks"]) == len(last["samples"])
    assert not done.records("sampled")
    assert done.text.index("First pass") < done.text.index("±") < done.text.index("one core")
    assert "Number_of_cycles_per_second" in done.log
    assert re.search(r"fastest 64 to \d+ 19 to \d+ Classic", done.words)
    assert "All 12 results are correct." in done.words
    assert "Next: ssatest report --open plots" in done.words
    assert "\x1b" not in done.text


@needs_native
def test_all_algorithms_and_series_fit_80_columns(ssatest):
    done = ssatest(
        "run --algorithms all,gmp,python-int --input min --input max --operation square "
        "--operation multiply --bits 2000"
    )
    names = [
        "classic",
        "karatsuba",
        "toom3",
        "toom4",
        "toom5",
        "ssa",
        "ntt",
        "fft",
        "auto",
        "gmp",
        "python-int",
    ]
    assert timed(done) == [(name, 2000, "ok") for name in names] * 4
    assert max(len(line) for line in done.text.splitlines() if f"logs{os.sep}" not in line) <= 80
    assert "times as long as squaring" in done.words


def test_the_python_backend_runs_and_is_named_in_the_log(ssatest):
    done = ssatest(
        "run --backend python --bits 1000 --algorithms klassiek,Toom-3,SSA,ntt --lang nl"
    )
    assert [name for name, _, _ in timed(done)] == ["classic", "toom3", "ssa", "ntt"]
    assert re.search(r"Backend +python", done.log)
    assert re.search(r" 1\.000 .* OK\n", done.log)
    assert "Alle 4 resultaten zijn juist." in done.text


def test_without_the_c_build_each_run_says_so(ssatest, monkeypatch):
    monkeypatch.setattr(kernels, "HAVE_NATIVE", False)
    done = ssatest("run --bits 256")
    assert "The C kernels are missing" in done.words
    assert done.run.header.kernels == "python"


@needs_native
def test_the_kernel_set_can_be_capped(ssatest, monkeypatch):
    monkeypatch.setenv("SSATEST_KERNELS", "portable")
    assert "Kernel set portable" in ssatest("info").words
    monkeypatch.setenv("SSATEST_KERNELS", "avx3")
    assert "SSATEST_KERNELS is 'avx3'" in ssatest("info", 2).text


def test_the_ratio_option_times_operands_of_unequal_length(ssatest):
    done = ssatest("run --ratio 3:2 --algorithms toom32,toom3 --bits 3000")
    assert {(m["operation"], m["bits"], m["b_bits"]) for m in done.records("measurement")} == {
        ("multiply", 3000, 2000)
    }


@needs_native
def test_a_forced_k_is_used_where_it_is_possible(ssatest):
    done = ssatest("run --algorithms classic,ssa --k 9 --bits 64,65536")
    assert [
        (m["bits"], m["container"]["k"]) for m in done.records("measurement") if m["container"]
    ] == [(65536, 9)]
    assert "Possible k there 2 to 6" in done.words


@needs_native
def test_the_log_says_how_many_threads_ran(ssatest):
    done = ssatest("run --algorithms ssa --threads 2 --bits 4096,2^22 --lang en")
    assert re.findall(r"(?m) (\d)$", done.log.partition(" threads\n")[2])[:2] == ["1", "2"]


@pytest.mark.parametrize(
    ("options", "status", "text"),
    [
        ("--algorithms karatsuba,tom3", 2, "did you mean toom3?"),
        ("--algorithms none", 2, "nothing to run"),
        (
            "--algorithms toom62 --ratio 3:2",
            2,
            "between 5:2 and 6:1, such as 6:2; this ratio suits toom32",
        ),
        ("--algorithms toom32", 2, "--ratio is between"),
        ("--ratio 3:2 --operation square", 2, "a square has one operand"),
        ("--k 30 --bits 64", 2, "k can be 2 to 6"),
        ("--k 0", 2, "k can be 2 to"),
        ("--k 5 --algorithms ntt", 2, "parameter of ssa"),
        ("--min-bits 1k --max-bits 100", 2, "above --max-bits"),
        ("--min-bits 100 --max-bits 110", 2, "lies from 100 to 110"),
        ("--bits 64 --max-bits 128", 2, "--bits replaces the default sizes"),
        ("--cutoff nan", 2, "is not a duration"),
        ("--input medium", 2, "choose from minimum"),
        ("--profile p.json --no-profile", 2, "exclude each other"),
        ("--profile p.json", 1, "p.json: cannot be read"),
        ("--bits 2^50", 1, "cannot fit: that needs"),
        ("--max-bits 1e15", 1, "cannot fit: that needs"),
        (f"--log-dir {FAULTY / 'logs'}", 1, f"cannot write to the log folder {FAULTY / 'logs'}"),
        ("--plugin mine.py", 2, "is none of"),
        ("--plugin ssa=mine.py:f", 2, "'ssa' is taken"),
        (
            "--plugin a.so:f --operation square --operation multiply",
            2,
            "cannot both square and multiply",
        ),
        ("--resume x.jsonl --seed 1", 2, "leave out --seed"),
    ],
)
def test_mistakes_are_refused_before_any_work(ssatest, options, status, text):
    assert text in ssatest(f"run {options}", status).words
    assert not list(Path().glob("logs/*"))


def test_a_size_too_large_is_refused_with_memory_needed_and_available(ssatest, monkeypatch):
    monkeypatch.setattr("ssatest.machine.memory.budget", lambda: 2**30)
    assert re.search(
        r"1,500,000,000 bits cannot fit: that needs [\d.]+ GiB of memory, and there is 1.00 GiB",
        ssatest("run --bits 1.5G", 1).text,
    )


@pytest.mark.parametrize(
    ("plugin", "text"),
    [
        ("missing.py:f", "cannot load missing.py: there is no such file"),
        ("no_such_module:f", "No module named 'no_such_module'"),
        ("./missing.so:f", "cannot load ./missing.so"),
        (f"{FAULTY}:absent", "has no function 'absent'"),
        (f"{FAULTY}:returns_text", "returns str, not an integer"),
        (f"{FAULTY}:right --operation multiply", "must take two integers"),
        ("broken.py:f", "cannot load broken.py: SyntaxError"),
        ("wide.py:f", "wide.py: it is in UTF-16"),
        ("wide.c:f", "wide.c: it is in UTF-16"),
        ("dies.py:f", "failed while it was being loaded (exit status 3)"),
    ],
)
def test_an_unusable_plugin_gives_a_one_line_error(ssatest, plugin, text):
    Path("broken.py").write_text("def f(:")
    for name in ("wide.py", "wide.c"):
        Path(name).write_text("f = 1", encoding="utf-16")
    Path("dies.py").write_text("import os; os._exit(3)")
    [line] = ssatest(f"run --plugin {plugin}", 1).text.splitlines()
    assert text in line


def test_plugins_are_timed_beside_the_built_in_algorithms(ssatest, c_plugins):
    Path("local.py").write_text("def f(a, b): return a * b")
    plugins = f"--plugin c={c_plugins}:right_sqr,right_mul --plugin local:f"
    done = ssatest(
        f"run --algorithms classic --bits 640 --operation square --operation multiply {plugins}"
    )
    assert timed(done) == [(name, 640, "ok") for name in ("classic", "c", "f")] * 2
    assert "has no symbol 'absent'" in ssatest(f"run --plugin {c_plugins}:absent", 1).text


def test_what_a_plugin_prints_stays_off_the_screen(ssatest, capfd):
    done = ssatest(f"run --algorithms none --bits 64 --plugin {FAULTY}:chatty")
    assert "noise" not in done.text + "".join(capfd.readouterr())


def test_a_wrong_routine_is_switched_off_with_a_command_to_reproduce_the_fault(ssatest):
    done = ssatest(
        "run --algorithms classic --min-bits 700 --max-bits 1500 --plugin 'my "
        f"own={FAULTY}:wrong_from_1024_bits'",
        3,
    )
    assert timed(done) == [
        ("my own", 1024, "wrong"),
        ("classic", 724, "ok"),
        ("my own", 724, "ok"),
        ("classic", 1024, "ok"),
        ("classic", 1448, "ok"),
    ]
    assert "First wrong limb 3" in done.words
    [wrong] = [m for m in done.records("measurement") if m["repeat"]]
    assert wrong["repeat"] in done.log
    assert timed(ssatest(wrong["repeat"].removeprefix("ssatest"), 3)) == [("my own", 1024, "wrong")]


def test_other_routines_continue_after_one_crashes_or_hangs(ssatest, c_plugins):
    expected = {
        "segfaults": ("crashed", "signal", "access violation" if WINDOWS else "SIGSEGV"),
        "aborts": ("crashed", "signal", "abort" if WINDOWS else "SIGABRT"),
        "spins": ("timeout", "timeout", FIRST_CALL),
        "changes_input": ("wrong", "input_changed", "a"),
        "exits": ("crashed", "exit", "7"),
        "calls_sys_exit": ("crashed", "exit", "5"),
        "killed": ("crashed", "memory", "no memory" if WINDOWS else "SIGKILL"),
        "negative": ("wrong", "out_of_range", None),
        "returns_a_float_later": ("wrong", "not_an_integer", "float"),
    }
    plugins = " ".join(
        f"--plugin {c_plugins if i < 4 else FAULTY}:{name}" for i, name in enumerate(expected)
    )
    done = ssatest(f"run --algorithms ssa --bits 256,512 --timeout 2 {plugins}", 3)
    failed = done.run.all(events.FailedMeasurement)
    assert {m.algorithm: (m.status, m.fault.kind, m.fault.detail) for m in failed} == expected
    assert timed(done)[-2:] == [("ssa", 256, "ok"), ("ssa", 512, "ok")]
    assert {off["algorithm"]: off["reason"] for off in done.records("switched_off")} == {
        name: status for name, (status, _, _) in expected.items()
    }


@pytest.fixture
def cut_short(ssatest):
    done = ssatest(f"run --algorithms classic --max-bits 256 --lang nl --plugin {FAULTY}:right")
    whole, text = timed(done), done.results.read_text()
    done.results.write_text(text[: text.index('"bits": 128, "algorithm": "right"')])
    done.results.with_suffix(".log").write_text(done.log[:3000], encoding="utf-8")
    return done, whole


def test_resume_finishes_a_run_in_its_own_files(ssatest, cut_short):
    done, whole = cut_short
    assert (
        "name the run's plug-ins again with --plugin: right"
        in ssatest(f"run --resume {done.results}", 1).words
    )
    ssatest(f"run --resume {done.results.with_suffix('.log')} --plugin {FAULTY}:right")
    assert timed(done) == whole
    assert "Berekening hervat" in done.log
    assert ssatest(f"report {done.results} --format log").stdout.decode() == done.log
    assert "already complete" in ssatest(f"run --resume {done.results}").text


@pytest.mark.parametrize(
    ("old", "new", "text"),
    [
        ('"model": 5', '"model": 6', "another machine"),
        ('"kernels": "', '"kernels": "x', "kernel set x"),
    ],
)
def test_resume_refuses_another_machine(ssatest, cut_short, old, new, text):
    path = cut_short[0].results
    path.write_text(before := path.read_text().replace(old, new))
    assert text in ssatest(f"run --resume {path} --plugin {FAULTY}:right", 1).text
    assert path.read_text() == before
    assert jsonl.read(path).run.outcome == "cut_short"


@pytest.fixture
def with_a_peer(ssatest):
    """A run of classic and decimal that was cut short."""
    done = ssatest("run --algorithms classic,decimal --bits 64,128")
    text = done.results.read_text()
    done.results.write_text(text[: text.index('"bits": 128, "algorithm": "decimal"')])
    return done


def test_resume_loads_a_peer_only_if_it_is_named_again(ssatest, with_a_peer):
    resume = f"run --resume {with_a_peer.results}"
    assert "again with --algorithms decimal" in ssatest(resume, 1).words
    assert "did not have ntt" in ssatest(f"{resume} --algorithms decimal,ntt", 1).words
    ssatest(f"{resume} --algorithms decimal")
    assert timed(with_a_peer)[-2:] == [("classic", 128, "ok"), ("decimal", 128, "ok")]


def test_another_version_of_a_peer_is_not_resumed_and_compare_names_it(ssatest, with_a_peer):
    text = with_a_peer.results.read_text()
    Path("other.jsonl").write_text(re.sub(r"libmpdec [\d.]+", "libmpdec 0.1", text))
    refused = ssatest("run --resume other.jsonl --algorithms decimal", 1)
    assert "decimal had version libmpdec 0.1, and now has libmpdec" in refused.words
    compared = ssatest(f"compare other.jsonl {with_a_peer.results}", 1)
    assert "Versions decimal libmpdec 0.1 -> decimal libmpdec" in compared.words
