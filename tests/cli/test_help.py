"""The help of each command, and shell completion."""

import re

import pytest
from click.shell_completion import ShellComplete

from ssatest.cli import COMMANDS, cli


@pytest.mark.parametrize("name", COMMANDS)
def test_the_help_lists_every_option_once(ssatest, name):
    listed = re.findall(r"(?m)^  (?:-h, )?(--[\w-]+)", ssatest(f"{name} -h").text)
    flags = [p.opts[0] for p in cli.get_command(None, name).params if p.opts[0].startswith("--")]
    assert sorted(listed) == sorted([*flags, "--help"])


def test_the_common_options_come_first(ssatest):
    first = ssatest("run -h").text.partition("Common options:\n")[2].partition("\n\n")[0]
    common = ["--input", "--algorithms", "--max-bits", "--operation", "--lang"]
    assert re.findall(r"(?m)^  (--[\w-]+)", first) == common


def completions(line):
    *words, typed = line.split(" ")
    return ShellComplete(cli, {}, "ssatest", "_SSATEST_COMPLETE").get_completions(words, typed)


@pytest.mark.parametrize(
    ("line", "offered"),
    [
        ("t", ["tune-k", "template"]),
        ("run --algorithms toom3", ["toom3", "toom32"]),
        ("verify --algorithms gmp,go,g", []),
        ("run --algorithms ssa,g", ["ssa,gmp", "ssa,go"]),
        ("run --algorithms p", ["python-int", "peers"]),
        ("run --input m", ["minimum", "maximum"]),
        ("run --operation m", ["multiply"]),
        ("report --baseline k", ["karatsuba"]),
        ("demo t", ["toom", "transform"]),
        ("report --format p", ["png", "pdf"]),
        ("compare --format c", ["csv", "csv-nl"]),
    ],
)
def test_completion_offers_names(line, offered):
    assert [item.value for item in completions(line)] == offered


@pytest.mark.parametrize("line", ["report lo", "run --plugin mi", "run --resume lo"])
def test_completion_leaves_files_to_the_shell(line):
    assert [item.type for item in completions(line)] == ["file"]
