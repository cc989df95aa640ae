"""The findings of `tune-k` and `verify`, computed from made-up events."""

from made_runs import run_of
from pytest import approx

from ssatest.results import events
from ssatest.results.findings import checking
from ssatest.results.findings.tuning import tuning_findings


def contest(stage, bits, times, winner):
    """Yield the trials at one size, and then the winner. `times` maps (algorithm, k) to seconds."""
    where = {"stage": stage, "operation": "square", "bits": bits}
    for (name, k), t in times.items():
        yield events.Trial(**where, algorithm=name, k=k, seconds=t, samples=(t,) * 21)
    yield events.Winner(**where, algorithm=winner[0], k=winner[1])


def k_contest(bits, times, k):
    return contest("k", bits, {("ssa", own): t for own, t in times.items()}, ("ssa", k))


def test_tuning_findings_give_the_best_k_methods_changes_and_speedups():
    threshold = events.Threshold("square", "auto", "fft", 4096, 2048)
    methods = {("classic", None): 1.0, ("fft", None): 2.0}
    run = run_of(
        events.StageStarted("dyadic", "square"),
        *contest("dyadic", 512, methods, ("classic", None)),
        *contest("dyadic", 1024, methods, ("fft", None)),
        events.StageStarted("k", "square"),
        *k_contest(1000, {8: 1.3, 9: 1.0, 10: 1.1, 11: 5.0}, 9),
        *k_contest(2000, {9: 1.0, 10: 1.0}, 10),
        *k_contest(3000, {9: 1.0, 10: 1.4}, 9),
        events.Choices("square", {1000: ("8", "9"), 2000: ("8", "9"), 3000: ("10", "10")}),
        events.StageStarted("thresholds", "square"),
        threshold,
        events.Threshold("square", "auto", "ntt", 9, 9),
        events.Gain("square", "ssa", 1.2, 1.1, 1.3, (1.05, 1.0, 1.1)),
        events.Gain("multiply", "ssa", 2, 2, 2),
    )
    [found] = tuning_findings(run).operations
    assert (found.operation, found.is_rejected) == ("square", False)
    assert [(r.first, r.names) for r in found.best_k] == [
        (1000, ("9",)),
        (2000, ("10",)),
        (3000, ("9",)),
    ]
    assert [(r.first, r.names) for r in found.element_methods] == [
        (512, ("classic",)),
        (1024, ("fft",)),
    ]
    assert (found.k_one_off, found.k_close_calls) == (approx((0.2, 0.4)), 1)
    assert found.decisions[1].changes == [(1000, 2000, "8", "9")]
    assert found.decisions[1].loss_of_picked_k == approx((0.4 / 3, 0.4))
    assert found.moved_thresholds == [threshold]
    assert found.speedups == (("ssa", (1.2, 1.1, 1.3), (1.05, 1.0, 1.1)),)


def passed(name, cases, bits, limbs, classes, operation="square", **more):
    yield events.Coverage(operation, classes, limbs, name, dict.fromkeys(classes, bits), **more)
    yield events.Tested(operation, name, "ok", cases, bits)


def test_verify_reports_only_the_coverage_that_every_passing_routine_reached():
    slow = {"untested": ("signs", "slow_sizes"), "left_out": (1025, 8192)}
    run = run_of(
        *passed("a", 100, 8192, 70, {"random": 9, "ones": 4}, untested=("signs",)),
        *passed("b", 30, 1400, 16, {"random": 5, "ones": 0}, **slow),
        *passed("a", 7, 4096, 3, {"random": 1}, "multiply", left_out=(4097, 9000)),
        events.Tested("square", "c", "wrong", 2, 64),
    )
    found = checking.verify_findings(run)
    assert (found.routines, found.cases) == (("a", "b", "c"), 139)
    assert (found.largest_bits, found.left_out) == (1024, (1025, 9000))
    assert [c.algorithm for c in found.too_slow] == ["b", "a"]
    assert found.untested == {"signs": (), "slow_sizes": ("b",)}
    square, multiply = found.operations
    assert (square.operation, square.passed, square.every_length_to) == ("square", 2, 16)
    assert square.classes == {"random": (5, 1400, 2), "ones": (4, 8192, 1)}
    assert ([t.algorithm for t in multiply.tested], multiply.every_length_to) == (["a"], 3)


def test_in_an_older_file_a_routine_that_stopped_below_max_bits_counts_as_too_slow():
    tested = (events.Tested("square", n, "ok", 1, bits) for n, bits in (("a", 99), ("b", 100)))
    found = checking.verify_findings(
        run_of(events.Coverage("square", {}, 1), *tested, max_bits=100)
    )
    assert (found.untested, found.largest_bits, found.left_out) == (
        {"slow_sizes": ("a",)},
        99,
        None,
    )


def test_a_failure_that_was_never_shrunk_counts_as_a_fault():
    saved = events.FailureFound("square", "a", "wrong", 64, "failure1.json")
    run = run_of(saved, outcome=None)
    assert (checking.verify_findings(run).found_only, run.faults) == ((saved,), 1)


def test_demo_findings_separate_agreeing_from_differing_values():
    checks = [events.Agreement(name, name != "c", 7) for name in "abc"]
    found = checking.demo_findings(run_of(*checks, events.PageSaved("p.html")))
    assert (found.agreeing, found.differing) == (2, (checks[2],))
    assert (found.is_replay, found.page, found.run.faults) == (True, "p.html", 1)


def test_k_is_sorted_numerically_and_the_last_saved_profile_is_reported():
    contests = (k_contest(1000 + i, {9: 2 - i % 2, 10: 1 + i % 2}, 10 - i % 2) for i in range(40))
    run = run_of(
        events.StageStarted("k", "square"),
        *(event for one in contests for event in one),
        events.TuningRejected("square"),
        *(events.ProfileSaved(path) for path in "abc"),
    )
    found = tuning_findings(run)
    [own] = found.operations
    assert {r.names for r in own.best_k if len(r.names) > 1} == {("9", "10")}
    assert (own.is_rejected, own.element_methods, found.saved.path) == (True, (), "c")


def test_shrunk_and_unshrunk_failures_are_listed_separately():
    fault, cliff = events.Fault("value"), events.Cliff("square", "a", (64, 66), None, (1, 4))
    shrunk = events.Failure("square", "a", "wrong", "random", 64, None, 128, fault, "1.json", "")
    first, second = (events.FailureFound("square", "a", "wrong", 128, f"{n}.json") for n in (1, 2))
    found = checking.verify_findings(run_of(first, shrunk, cliff, second))
    assert (found.failures, found.cliffs, found.found_only) == ((shrunk,), (cliff,), (second,))


def test_a_decision_has_only_the_events_of_its_own_stage():
    threshold = events.Threshold("square", "auto", "fft", 4096, 2048)
    stages = [events.StageStarted(stage, "square") for stage in ("thresholds", "k")]
    [found] = tuning_findings(run_of(stages[0], threshold, stages[1])).operations
    assert [list(decision.thresholds) for decision in found.decisions] == [[threshold], []]
