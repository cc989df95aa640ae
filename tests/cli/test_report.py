import csv
import io
import json
import re
import shutil
from pathlib import Path

import pytest
from support import FAULTY, SAMPLES

RUN = SAMPLES / "format1-run.jsonl"
COMMANDS = ("run", "tune-k", "verify", "demo")


def records(path=RUN):
    return [json.loads(line) for line in path.read_text().splitlines()]


@pytest.mark.parametrize(
    "line",
    [
        "run --max-bits 128 --input all",
        "tune-k --stage k --bits 5000 --no-save --lang nl",
        "demo negacyclic 5 --lang en",
    ],
)
def test_report_reproduces_the_log_byte_for_byte(ssatest, line):
    done = ssatest(line)
    assert ssatest("report --format log").stdout == done.results.with_suffix(".log").read_bytes()
    for lang, word in (("en", "correct."), ("nl", "juist.")):
        assert (
            word
            in ssatest(f"report {done.results.with_suffix('.log')} --format log --lang {lang}").text
        )


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize(
    "form", ["summary", "log", "csv", "markdown", pytest.param("html", marks=pytest.mark.slow)]
)
def test_every_text_format_reports_complete_and_truncated_runs(ssatest, command, form):
    lines = (SAMPLES / f"format1-{command}.jsonl").read_text().splitlines(keepends=True)
    for count in (1, 4, len(lines)):
        Path("run.jsonl").write_text("".join(lines[:count]))
        text = ssatest(f"report run.jsonl --format {form} --lang en").text
        if form == "csv":
            kinds = ("measurement", "trial", "tested")
            assert [row["algorithm"] for row in csv.DictReader(io.StringIO(text))] == [
                r["algorithm"] for r in map(json.loads, lines[:count]) if r["type"] in kinds
            ]
        else:
            assert f"ssatest {command}" in text
            assert ("This run was killed" in text) == (count < len(lines))


def test_the_report_includes_every_section_of_the_analysis(ssatest):
    words = ssatest(f"report {RUN}").words
    for text in (
        "the exponent over the largest sizes",
        "Time relative to random input",
        "Cost of a multiplication",
        "Peak memory",
        "Crossovers, today and as published",
    ):
        assert text in words
    assert re.search(r"SSA 1\.05 n log n log log n", words)


def test_the_newest_run_is_the_default_and_all_are_listed(ssatest):
    assert "there are no runs in logs" in ssatest("report", 1).text
    Path("logs").mkdir()
    shutil.copy(RUN, "logs/2026-02-01_090000_run.jsonl")
    shutil.copy(SAMPLES / "format1-demo.jsonl", "logs/2026-01-01_090000_demo.jsonl")
    Path("logs/notes.jsonl").write_text("{}")
    assert "2026-02-01_090000_run.jsonl" in ssatest("report").text
    assert re.search(
        r"notes.jsonl unreadable .*_demo.jsonl negacyclic; python .*_run.jsonl Classic, SSA, GMP, "
        r"off; square, multiply, minimum, random; 1,024 to 262,144 bits; avx512f; 2 faults",
        ssatest("report --list").words,
    )


def test_csv_has_a_row_for_each_measurement_in_full_precision(ssatest):
    rows = list(csv.DictReader(io.StringIO(ssatest(f"report {RUN} --format csv --lang nl").text)))
    stored = [record for record in records() if record["type"] == "measurement"]
    assert [(r["algorithm"], int(r["bits"]), r["status"]) for r in rows] == [
        (m["algorithm"], m["bits"], m["status"]) for m in stored
    ]
    assert [float(r["seconds"]) for r in rows if r["seconds"]] == [
        m["seconds"] for m in stored if m["seconds"]
    ]


def test_html_is_one_file_with_its_plots(ssatest):
    ssatest(f"report {SAMPLES / 'format1-tune-k.jsonl'} --output out/report.html --lang nl")
    page = Path("out/report.html").read_text(encoding="utf-8")
    assert '<html lang="nl">' in page
    assert page.count("<figure") == 3
    assert set(re.findall(r'(?:src|srcset|href)="(#|\w+)', page)) <= {"#", "data"}


def test_plots_are_written_as_png_and_svg_or_refused_with_a_reason(ssatest):
    shutil.copy(RUN, "run.jsonl")
    ssatest("report run.jsonl --format png --plot time")
    assert Path("run.png").read_bytes().startswith(b"\x89PNG")
    assert (
        "time relative to GMP"
        in ssatest("report run.jsonl --format svg --plot relative --baseline GMP").text
    )
    assert (
        "choose from: classic" in ssatest("report run.jsonl --format svg --baseline ntt", 2).words
    )
    assert "no timings" in ssatest(f"report {SAMPLES / 'format1-demo.jsonl'} --format svg", 1).text


def test_the_plot_option_with_a_text_format_gives_a_note(ssatest):
    assert "--plot is for png" in ssatest(f"report {RUN} --plot time").words
    assert "--plot is for png" not in ssatest(f"report {RUN} --plot time --output a.svg").words


def test_a_report_never_overwrites_its_run(ssatest):
    shutil.copy(RUN, "run.jsonl")
    assert "not overwritten" in ssatest("report run.jsonl --format csv --output run.jsonl", 1).text
    assert Path("run.jsonl").read_bytes() == RUN.read_bytes()
    for name in ("run.log", "run.LOG"):
        Path(name).write_text("with my notes")
        assert "not overwritten" in ssatest(f"report {RUN} --output {name}", 1).text


def test_markup_in_a_plugins_name_is_escaped_in_every_format(ssatest):
    names = ("<b>[/x]", "=1+1", "_$\\x$|")
    done = ssatest(
        "run --algorithms none --bits 64,128 "
        + " ".join(f"--plugin '{name}={FAULTY}:right'" for name in names)
    )
    compared = ssatest(f"compare {done.results} {done.results}").text
    assert all(name in text for name in names for text in (done.text, done.log, compared))
    page, markdown, table, image = (
        ssatest(f"report --format {form}").text for form in ("html", "markdown", "csv", "svg")
    )
    assert "<b>" not in page + markdown
    assert "&lt;b&gt;[/x]" in page
    assert r"&lt;b>\[/x\]" in markdown
    assert {row["algorithm"] for row in csv.DictReader(io.StringIO(table))} == {
        "<b>[/x]",
        "'=1+1",
        names[2],
    }
    assert names[2] in image
