"""What we print reads back, and any other text gives a value or a refusal that quotes it."""

import re
import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st
from properties import LANGUAGES, seeded, texts

from ssatest.cli import numbers
from ssatest.cli.size_lists import sizes
from ssatest.messages import figures, say
from ssatest.output.content.opening import value_of
from ssatest.output.spelling import spell
from ssatest.routines.plugins import Plugin

SIZES = st.integers(1, 2**20) | st.integers(1, 2**36)
FIGURES = texts(
    *"015.,,;^e-+kGBs%:/_²٣  \n\u00a0",
    *("64", "000", "024", "128", "256", "536", "999", "9" * 30, "**", "Mi", "bit", "ms", "min"),
)
VALID = {
    numbers.size: lambda bits: type(bits) is int and 1 <= bits <= 2**62,
    sizes: lambda found: found and all(map(VALID[numbers.size], found)),
    numbers.seconds: lambda seconds: 1e-12 <= seconds <= 1e12,
    numbers.ratio: lambda terms: 1 <= terms[1] <= terms[0] <= 2**62,
    numbers.percent: lambda percent: 0 <= percent < float("inf"),
    numbers.integer: lambda number: type(number) is int and number >= 0,
}


def read(parse, text):
    """Return the value and, if the text is ambiguous, how to type its other meaning."""
    with warnings.catch_warnings(record=True, action="always") as notes:
        value = parse(text)
    assert len(notes) <= 1
    return value, str(notes[0].message).rpartition(", write ")[2].strip("'") if notes else None


@seeded(200)
@given(SIZES, LANGUAGES)
def test_a_printed_size_reads_back(bits, lang):
    text = say(figures.number(bits), lang)
    assert read(numbers.size, text) == (bits, None)
    found, other = read(sizes, text)
    if found != [bits]:  # "128,256" reads as two sizes; the note then offers 128256
        assert lang != "nl"
        assert other == str(bits)


@seeded(200)
@given(st.lists(SIZES, min_size=2, max_size=5), LANGUAGES)
def test_a_logged_list_of_sizes_reads_back(bits, lang):
    assert read(sizes, say(value_of("bits", tuple(bits)), lang)) == (bits, None)


@seeded(200)
@given(st.lists(st.integers(1000, 2**62), min_size=1), st.sampled_from([",", " ", ", ", "\n"]))
def test_a_list_of_plain_sizes_of_four_or_more_digits_is_unambiguous(bits, separator):
    assert read(sizes, separator.join(map(str, bits))) == (bits, None)


@seeded(200)
@given(st.floats(-9, 11.9), LANGUAGES, st.sampled_from(["utf-8", "ascii"]))
def test_a_printed_duration_reads_back(exponent, lang, encoding):
    text = spell(say(figures.duration(10**exponent), lang), encoding)
    for form in (text, text.replace(" ", "")):
        assert read(numbers.seconds, form) == (pytest.approx(10**exponent, 0.0051, 0), None)


@seeded(100)
@given(st.fractions(1, 10**9, max_denominator=10**9), st.integers(0, 10**5), LANGUAGES)
def test_a_printed_ratio_or_percentage_reads_back(ratio, permille, lang):
    terms = ratio.as_integer_ratio()
    assert read(numbers.ratio, "{}:{}".format(*terms)) == (terms, None)
    text = say(figures.percent(permille / 1000, 1, signed=True), lang)
    assert read(numbers.percent, text) == (permille / 10, None)


@pytest.mark.parametrize("parse", VALID, ids=lambda parse: parse.__name__)
@seeded(200)
@given(FIGURES)
def test_any_text_gives_a_value_or_a_refusal(parse, text):
    try:
        value, other = read(parse, text)
    except ValueError as error:
        assert re.match(r"""['"].*['"] (is|may) """, str(error))
        return
    assert VALID[parse](value)
    if other and parse is not numbers.integer:
        try:
            second, third = read(parse, other)
        except ValueError as error:
            assert "out of range" in str(error)
        else:
            assert (second != value, third) == (True, None)


@seeded(300)
@given(texts(*"=:,/~a.\0é\udcff \n", "./", "b.py", "c.so", "x" * 300))
def test_any_text_is_a_plugin_or_is_refused(text):
    try:
        plugin = Plugin.parse(text)
    except ValueError as error:
        assert repr(text) in str(error)
    else:
        assert plugin.name.isprintable()
        assert all((plugin.name, plugin.where, *plugin.symbols))
        assert plugin.where in text


@seeded(200)
@given(
    st.text(st.characters(categories=["L", "N", "P", "S"], exclude_characters="/~\\"), min_size=1),
    st.from_regex(r"(\./|/)?([a-z :]+/){0,2}[a-z]+(\.py|\.so)?", fullmatch=True),
    st.lists(st.from_regex(r"[a-z_][a-z0-9_.]*", fullmatch=True), min_size=1, max_size=2),
)
def test_a_printed_plugin_reads_back(name, where, symbols):
    plugin = Plugin(name, where, tuple(symbols))
    assert Plugin.parse(f"{plugin.name}={plugin.source}") == plugin
