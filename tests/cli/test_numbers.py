import re
import warnings

import pytest

from ssatest.cli import numbers
from ssatest.cli.size_lists import sizes
from ssatest.harness.ladder import ladder
from ssatest.messages import figures, say
from ssatest.results import digits


def read(parse, text):
    """Return the value, and the note if there is one."""
    with warnings.catch_warnings(record=True, action="always") as notes:
        value = parse(text)
    assert len(notes) <= 1
    return value, str(notes[0].message) if notes else None


@pytest.mark.parametrize(
    ("text", "bits"),
    {
        "4096": 4096, "2^20": 2**20, "2**20": 2**20, "1e6": 10**6,
        "1.5e3": 1500, "1_000_000": 10**6,
        "1.000.000": 10**6, "1,000,000": 10**6, "1 000 000": 10**6, "64k": 64_000, "64K": 64_000,
        "1.5G": 15 * 10**8, "1,5 Gbit": 15 * 10**8, "4Mi": 2**22, "4 Mibit": 2**22, "4.096": 4096,
        "0.500k": 500, "1.234,5k": 1_234_500, " 64 bits ": 64, "1.000": 1000, "64,000": 64_000,
        "1000 digits": 3322, "1.000 Cijfers": 3322, "1 digit": 4, "1e6 decimal digits": 3_321_929,
        "10^6 decimale cijfers": 3_321_929, "1M digits": 3_321_929, "1 miljoen cijfers": 3_321_929,
        "2 ^ 20": 2**20, "2²⁰": 2**20, "65\u202f536": 65536, "65'536": 65536, "128 256": 128_256,
    }.items(),
)  # fmt: skip
def test_sizes_are_parsed_in_all_common_notations(text, bits):
    assert numbers.size(text) == bits


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("1.500k", "ambiguous: it is 1500 bits .* and 1500000"),
        ("1.333Mi", "ambiguous"),
        ("1,500k", "ambiguous"),
        ("64kB", "may mean bytes"),
        ("1.5", "not a whole number"),
        ("0", "out of range"),
        ("2.5 digits", "not a whole number of digits"),
        ("0 digits", "out of range"),
        ("2^61 digits", "out of range"),
        ("1.500k digits", "it is 1500 digits .* and 1500000"),
        ("9^999", "out of range"),
        *(
            (text, "not a size")
            for text in ("", "-5", "nan", "inf", "1.2.3", "many", "2^", "1,00,000", "1024 2048")
        ),
    ],
)
def test_an_invalid_size_is_refused_with_its_reason(text, reason):
    with pytest.raises(ValueError, match=reason):
        numbers.size(text)


@pytest.mark.parametrize(
    ("text", "bits"),
    {
        "64,91, 2^10,1e6,": [64, 91, 1024, 10**6], "4,096": [4096], "1,2,3": [1, 2, 3],
        "1024 2048": [1024, 2048], "1024\n2048\n": [1024, 2048], "64,91,128": [64, 91, 128],
        "64 k 2 ^ 20": [64_000, 2**20], "65.536": [65536], "1 048 576": [2**20],
        "65.536,131.072": [65536, 131072], "1 024,2 048": [1024, 2048], "0,5G": [5 * 10**8],
        "1,024 2,048": [1024, 2048], "1,024,2,048": [1024, 2048], "128,256;": [128_256],
        "65 536; 131\n 072": [65536, 131072], "1,5G; 64 91": [15 * 10**8, 64, 91],
        "1,200 digits": [3987], "3.300 cijfers": [10_963], "1 000 decimale cijfers": [3322],
        "1,5 miljoen cijfers": [4_982_893], "100 digits,1,000 digits 64": [333, 3322, 64],
        "64; 1000 digits": [64, 3322], "64 bits, 100 digits": [64, 333],
        "1,000,1,000,000": [1000, 10**6], "128, 256": [128, 256], "64,2^10": [64, 1024],
    }.items(),
)  # fmt: skip
def test_an_unambiguous_list_of_sizes_gives_no_note(text, bits):
    assert read(sizes, text) == (bits, None)


@pytest.mark.parametrize(
    ("text", "taken", "other"),
    [
        ("65,536", [65536], [65, 536]),
        ("65 536", [65536], [65, 536]),
        ("8,192", [8192], [8, 192]),
        ("268,435,456", [2**28], [268, 435, 456]),
        ("510,978", [510_978], [510, 978]),
        ("128,256", [128, 256], [128_256]),
        ("128 256", [128, 256], [128_256]),
        ("100,200,300", [100, 200, 300], [100_200_300]),
        ("127,128,129", [127, 128, 129], [127_128_129]),
        ("100,500 digits", [333_854], [333, 1661]),
        ("16,5M", [16, 5 * 10**6], [16_500_000]),
        ("1024,65,536", [1024, 65536], [1024, 65, 536]),
        ("65,536,131,072", [65536, 131072], [65_536_131_072]),
        ("8,192, 16,384", [8192, 16384], [8, 192, 16, 384]),
    ],
)
def test_an_ambiguous_size_gives_a_note_on_how_to_type_the_other_meaning(text, taken, other):
    value, note = read(sizes, text)
    assert value == taken
    assert read(sizes, note.partition(", write ")[2].strip("'")) == (other, None)


@pytest.mark.parametrize("text", ["100,1000 digits", "100, 1000 cijfers"])
def test_a_unit_applies_only_to_the_size_before_it_and_a_note_says_so(text):
    value, note = read(sizes, text)
    assert value == [100, 3322]
    assert "write the unit after each size" in note


