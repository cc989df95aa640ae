import json
import random
import re
from pathlib import Path

import pytest
from msgspec.structs import replace
from support import WINDOWS_FORMS, needs_native

import ssatest as library
from ssatest._files import BadFile
from ssatest.engine import kernels, profiles, registry
from ssatest.engine.tuning import default_path, default_tunings
from ssatest.machine.processor import ask_cpuinfo, from_cpuinfo, identify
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
def test_a_profile_for_another_machine_or_other_kernels_is_ignored(
    key, tunings, ssatest, change, text
):
    profiles.save(Path("other.json"), replace(key, **change), tunings)
    done = ssatest("run --bits 64 --profile other.json")
    assert text in done.words
    assert done.run.header.profile is None
    with pytest.warns(RuntimeWarning, match="is ignored"):
        assert library.square(12, profile=Path("other.json").resolve()) == 144


def test_a_profile_of_an_older_kernel_revision_is_used_with_a_notice(key, tunings, ssatest):
    earlier = replace(key, kernel_revision=1)
    profiles.save(earlier.path, earlier, tunings)
    other = replace(earlier, processor="another machine with the same home folder")
    profiles.save(other.path.with_name(f"profile-{key.kernels}-r1-zzzzzzzz.json"), other, tunings)
    done = ssatest("run --bits 64")
    assert "It still works, but may be slower" in done.words
    assert done.run.header.tuning["square"]["vector_classic"] == 777
    assert profiles.for_library(key.kernels, None) == tunings  # a warning would be an error here

    profiles.save(key.path, key, default_tunings(key.kernels))
    assert "It still works" not in ssatest("info").words


def test_tuning_starts_afresh_and_backs_up_an_outdated_profile(key, tunings, ssatest):
    profiles.save(Path("mine.json"), replace(key, kernel_revision=1), tunings)
    ssatest("tune-k --stage k --bits 4096 --output mine.json")
    new, [old] = profiles.read(Path("mine.json")), Path().glob("mine.json.old")
    assert new.kernel_revision == key.kernel_revision
    assert new.tuning.square.auto == default_tunings(key.kernels).square.auto
    assert new.tuning.square.vector_classic != 777
    assert profiles.read(old).tuning == tunings


def damaged(text):
    """Give `vector_classic` an invalid value.

    The pattern includes the field's name, because 777 alone could also match a measured number.
    """
    return re.sub(r'("vector_classic": ?)777', r'\1"many"', text)


def test_a_run_is_repeated_with_the_tuning_in_its_results_file(key, tunings, ssatest):
    profiles.save(Path("mine.json"), key, tunings)
    first = ssatest("run --bits 64 --profile mine.json --log-dir first").run.header
    [results] = Path("first").glob("*.jsonl")
    text = results.read_text(encoding="utf-8")
    for name in ("old.jsonl", "COPY.JSONL"):
        Path(name).write_text(text.replace("Test processor", "Another"), "utf-8")
        assert ssatest(f"run --bits 64 --profile {name}").run.header.tuning == first.tuning

    Path("bad.jsonl").write_text(damaged(text), "utf-8")
    assert "vector_classic" in ssatest("run --bits 64 --profile bad.jsonl", 1).text
    Path("set.jsonl").write_text(text.replace(f'"{key.kernels}"', '"other"'), "utf-8")
    assert "for another kernel set" in ssatest("run --bits 64 --profile set.jsonl").words


@needs_native
@pytest.mark.parametrize(
    ("processor", "name"),
    [
        ((b"AuthenticAMD", 0x17, 0x01), "avx2-zen1"),
        ((b"HygonGenuine", 0x18, 0x00), "avx2-zen1"),
        ((b"AuthenticAMD", 0x17, 0x31), "avx2"),
        ((b"AuthenticAMD", 0x19, 0x01), "avx2"),
        ((b"GenuineIntel", 6, 85), "avx2-intel"),
        ((b"", 0, 0), "avx2"),
    ],
)
def test_the_built_in_tuning_depends_on_the_processor(monkeypatch, processor, name):
    monkeypatch.setattr("ssatest._native.PROCESSOR", processor)
    assert (default_path("avx2").stem, default_path("portable").stem) == (name, "portable")
    assert profiles.read(default_path("avx2")).kernel_revision == kernels.revision("avx2")


@needs_native
def test_the_kernels_and_py_cpuinfo_name_the_same_processor():
    from ssatest import _native

    vendor, family, model = _native.PROCESSOR
    told = from_cpuinfo(ask_cpuinfo())
    if not vendor or told.family is None:
        pytest.skip("there is no cpuid, or py-cpuinfo cannot read it")
    assert (vendor.decode(), family, model) == (told.vendor, told.family, told.model)


def test_a_damaged_profile_names_the_file_and_the_field(key, tunings, ssatest):
    profiles.save(key.path, key, tunings)
    key.path.write_text(damaged(key.path.read_text()))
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
