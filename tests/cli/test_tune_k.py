import json
from pathlib import Path

import pytest
from support import needs_native

from ssatest.experiments.tune import gains
from ssatest.results.noise import Estimate

QUICK = "tune-k --stage k --bits 8192"


@pytest.fixture(autouse=True)
def no_tuning_is_slower(monkeypatch):
    """Make every new tuning count as no slower than the old tuning.

    These tests take only two samples. A tuning could look slower by chance, and then it would not
    be saved.
    """
    monkeypatch.setattr(gains, "mean_gain", lambda pairs: Estimate(1, 0.9, 1.1))


def saved():
    return list(Path().rglob("profile-*"))


@pytest.mark.parametrize("backend", [pytest.param("native", marks=needs_native), "python"])
def test_all_stages_end_in_a_profile_that_a_run_uses(ssatest, backend):
    done = ssatest(f"tune-k --min-bits 4096 --max-bits 6000 --backend {backend}")
    trials = done.records("trial")
    assert list(dict.fromkeys(t["stage"] for t in trials)) == ["thresholds", "dyadic", "k", "gain"]
    assert all(
        t["seconds"] > 0 and t["status"] == "ok" and len(t["checked_by"]) == 2 for t in trials
    )
    assert all(t["k"] == t["container"]["k"] for t in trials if t["stage"] == "k")
    assert "SSA's best k (2^k elements) for squaring" in done.words
    assert "Saved, and used by later runs. To undo: ssatest tune-k --reset" in done.words
    assert "Squaring: which k is best for SSA" in done.log
    [profile] = saved()
    assert ssatest(f"run --bits 64 --backend {backend}").run.header.profile == str(
        profile.resolve()
    )


def test_no_save_and_output_do_not_write_the_default_profile(ssatest):
    assert "Nothing was saved." in ssatest(f"{QUICK} --no-save").text
    ssatest(f"{QUICK} --output new/mine.json")
    assert json.loads(Path("new/mine.json").read_text())["format"] == 1
    assert not saved()


def test_tuning_again_keeps_what_it_does_not_measure(ssatest):
    ssatest(f"{QUICK} --output mine.json")
    before = json.loads(Path("mine.json").read_text())
    before["tuning"]["square"]["thresholds"][0]["bits"] = 4321
    before["tuning"]["square"]["dyadic"].append({"bits": 10**8, "method": "toom3", "cost": 1e12})
    Path("mine.json").write_text(json.dumps(before))
    ssatest(f"{QUICK} --output mine.json")
    after = json.loads(Path("mine.json").read_text())["tuning"]
    assert after["multiply"] == before["tuning"]["multiply"]
    assert after["square"]["thresholds"][0]["bits"] == 4321
    assert after["square"]["dyadic"][-1] == before["tuning"]["square"]["dyadic"][-1]


def test_saving_a_profile_never_destroys_an_unrelated_or_damaged_file(ssatest):
    Path("thesis.txt").write_text("years of work")
    assert "is not a profile for this machine" in ssatest(f"{QUICK} --output thesis.txt", 1).words
    assert "cannot save the profile" in ssatest(f"{QUICK} --output thesis.txt/p.json", 1).words
    assert Path("thesis.txt").read_text() == "years of work"
    ssatest(QUICK)
    saved()[0].write_text("{ edited")
    assert "unusable" in ssatest(QUICK).text
    assert sorted(path.read_text() == "{ edited" for path in saved()) == [False, True]