def test_conversion_between_digit_and_bit_counts_is_exact():
    for count in range(1, 400):
        assert digits.to_bits(count) == (10**count - 1).bit_length()
        assert digits.of_bits(count) == len(str(2 ** (count - 1)))
    assert all(digits.of_bits(digits.to_bits(10**n)) == 10**n for n in range(19))


@pytest.mark.slow
@pytest.mark.parametrize("lang", ["en", "nl", "both"])
def test_printed_default_sizes_parse_back_alone_and_in_lists(lang):
    def number(bits):
        return say(figures.number(bits), lang)

    rungs = ladder(1, 2**36)
    for bits in rungs:
        assert read(sizes, number(bits))[0] == read(sizes, f"{number(bits)} bits")[0] == [bits]
    for separator in ("; ", ", ", ",", " ", "\n"):
        for start in range(len(rungs)):
            for part in (rungs[start : start + 2], rungs[start : start + 3], rungs[start:]):
                assert read(sizes, separator.join(map(number, part)))[0] == part


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("1,5G", "ambiguous"),
        ("1,500k", "ambiguous"),
        ("64,0", "'0' is out of range"),
        ("64,many", "many' is not a size"),
        ("0 digits", "'0 digits' is out of range"),
        ("zes cijfers", "'zes cijfers' is not a size"),
        ("1,5 digits", "not a whole number of digits"),
        ("64,1kB", "may mean bytes"),
        (";", "not a size"),
    ],
)
def test_an_invalid_list_of_sizes_is_refused_with_its_reason(text, reason):
    with pytest.raises(ValueError, match=reason):
        sizes(text)


@pytest.mark.parametrize(
    ("parse", "text", "value", "other"),
    [
        (numbers.seconds, "1,000", 1000, 1),
        (numbers.seconds, "1.125 ms", 0.001125, 1.125),
        (numbers.seconds, "1,125", 1125, 1.125),
        (numbers.seconds, "0,500", 0.5, None),
        (numbers.seconds, "1.000,5", 1000.5, None),
        (numbers.seconds, "1 000 s", 1000, None),
        (numbers.seconds, "2 Sec.", 2, None),
        (numbers.seconds, "152 ns", 152e-9, None),
        (numbers.seconds, "4,20 \u00b5s", 4.2e-6, None),
        (numbers.seconds, "1,5 uur", 5400, None),
        (numbers.percent, "1,000", 1000, 1),
        (numbers.percent, "0.2", 0.2, 20),
        (numbers.percent, "0.2%", 0.2, None),
        (numbers.ratio, "1,000:1", (1000, 1), (1, 1)),
        (numbers.ratio, "3,2", (16, 5), (3, 2)),
        (numbers.ratio, "1,5:1", (3, 2), None),
        (numbers.ratio, "65 536 : 1 024", (64, 1), None),
    ],
)
def test_durations_ratios_and_percentages_parse_with_a_note_if_ambiguous(parse, text, value, other):
    taken, note = read(parse, text)
    assert taken == value
    assert (note and read(parse, note.partition(", write ")[2])) == (other and (other, None))


def test_an_unknown_unit_of_time_names_the_known_ones():
    with pytest.raises(ValueError, match="ns, us, ms, s, min, h"):
        numbers.seconds("2 fortnights")


def test_joining_two_numbers_in_one_argument_gives_a_note():
    assert read(numbers.integer, "11 234") == (11234, None)
    assert "read as one number" in read(numbers.integer, "11234 45678")[1]


@pytest.mark.parametrize(
    ("options", "dropped", "notes"),
    [
        ("--bits 220", True, 1),
        ("--bits 64;220", True, 1),
        ("--min-bits 181 --max-bits 220", True, 1),
        ("--bits 220", False, 0),
        ("--bits 256;2200;1220", True, 0),
    ],
)
def test_a_note_warns_that_cmd_may_have_dropped_a_caret(
    ssatest, monkeypatch, options, dropped, notes
):
    monkeypatch.setattr("ssatest.cli.options.shell.drops_carets", lambda: dropped)
    text = ssatest(f"run {options} --algorithms classic").text
    note = "'220' is read as 220 bits, as cmd.exe drops a ^; for 2^20, write 2**20"
    assert (text.count("Note:"), text.count(note)) == (notes, notes)


def test_the_note_is_one_line_on_standard_error(ssatest):
    done = ssatest("run --bits 8,192 --algorithms classic")
    assert done.run.header.settings.bits == (8192,)
    assert re.findall("Note.*", done.text) == [
        "Note: --bits '8,192' is read as one size (8192); for 2 sizes, write '8; 192'"
    ]
    assert b"Note" not in done.stdout


@pytest.mark.parametrize(
    ("parse", "texts"),
    [
        (numbers.seconds, ("nan", "inf", "0", "-1", "1e999", "soon")),
        (numbers.ratio, ("3:0", "0", "3:2:1", "-1:2", "a:b")),
        (numbers.integer, ("-5", "1.5", "12,34", "0x", "", "1e6")),
    ],
)
def test_invalid_durations_ratios_and_integers_are_refused(parse, texts):
    for text in texts:
        with pytest.raises(ValueError, match=r"is not|out of range"):
            parse(text)


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("256,384,521", [256, 384, 521]),
        ("192,224,256,384,521", [192, 224, 256, 384, 521]),
        ("163,233,283,409,571", [163, 233, 283, 409, 571]),
        ("255,381", [255, 381]),
        ("101,203,307,411", [101, 203, 307, 411]),
        ("268,435,456", [2**28]),
        ("123,456,789", [123456789]),
        ("137,438,953,472", [2**37]),
    ],
)
def test_an_ambiguous_list_prefers_cryptographic_sizes_and_avoids_impossible_ones(text, wanted):
    assert read(sizes, text)[0] == wanted
