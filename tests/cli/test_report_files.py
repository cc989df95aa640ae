"""The files of `report`: choosing a format, ignoring user settings, and refusing input."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import SAMPLES, WINDOWS_FORMS

from ssatest.output.report import plain_matplotlib

RUN = SAMPLES / "format1-verify.jsonl"
PLOT = f"report {SAMPLES / 'format1-tune-k.jsonl'} --plot sawtooth"
ORIGINAL = "09:00:00 Disk logging enabeled\n09:00:02 SSA Test Program Version 10.0\n"


@pytest.mark.parametrize(
    ("line", "start"),
    [
        (f"{PLOT} --output x.PDF", b"%PDF"),
        (f"{PLOT} --format png --output x", b"\x89PNG"),
        (f"report {RUN} --output x.markdown", b"# "),
        (f"report {RUN} --output x.txt", bytes(RUN)),
        (f"report {RUN} --output x.2026-01", bytes(RUN)),
        (f"report {RUN} --format markdown --output x.txt", b"# "),
        (f"report {RUN} --format markdown --output x.mine", b"# "),
    ],
    ids=lambda value: value.rpartition(" ")[2] if isinstance(value, str) else "",
)
def test_the_format_follows_the_file_name(ssatest, line, start):
    ssatest(line)
    assert Path(line.split()[-1]).read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        *((f"--output x.{s}", f"cannot be written as .{s}") for s in ("json", "xlsx", "jpg", "gz")),
        ("--list --output x.txt", "leave out --output"),
    ],
)
def test_an_unsupported_extension_or_output_with_list_is_refused(ssatest, options, reason):
    assert reason in ssatest(f"report {RUN} {options}", 2).words
    assert not list(Path().glob("x.*"))


@pytest.mark.parametrize("name", ["old.log", "old.txt"])
@pytest.mark.parametrize("line", ["report {}", f"compare {RUN} {{}}", "run --resume {}"])
def test_a_log_of_the_original_program_gets_a_hint_to_use_replay(ssatest, line, name):
    for form in WINDOWS_FORMS.values():
        Path(name).write_bytes(form(ORIGINAL))
        assert f"`ssatest demo --replay {name}`" in ssatest(line.format(name), 1).words


def test_our_own_log_is_not_mistaken_for_the_original_programs(ssatest):
    shutil.copy(ssatest("demo acyclic --lang en").results.with_suffix(".log"), "alone.log")
    assert "alone.jsonl is not beside it" in ssatest("report alone.log", 1).words


@pytest.mark.slow
@pytest.mark.parametrize(("form", "folder"), [("svg", "."), ("png", "mpl"), ("pdf", "elsewhere")])
def test_plots_ignore_the_users_matplotlib_settings(ssatest, form, folder):
    Path(folder).mkdir(exist_ok=True)
    Path(folder, "matplotlibrc").write_bytes(b"text.usetex: True\nfont.size: 30\nnonsense\n# \xe9")
    theirs = {
        "MPLBACKEND": "module://matplotlib_inline.backend_inline",
        "MPLCONFIGDIR": "mpl",
        "MATPLOTLIBRC": "elsewhere",
    }
    command = [sys.executable, "-m", "ssatest", *PLOT.split(), "--output", f"theirs.{form}"]
    subprocess.run(command, env=os.environ | theirs, check=True)
    with plain_matplotlib.matplotlib.rc_context({"axes.facecolor": "red", "savefig.bbox": "tight"}):
        ssatest(f"{PLOT} --output ours.{form}")
    assert Path(f"theirs.{form}").read_bytes() == Path(f"ours.{form}").read_bytes()


@pytest.mark.parametrize("name", ["x.json", "x.html", "x.csv", "x.mine"])
def test_the_format_option_overrides_the_extension_with_a_note(ssatest, name):
    noted = (
        "is written as csv, because --format asks"
        in ssatest(f"report {RUN} --format csv --output {name}").text
    )
    assert noted == (name in ("x.json", "x.html"))
    assert Path(name).read_text().startswith("operation,")
