import re
import shutil
from pathlib import Path

import pytest
from plugin_support import QUICK
from support import ROOT, needs_native

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def example(page, language):
    return re.search(
        rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(encoding="utf-8"), re.S
    )[1]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_linked_files_exist(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def anchors(page):
    titles = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_linked_sections_exist(page):
    links = re.findall(r"\]\(([^)#]*)#([^)]+)", page.read_text(encoding="utf-8"))
    assert [a for file, a in links if a not in anchors(page.parent / (file or page.name))] == []


@pytest.mark.slow
@needs_native
def test_the_dutch_quick_start_runs(ssatest):
    text = (ROOT / "docs" / "snelstart.md").read_text(encoding="utf-8")
    for line in re.findall(r"^    ssatest (.*)", text, re.M):
        ssatest(line)
    assert "Omslagpunten" in Path("rapport.html").read_text(encoding="utf-8")
    assert {"stappen.html", "grafiek.png", "tijden.csv"} <= {path.name for path in Path().iterdir()}


def test_the_readme_and_the_tasks_quote_the_example_run(ssatest):
    [run] = (ROOT / "logs" / "examples").glob("*.jsonl")
    shutil.copy(run, "example.jsonl")
    screen, log = (
        ssatest(f"report example.jsonl --lang en {more}").words for more in ("", "--format log")
    )
    answer = example("../README.md", "").partition("Log:")[0]
    assert " ".join(answer.split()) in screen
    tasks = (ROOT / "docs" / "tasks.md").read_text(encoding="utf-8")
    rows = re.findall(r"^[\d,]+ .*±.*|^\d\d:\d\d:\d\d .*", tasks, re.M)
    assert len(rows) > 5
    assert [row for row in rows if " ".join(row.split()).lstrip("0123456789:") not in log] == []


def test_the_librarys_example_runs():
    names = {}
    exec(example("library.md", "python"), names)
    assert names["out"][-1] == 2**64 - 1


@needs_native
def test_the_c_example_passes(ssatest, unhurried):
    Path("mine.c").write_text(example("plugins.md", "c"))
    assert "No fault was found" in ssatest(f"verify --plugin mine=mine.c:my_sqr {QUICK}").text


def test_the_python_example_passes_a_run_and_fails_verify(ssatest, unhurried):
    Path("mine.py").write_text(example("plugins.md", "python"))
    ssatest("run --algorithms none --plugin mine.py:square --bits 1024,4096")
    done = ssatest("verify --plugin mine.py:square --seed 1", 3)
    assert "square gives a wrong result" in done.text


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_row_of_a_table_has_as_many_cells_as_its_head(page):
    for table in re.findall(r"(?m)(?:^\|.*\n)+", page.read_text(encoding="utf-8")):
        rows = re.sub(r"`[^`\n]*`", "", table).splitlines()
        assert len({row.count("|") for row in rows}) == 1, rows[0]
