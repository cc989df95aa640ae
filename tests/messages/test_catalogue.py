"""Every sentence that a user of the command line can meet is in the catalogue, with its Dutch."""

import pickle
import runpy
from string import Formatter

import pytest
import sentences
from babel.messages.pofile import read_po
from support import ROOT

from ssatest.messages import Message, catalogue, figures, in_both, joined, say

with catalogue.PATH.open("rb") as file:
    ENTRIES = {entry.id: entry.string for entry in read_po(file) if entry.id}


def fields(template):
    return {name for _, name, _, _ in Formatter().parse(template) if name}


def test_the_catalogue_has_just_the_messages_of_the_source():
    """If this fails, run `make messages`."""
    in_source = runpy.run_path(str(ROOT / "tools" / "update_messages.py"))["in_source"]
    assert {message for message, _ in in_source()} == ENTRIES.keys()


def test_every_message_has_dutch_with_the_same_fields():
    assert [key for key, dutch in ENTRIES.items() if not dutch or "" in tuple(dutch)] == []
    assert [key for key, dutch in catalogue.dutch().items() if fields(key) != fields(dutch)] == []


def test_no_sentence_bypasses_the_catalogue():
    assert sentences.in_package() == {}


def test_a_sentence_that_bypasses_the_catalogue_would_be_found():
    source = '''
def f(x):
    """Not this one."""
    g(Message("nor this {one}", one="but this one"), help="nor this one")
    raise ValueError(f"{x!r} is odd")
'''
    assert sentences.in_source(source) == {"{} is odd", "but this one"}


@pytest.mark.parametrize("outside", ["out of memory", "it is a folder", "{x} 1,000.5"])
def test_an_argument_is_translated_only_if_it_is_a_message(outside):
    assert (
        say(Message("cannot write {path}", path=outside), "nl") == f"kan {outside} niet schrijven"
    )
    ours = Message("cannot write {path}", path=joined(" ", (Message("new"), figures.number(1000))))
    assert say(ours, "nl") == "kan nieuw 1.000 niet schrijven"


def test_a_pickled_error_prints_in_english_and_can_still_be_translated():
    error = pickle.loads(pickle.dumps(ValueError(Message("cannot write {path}", path="a"))))
    assert (str(error), say(error.args[0], "nl")) == ("cannot write a", "kan a niet schrijven")


def test_a_bilingual_label_shows_its_number_only_once():
    label = joined(" ", (Message("Pass"), figures.number(12345)))
    assert in_both(label, "both") == "Ronde / Pass 12 345"
