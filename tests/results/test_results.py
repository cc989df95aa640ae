import json
import os
from datetime import datetime
from pathlib import Path
from statistics import median

import msgspec
import pytest
from support import SAMPLES, WINDOWS_FORMS

from ssatest import _files
from ssatest.engine import profiles
from ssatest.experiments.verify import failure_file
from ssatest.results import events, findings, jsonl, ranking, records
from ssatest.results.ranking import Standing
from ssatest.results.run import Entry
from ssatest.results.takeover import takeover

RUN = SAMPLES / "format1-run.jsonl"


def written(data, name="file.jsonl"):
    Path(name).write_bytes(data if isinstance(data, bytes) else data.encode())
    return Path(name)


def contains(whole, part):
    """Tell whether `whole` has every field of `part`, with the same value.

    A later release may add fields, but must keep every field that was stored.
    """
    if isinstance(part, dict):
        return all(key in whole and contains(whole[key], value) for key, value in part.items())
    if isinstance(part, list):
        return len(whole) == len(part) and all(map(contains, whole, part))
    return whole == part


@pytest.mark.parametrize(
    "command", ["run", "tune-k", "verify", "demo", "demo-steps", "gate", "killed"]
)
def test_results_files_of_format_1_are_read_without_losing_a_field(command):
    path = SAMPLES / f"format1-{command}.jsonl"
    stored = [json.loads(line) for line in path.read_text().splitlines()]
    assert stored[0]["format"] == 1
    assert contains(
        [json.loads(jsonl.encode(entry)) for entry in jsonl.read(path).run.entries], stored
    )


@pytest.mark.parametrize(
    ("name", "read"),
    [("profile", profiles.read), ("profile-fft", profiles.read), ("failure", failure_file.read)],
)
def test_profiles_and_failure_files_of_format_1_are_read_without_losing_a_field(name, read):
    path = SAMPLES / f"format1-{name}.json"
    assert contains({"format": 1, **msgspec.to_builtins(read(path))}, json.loads(path.read_text()))


@pytest.mark.parametrize("form", WINDOWS_FORMS.values(), ids=WINDOWS_FORMS)
def test_a_file_that_went_through_a_windows_editor_opens(form):
    assert jsonl.read(written(form(RUN.read_text()))).run.entries == jsonl.read(RUN).run.entries


def test_a_file_that_is_cut_short_anywhere_loses_one_line_at_most():
    text, whole = RUN.read_text(), jsonl.read(RUN).run.entries
    for end in range(text.index("\n") + 1, len(text) - 2, 397):
        run = jsonl.read(written(text[:end])).run
        assert run.entries == whole[: len(run.entries)]
        assert len(run.entries) >= text[:end].count("\n")
        assert run.outcome == "cut_short"


def test_unknown_fields_and_event_types_are_ignored_but_their_lines_are_kept():
    lines = [
        json.dumps(json.loads(line) | {"colour": [1]}) for line in RUN.read_text().splitlines()
    ]
    lines.insert(1, '{"type": "weather", "rain": true}')
    saved = jsonl.read(written("\n".join(lines)))
    assert saved.run.entries == jsonl.read(RUN).run.entries
    assert len(saved.lines) == len(lines)


@pytest.mark.parametrize(
    ("change", "text"),
    [
        (lambda t: t.replace('"format": 1', '"format": 2'), "newer format 2.*upgrade"),
        (lambda t: "", "not an ssatest results file: it is empty"),
        (lambda t: "bits,seconds\n1,2\n", "not an ssatest results file"),
        (lambda t: "[" * 100_000, "not an ssatest results file"),
        (lambda t: b"\x89PNG\r\n\x1a\n\0\0", "not an ssatest results file"),
        (lambda t: '{"format": 1}', "does not start with a header"),
        (lambda t: t[:200], "cut short or damaged in its first line"),
        (lambda t: t.replace('"size_done"', "size_done", 1), r"line \d+ is damaged"),
        (
            lambda t: t.replace('"bits": 1024,', '"bits": "many",', 1),
            r"line \d+ is damaged.*\$\.bits",
        ),
        (lambda t: t.replace('"samples": [', '"samples": [NaN, ', 1), r"damaged.*samples"),
        (lambda t: t[:-2] + ",}", r"line \d+ is damaged"),
        (lambda t: t + t, "starts a second run"),
    ],
)
def test_an_unreadable_file_is_refused_with_its_reason(change, text):
    with pytest.raises(_files.BadFile, match=f"^file.jsonl: .*{text}"):
        jsonl.read(written(change(RUN.read_text())))


