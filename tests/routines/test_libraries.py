"""The real peers and templates, and faults planted in GMP. `make test-slow` runs them all."""

import ctypes.util
import os
import random
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from plugin_support import QUICK, SUPPORT, compiled
from support import WINE, needs_native

from ssatest.machine.system import tools
from ssatest.routines.peers import PEERS, in_python
from ssatest.routines.templates import BY_LANGUAGE

pytestmark = needs_native
HOME = Path.home()
TOOLS = {"rust": "rustc", "java": "javac", "node": "node", "go": "go"}


def need(present, what):
    if not present:
        required = os.environ.get("SSATEST_REQUIRE_PEERS") and not WINE  # Wine has only Python
        (pytest.fail if required else pytest.skip)(what)


def peer(name):
    need(PEERS[name].at_hand, f"{name} is not installed: {PEERS[name].install}")
    return name


@pytest.fixture(autouse=True)
def toolchains(monkeypatch, tmp_path_factory):
    """Point rustup at its real folder and Go at a shared cache, as each test has an empty HOME."""
    monkeypatch.setenv("RUSTUP_HOME", os.environ.get("RUSTUP_HOME", str(HOME / ".rustup")))
    monkeypatch.setenv("GOCACHE", str(tmp_path_factory.getbasetemp() / "go"))


@pytest.mark.parametrize("name", PEERS)
def test_each_peer_passes_and_tells_its_version(ssatest, unhurried, name):
    done = ssatest(f"verify --algorithms {peer(name)} --bits 100,9000 --seconds 0.01")
    assert [t["status"] for t in done.records("tested")] == ["ok", "ok"]
    assert re.search(r"\d+\.\d+", done.run.header.routines[0].version)


@pytest.mark.libraries
@pytest.mark.parametrize("name", PEERS)
def test_each_peer_passes_a_longer_verify_and_can_be_timed(ssatest, unhurried, name):
    ssatest(f"verify --algorithms {peer(name)} --max-bits 2^17 --seconds 0.2")
    done = ssatest(f"run --algorithms ssa,{name} --bits 91,65536 --operation all")
    timed = [m for m in done.records("measurement") if m["algorithm"] == name]
    assert [m["status"] for m in timed if m["seconds"] > 0] == ["ok"] * 4
    assert done.run.header.routines[1].version in done.log


def test_an_absent_peer_says_what_to_install(ssatest, monkeypatch):
    monkeypatch.setenv("PATH", "")
    for command in ("run", "verify"):
        [line] = ssatest(f"{command} --algorithms node", 1).text.splitlines()
        assert line.endswith(f"node is not installed: {tools.HOW_TO_INSTALL['node']}")
    at_hand = {name for name, found in PEERS.items() if found.at_hand}
    assert "decimal" in at_hand
    assert not at_hand & {"java", "node", "go"}
    done = ssatest("verify --algorithms peers --bits 64 --seconds 0.01")
    assert {t["algorithm"] for t in done.records("tested")} == at_hand
    info = ssatest("info").words
    assert "python-int" in info
    assert tools.HOW_TO_INSTALL["node"] in info


@pytest.mark.parametrize("bits", [0, 1, 2048, 2049, 50_000])
def test_decimals_convert_both_ways(bits):
    x = -random.Random(bits).getrandbits(bits)
    assert in_python.to_decimal(x) == x
    assert in_python.from_decimal(in_python.to_decimal(x)) == x


@pytest.mark.parametrize(
    "language",
    [
        name if name in ("c", "python") else pytest.param(name, marks=pytest.mark.libraries)
        for name in BY_LANGUAGE
    ],
)
def test_each_template_works_with_the_commands_in_its_comments(ssatest, unhurried, language):
    need(
        language not in TOOLS or shutil.which(TOOLS[language]),
        f"the template for {language} needs its tools",
    )
    text = ssatest(f"template {language}").text
    Path(re.search(r"Save it as (\S+),", text)[1]).write_text(text)
    *builds, verify, run = re.findall(r"^(?://| \*|#)(?:\t| {5})(.*)", text, re.MULTILINE)
    for command in builds:
        subprocess.run(command.split(), check=True)
    tested = ssatest(f"{verify.removeprefix('ssatest')} {QUICK}").records("tested")
    assert {t["operation"] for t in tested} == {"square", "multiply"}
    timed = ssatest(run.removeprefix("ssatest").replace("65536", "91")).records("measurement")
    assert [m["status"] for m in timed if m["algorithm"] == "mine"] == ["ok", "ok"]


@pytest.fixture(scope="module")
def planted(tmp_path_factory):
    need(name := ctypes.util.find_library("gmp"), "no libgmp on this system")
    return compiled("planted.c", tmp_path_factory.mktemp("planted"), f"-l:{name}")


@pytest.mark.libraries
@pytest.mark.parametrize(
    ("symbols", "kind", "input_class"),
    [
        ("single_bit", "value", "single_bits"),
        ("all_ones", "value", "largest_coefficients"),
        ("top_bit", "value", "single_bits"),
        ("repeating", "value", "repeating_digits"),
        ("right_sqr,reads_past", "read_past", "buffers"),
        ("right_sqr,sliced", "value", "unequal_lengths"),
        ("comba", "out_of_range", "used_destination"),
    ],
)
def test_the_default_search_finds_each_planted_fault(
    ssatest, unhurried, monkeypatch, planted, symbols, kind, input_class
):
    """The search runs in full, and only the shrinking is shortened.

    Set SSATEST_SEED to try another seed.
    """
    monkeypatch.setattr("ssatest.experiments.verify.shrinking.WORK", 0.5)
    options = "--operation multiply" if "," in symbols else ""
    seed = os.environ.get("SSATEST_SEED", "1")
    done = ssatest(f"verify --seed {seed} --plugin {planted}:{symbols} {options}", 3)
    [failure] = done.records("failure")
    assert (failure["fault"]["kind"], failure["input_class"]) == (kind, input_class)


@pytest.mark.libraries
@pytest.mark.parametrize(
    ("name", "kind", "how"),
    [
        ("decimal_columns --operation multiply --max-bits 2^13", "value", None),
        ("top_row --operation multiply", "value", None),
        ("checked_square", "flag", None),
        ("minus_three", "value", None),
        ("last_subtraction --operation multiply", "value", "not_reduced"),
        ("last_subtraction --operation square", "value", "not_reduced"),
        ("equal_powers --operation multiply", "value", None),
        ("untrimmed --operation multiply", "value", None),
    ],
)
def test_the_default_search_finds_each_fault_of_a_fixed_width_or_decimal_library(
    ssatest, unhurried, monkeypatch, name, kind, how
):
    monkeypatch.setattr("ssatest.experiments.verify.shrinking.WORK", 0.1)
    seed, plugin = os.environ.get("SSATEST_SEED", "1"), f"--plugin {SUPPORT / 'planted.py'}"
    [failure] = ssatest(f"verify --seed {seed} {plugin}:{name}", 3).records("failure")
    assert (failure["fault"]["kind"], failure["fault"]["how"]) == (kind, how)
    function, _, options = name.partition(" ")
    mended = f"{plugin}:{function}_mended"
    ssatest(f"verify --replay {failure['file']} {mended}")
    ssatest(f"verify {mended} {options} {QUICK}")
