import json
import random
from pathlib import Path

import pytest
from msgspec.structs import replace
from support import WINDOWS_FORMS, needs_native

import ssatest as library
from ssatest._files import BadFile
from ssatest.engine import kernels, profiles, registry
from ssatest.engine.tuning import default_tunings
from ssatest.machine.processor import identify
from ssatest.routines import builtin


@pytest.fixture
def key():
    return profiles.Key.of(identify(), kernels.choose("native"))


@pytest.fixture
def tunings(key):
    default = default_tunings(key.kernels)
    return default.having("square", replace(default.square, vector_classic=777))


def test_a_saved_profile_is_used_and_named(key, tunings, ssatest):
    assert "Tuning profile built-in" in ssatest("info").words
    profiles.save(key.path, key, tunings)
    assert key.path.name in ssatest("info").text
    [header] = ssatest("run --bits 64").records("header")
    assert (header["profile"], header["tuning"]["square"]["vector_classic"]) == (str(key.path), 777)
    assert ssatest("run --bits 64 --no-profile").records("header")[0]["profile"] is None


@pytest.mark.parametrize("form", WINDOWS_FORMS.values(), ids=WINDOWS_FORMS)
def test_a_profile_survives_a_windows_editor(key, tunings, form):
    profiles.save(key.path, key, tunings)
    key.path.write_bytes(form(key.path.read_text()))
    assert profiles.select(key, None).tunings == tunings


@pytest.mark.parametrize(
    ("change", "text"),
    [
        ({"processor": "another"}, "from another machine"),
        ({"kernels": "other"}, "for another kernel set"),
        ({"kernel_revision": 0}, "for another kernel revision"),
    ],
)
def test_a_profile_that_does_not_suit_is_passed_over(key, tunings, ssatest, change, text):
    profiles.save(Path("other.json"), replace(key, **change), tunings)
    done = ssatest("run --bits 64 --profile other.json")
    assert text in done.words
    assert done.run.header.profile is None
    with pytest.warns(RuntimeWarning, match="passed over"):
        assert library.square(12, profile=Path("other.json").resolve()) == 144


def test_a_damaged_profile_names_the_file_and_the_field(key, tunings, ssatest):
    profiles.save(key.path, key, tunings)
    key.path.write_text(key.path.read_text().replace("777", '"many"'))
    for text in (ssatest("info").text, ssatest(f"run --profile {key.path}", 1).text):
        assert key.path.name in text
        assert "tuning.square.vector_classic" in text
    assert library.square(12) == 144  # the library uses a profile only when asked
    with pytest.raises(ValueError, match="vector_classic"):
        library.square(12, profile=key.path)


def leaves(node):
    for name, value in node.items() if isinstance(node, dict) else enumerate(node):
        yield node, name
        if isinstance(value, dict | list):
            yield from leaves(value)


@pytest.mark.parametrize("backend", [pytest.param("native", marks=needs_native), "python"])
def test_no_edit_of_a_profile_causes_a_wrong_result(backend):
    rng, path, accepted = random.Random(1), Path("edited.json"), 0
    key = profiles.Key.of(identify(), kernels.choose(backend))
    profiles.save(path, key, default_tunings(key.kernels))
    original = path.read_text()
    odd = [
        0,
        1,
        2,
        11,
        64,
        -1,
        2**40,
        2**64,
        1e15,
        float("nan"),
        None,
        [],
        "negacyclic",
        "acyclic",
        *registry.BY_NAME,
    ]
    for _ in range(1500 if backend == "native" else 600):
        document = json.loads(original)
        node, name = rng.choice(list(leaves(document["tuning"]["square"])))
        node[name] = rng.choice(odd)
        path.write_text(json.dumps(document))
        try:
            edited = profiles.read(path).tuning
        except BadFile:
            continue
        accepted += 1
        x = rng.getrandbits(rng.choice((100, 3000, 60_000 if backend == "native" else 6000)))
        for algorithm in ("auto", "ssa", "toom5"):
            assert bool(
                builtin.make(algorithm, key.kernels, edited).backend.multiplier().square(x) == x * x
            )
    assert accepted > 30
