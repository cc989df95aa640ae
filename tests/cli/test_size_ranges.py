"""`--bits A..B` and `--bits A..B:STEP`."""

import pytest
from support import FAULTY

from ssatest.cli.size_ranges import sizes

SIXTEEN = [round(10_000 + 10_000 * i / 15) for i in range(16)]


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("10000..20000", SIXTEEN),
        ("10,000..20,000", SIXTEEN),
        ("10.000 .. 20.000", SIXTEEN),
        ("1e4..20k", SIXTEEN),
        ("10000..20000:2500", [10000, 12500, 15000, 17500, 20000]),
        ("2^10..2**12:1Ki", [1024, 2048, 3072, 4096]),
        ("100..130:20", [100, 120]),
        ("64..67", [64, 65, 66, 67]),
        ("64..64", [64]),
        ("8;100..300:100;1000", [8, 100, 200, 300, 1000]),
        ("1000..3000:1000 digits", [3322, 6644, 9966]),
    ],
)
def test_a_range_expands_to_its_sizes(text, wanted):
    assert sizes(text) == wanted


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("20000..10000", "goes down"),
        ("10000..", "is not a range"),
        ("1..2..3", "is not a range"),
        ("1..9:2:2", "is not a range"),
        ("1..9:0", "'0'"),
        ("1..2^40:1", "1,099,511,627,776 sizes, and the most is 10,000"),
        ("1..6000:1;7000..13000:1", "12,001 sizes"),
    ],
)
def test_a_bad_range_is_refused(ssatest, text, cause):
    assert cause in ssatest(f"run --bits '{text}'", 2).words


@pytest.mark.parametrize(
    "command",
    ["run --algorithms classic", "tune-k --stage k --no-save", f"verify --plugin {FAULTY}:right"],
    ids=["run", "tune-k", "verify"],
)
def test_every_command_takes_a_range(ssatest, command):
    done = ssatest(f"{command} --bits 4096..4224:64")
    assert done.run.header.settings.bits == (4096, 4160, 4224)
