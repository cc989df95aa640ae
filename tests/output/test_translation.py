"""No sentence that a user of the command line can meet lacks its Dutch."""

import time
from string import Formatter

import pytest
import sentences

from ssatest.output.translation import FOLDER, dutch, pairs

FILES = {path.name: pairs(path) for path in sorted(FOLDER.glob("*.toml"))}
PAIRS = [pair for entries in FILES.values() for pair in entries.items()]
KNOWN = {sentences.shape(english) for english, _ in PAIRS}


def fields(template):
    return {name: kind for _, name, kind, _ in Formatter().parse(template) if name}


def test_the_sentences_in_the_source_are_those_that_are_translated():
    found = sentences.in_package()
    assert {text: file for text, file in found.items() if text not in KNOWN} == {}
    direct = (
        english for name, entries in FILES.items() if name != "indirect.toml" for english in entries
    )
    assert [english for english in direct if sentences.shape(english) not in found] == []


def test_a_new_sentence_would_be_found_in_each_of_its_forms():
    source = '''
def f(x):
    """Not this one."""
    raise ValueError(f"{x!r} is odd" + (", very odd" if x else ""), help="nor this one")
'''
    assert sentences.in_source(source) == {"{} is odd", "{} is odd, very odd"}
    assert "{} is odd" not in KNOWN


def test_every_sentence_comes_out_as_its_own_translation():
    """So no sentence is hidden by another, and none loses a field."""
    assert len(dict(PAIRS)) == len(PAIRS)
    for english, wanted in PAIRS:
        kinds = fields(english)
        assert fields(wanted).keys() == kinds.keys(), english
        assert set(kinds.values()) <= {"", "message", "figure"}, english
        assert "}{" not in english, english
        values = {name: str(700 + index) for index, name in enumerate(kinds)}
        text = "".join(
            words + values.get(name, "") for words, name, *_ in Formatter().parse(english)
        )
        assert dutch(text) == wanted.format(**values)


@pytest.mark.parametrize(
    ("english", "wanted"),
    [
        ("ValueError: no way to do it", "ValueError: no way to do it"),
        (
            "no memory: cannot be read: Is a directory",
            "no memory: kan niet worden gelezen: dat is een map",
        ),
        ("{x}.py has no function 'one size'", "{x}.py heeft geen functie 'one size'"),
        (
            "1,000,000 bits cannot fit: that needs 1.50 GiB of memory, and there is 900 B",
            "1.000.000 bits past niet: daarvoor is 1,50 GiB geheugen nodig, en er is 900 B",
        ),
        (
            "p: this tuning profile is damaged: the `bits` in `auto` must go up - at `$.x`",
            "p: dit afstelprofiel is beschadigd: de `bits` in `auto` moeten oplopen - bij `$.x`",
        ),
    ],
)
def test_what_is_ours_is_translated_and_what_is_the_users_is_copied(english, wanted):
    assert dutch(english) == wanted


def test_a_text_that_repeats_a_sentences_words_is_no_burden():
    text, start = "cannot load x: " * 60, time.process_time()
    assert dutch(text).startswith("kan x niet laden: ")
    assert time.process_time() - start < 2