def test_a_failed_write_leaves_the_old_file(monkeypatch):
    path = written("old", "profile.json")

    def full(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(OSError, match="No space"):
        _files.write_atomically(path, b"new")
    assert [(p.name, p.read_text()) for p in Path().iterdir()] == [("profile.json", "old")]


def test_the_takeover_size_need_not_be_where_the_curves_first_cross():
    simple = dict.fromkeys(range(1, 8), 1.0)
    assert takeover(simple, dict(enumerate([2, 0.95, 1.5, 1.3, 0.8, 1.02, 0.5], start=1))) == 5
    assert takeover(simple, dict.fromkeys(range(1, 8), 2.0)) is None


def timed(samples):
    fields = {"operation": "square", "bits": 64, "algorithm": "a", "status": "ok"}
    return events.Timed(**fields, seconds=median(samples), samples=tuple(samples))


def test_paired_samples_reveal_a_small_difference_despite_a_large_drift():
    drift = [1, 1.6, 1.1, 1.5, 1.2, 1.4, 1.3]
    samples = {
        "best": drift,
        "steadily slower": [1.03 * t for t in drift],
        "noisy": [t * (1.1 if i % 3 else 0.95) for i, t in enumerate(drift)],
        "within the resolution": [1.0001 * t for t in drift],
    }
    order = ranking.ranked({name: timed(own) for name, own in samples.items()})
    assert {name: entry.standing for name, entry in order.items()} == {
        "best": Standing.FASTEST,
        "steadily slower": Standing.SLOWER,
        "noisy": Standing.UNDECIDED,
        "within the resolution": Standing.TIED,
    }


@pytest.mark.parametrize(
    ("best", "other", "standing"),
    [
        ([1, 1, 2], [144, 144, 144], Standing.SLOWER),
        ([1, 6, 1], [5, 5, 5, 5, 5, 5, 5], Standing.UNDECIDED),
        ([1], [1.001], Standing.UNDECIDED),
        ([1, 1, 1], [1.03, 1.03, 1.03], Standing.UNDECIDED),
        ([1], [2], Standing.SLOWER),
    ],
)
def test_a_few_samples_never_make_a_tie(best, other, standing):
    assert ranking.standing(timed(other), timed(best)) is standing


def test_a_new_event_class_is_read_without_being_registered():
    class Rain(events.Event, tag="rain", frozen=True):
        millimetres: int

    line = jsonl.encode(Entry(datetime(2014, 1, 18), Rain(7)))
    assert jsonl.read(written(RUN.read_text() + line)).run.all(Rain) == [Rain(7)]


def test_no_two_events_share_a_type():
    defined = [
        kind for kind in vars(events).values() if events.Event in getattr(kind, "__mro__", ())
    ]
    assert set(defined) - set(records.kinds().values()) == {events.Event}


def test_runs_are_ordered_by_the_time_in_their_names_and_then_by_age():
    names = ["z.jsonl", "a.jsonl", "2025-01-02_120000_verify.jsonl", "2025-01-02_120000_run.jsonl"]
    names += ["2026-01-01_090000_run.jsonl"]
    for name, age in zip(names, (4, 5, 2, 3, 1), strict=True):
        os.utime(written("", name), (1e9 + 60 * age,) * 2)
    assert [path.name for path in jsonl.find_runs(Path())] == names


@pytest.mark.parametrize(
    ("command", "kind"),
    [("run", "Timing"), ("tune-k", "Tuning"), ("verify", "Verify"), ("demo", "Demo")],
)
def test_each_command_has_its_own_kind_of_findings(command, kind):
    run = jsonl.read(SAMPLES / f"format1-{command}.jsonl").run
    found = findings.of(run)
    assert (type(found).__name__, found.run) == (f"{kind}Findings", run)
