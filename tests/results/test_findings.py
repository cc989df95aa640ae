"""The findings of `run`, computed from made-up times."""

import random
from itertools import groupby, pairwise

import pytest
from made_runs import SQUARE, cell, curve, failed, run_of
from msgspec.structs import replace
from pytest import approx

from ssatest.results import events
from ssatest.results.findings import papers
from ssatest.results.findings.conditions import Conditions
from ssatest.results.findings.ranges import Lead, Range, ranges
from ssatest.results.findings.timing import PeakMemory, timing_findings


def findings(times, *more, baseline=None, plugins=(), **settings):
    cells = (each for name, own in times.items() for each in curve(name, own))
    ours = [name for name in times if name not in plugins]
    run = run_of(*cells, *more, ours=ours, plugins=plugins, **settings)
    return timing_findings(run, baseline)


def squaring(*args, **settings):
    return findings(*args, **settings).operations[0]


def test_the_headline_is_at_the_largest_size_that_most_routines_ran():
    times = {"a": [1, 8, None], "b": [2, 2, 3], "c": [3, 2.01, 3], "d": [4, 5, None]}
    found = squaring(times).headline
    assert (found.bits, found.count, found.is_largest, found.is_everyone) == (128, 4, False, True)
    assert (found.fastest, found.seconds, found.as_fast) == ("b", 2, ("c",))
    assert [(name, ratio.value) for name, ratio in found.slower] == [("d", 2.5), ("a", 4)]
    found = squaring({"a": [1, 1], "b": [2, None], "c": [None, 3]}).headline
    assert (found.bits, found.is_largest, found.is_everyone) == (128, True, False)


def test_a_crowded_headline_names_the_runner_up_the_best_plugin_and_the_slowest():
    times = {name: [t] for t, name in enumerate("abcpqz", start=1)}
    assert [name for name, _ in squaring(times, plugins="pq").headline.slower] == ["b", "p", "z"]


def test_auto_counts_as_the_algorithm_that_it_picks():
    auto = [cell("auto", 0.9, 64, chosen="a"), cell("auto", 2, 128, chosen="b")]
    found = squaring({"a": [1, 4], "b": [2, 2]}, *auto)
    assert found.ranges == (Range(64, 64, ("a",), Lead.ALONE), Range(128, 128, ("b",), Lead.ALONE))
    assert (found.auto_leads, found.headline.as_fast) == ((64, 128), ())


def test_the_headline_names_the_algorithm_that_auto_picks_if_that_ran_too():
    auto = cell("auto", 1.99, chosen="b")
    found = squaring({"a": [4], "b": [2]}, auto).headline
    assert (found.fastest, found.seconds, found.as_fast) == ("b", 2, ())
    assert [(name, ratio.value) for name, ratio in found.slower] == [("a", 2)]
    assert squaring({"a": [4]}, auto).headline.fastest == "auto"


def test_a_plugin_is_compared_with_the_fastest_other_or_with_the_baseline():
    times = {"a": [1, 4, 8], "b": [2, 2, 4], "p": [3, 1, 4]}
    [found] = squaring(times, plugins="p").rivalries
    assert (found.name, found.rival, found.is_ever_faster, found.is_ever_slower) == (
        ("p", None, True, True)
    )
    assert [(at.ratio.value, *at[1:]) for at in (found.least, found.most)] == [
        (0.5, 128, "b"),
        (3, 64, "a"),
    ]
    [found] = squaring({**times, "p": [1.5, 6, 8]}, plugins="p", baseline="a").rivalries
    assert (found.rival, found.least.bits, found.is_ever_faster) == ("a", 256, False)
    alone = squaring({"a": [1, None], "p": [None, 1]}, plugins="p")
    assert (alone.rivalries, alone.not_compared) == ((), ("p",))


@pytest.mark.parametrize(("names", "compared"), [("abc", ["b", "c"]), ("abcd", [])])
def test_our_algorithms_are_compared_with_the_baseline_only_if_there_are_at_most_two(
    names, compared
):
    found = squaring({name: [1] for name in names}, baseline="a")
    assert [rivalry.name for rivalry in found.rivalries] == compared


def test_the_table_has_ratios_faults_and_who_was_switched_off():
    offs = [
        events.SwitchedOff(operation, form, 256, name, "cutoff")
        for operation, form, name in [
            ("square", None, "a"),
            ("square", "ones", "b"),
            ("multiply", None, "b"),
        ]
    ]
    [table] = findings({"a": [2, 2], "b": [3]}, failed("b", 128), *offs, baseline="a").tables
    assert (table.series, table.names, table.switched_off) == (SQUARE, ("a", "b"), ("a",))
    assert [
        (s.bits, {n: r.value for n, r in s.over_baseline.items()}, list(s.failures))
        for s in table.sizes
    ] == [(64, {"b": 1.5}, []), (128, {}, ["b"])]


def test_other_inputs_and_multiplying_are_given_as_geometric_means():
    more = (*curve("a", [2, 8], input="ones"), *curve("a", [1, 2.25], operation="multiply"))
    found = findings({"a": [1, 1, 1]}, *more)
    assert found.operations[0].over_random == {"ones": {"a": approx(4)}}
    assert found.multiply_cost == {"a": approx(1.5)}
    assert findings({"a": [1, 1]}, *more, ratio=(2, 1)).multiply_cost == {}


def test_the_exponent_is_fitted_to_the_top_six_octaves_from_4096_bits_up():
    def bent(first, last, bend):
        return {2**n: max(2**n, bend) ** 1.5 for n in range(first, last + 1)}

    assert papers.exponent(bent(6, 20, 2**14)) == approx(1.5)
    assert papers.exponent(bent(6, 20, 2**15)) < 1.45
    assert papers.exponent(bent(6, 15, 2**12)) == approx(1.5)
    assert papers.exponent(bent(6, 14, 1)) is None
    assert papers.exponent(dict.fromkeys((4096, 5000, 6000, 16383), 1.0)) is None
    assert papers.exponent(dict.fromkeys((4096, 5000, 6000, 16384), 1.0)) == 0
    assert findings({"a": [4.0**n for n in range(11)]}).exponents == {"a": approx(2)}


def test_crossovers_are_found_between_the_four_original_algorithms():
    times = {
        "classic": [1, 1, 2, 9, 9, 9],
        "karatsuba": [2, 2, 2, 1, 5, 5],
        "toom3": [3, 3, 3, 3, 1, 3],
        "ssa": [9, 9, 9, 2, 1, 1],
        "ntt": [0.1] * 6,
    }
    assert findings(times).crossovers == papers.Crossovers(128, 2048, 512, 512)
    ahead = findings({"classic": [2, 2], "karatsuba": [1, 1]}).crossovers
    assert ahead == papers.Crossovers(None, None, None, None)


def test_memory_findings_give_the_highest_peak_and_the_scratch_at_that_size():
    def done(bits, peak):
        return events.SizeDone("square", "random", bits, None, peak, peak + 1)

    large = cell("a", bits=2**20, scratch_bytes=3 * 2**17, b_bits=2**19)
    found = findings({"a": [1]}, large, done(64, 5), done(2**20, 7))
    assert found.memory == PeakMemory(2**20, 7, 8, {"a": 2})
    assert findings({"a": [1]}).memory is None


@pytest.mark.parametrize(
    ("counts", "outcome", "are_few"),
    [((2, 2, 3), None, True), ((2, 3), None, False), ((1, 1), "complete", False)],
)
def test_samples_are_few_if_a_run_stopped_before_most_cells_had_three(counts, outcome, are_few):
    found = findings({"a": [[1.0] * count for count in counts]}, outcome=outcome)
    assert found.has_few_samples is are_few


def test_conditions_gather_faults_pauses_cold_starts_and_caching_routines():
    told = [events.Paused(2.0), events.Paused(3.0), events.Remembers("a", 64, 9.0)]
    found = findings({"a": [1, 1]}, cell("b", cold_seconds=5.0), failed("b", 128), *told)
    assert found.conditions == Conditions(3, (failed("b", 128),), None, 5, ("b",), ("a",), ())


def divided(text, most):
    """Return the ranges for the leaders in `text`, as (first, last, names, kind of lead).

    Each word is one size, and each letter is a routine that leads there. A slash separates the
    kinds of input: "a/b" means that a leads on one kind and b on the other.
    """
    by_size = {i: [*map(frozenset, word.split("/"))] for i, word in enumerate(text.split())}
    return [(r.first, r.last, "".join(r.names), r.lead.name) for r in ranges(by_size, "cba", most)]


@pytest.mark.parametrize(
    ("text", "most", "expected"),
    [
        ("a a ab ab b", 3, [(0, 1, "a", "ALONE"), (2, 3, "ba", "TOO_CLOSE"), (4, 4, "b", "ALONE")]),
        ("a a ab ab b", 2, [(0, 1, "a", "ALONE"), (2, 4, "ba", "MIXED")]),
        ("a ab b b", 2, [(0, 1, "ba", "MIXED"), (2, 3, "b", "ALONE")]),
        ("c c c a b a", 3, [(0, 2, "c", "ALONE"), (3, 4, "ba", "IN_TURN"), (5, 5, "a", "ALONE")]),
        ("c c c a b a b", 2, [(0, 2, "c", "ALONE"), (3, 6, "ba", "IN_TURN")]),
        ("a b a b c c c", 2, [(0, 3, "ba", "IN_TURN"), (4, 6, "c", "ALONE")]),
        ("a/b a/b", 9, [(0, 1, "ba", "BY_INPUT")]),
        ("a b ab ab", 2, [(0, 0, "a", "ALONE"), (1, 3, "ba", "MIXED")]),
    ],
)
def test_the_most_similar_neighbouring_ranges_are_joined(text, most, expected):
    assert divided(text, most) == expected


def test_a_plugins_lowest_and_highest_ratio_each_come_with_their_size():
    [found] = squaring({"a": [2, 2, 2], "p": [3, 2.4, 3.6]}, plugins="p").rivalries
    assert [(at.bits, at.ratio.value) for at in (found.least, found.most)] == [
        (128, approx(1.2)),
        (64 << 2, approx(1.8)),
    ]
    assert (found.is_ever_faster, found.is_ever_slower) == (False, True)


def test_a_mean_ratio_divides_one_series_by_the_other():
    run = run_of(*curve("a", [2, 4]), *curve("a", [3, 24], operation="multiply"), ours="a")
    assert papers.mean_ratios(run, SQUARE._replace(operation="multiply"), SQUARE) == approx(
        {"a": 3}
    )


def test_joining_ranges_agrees_with_a_naive_implementation():
    def afresh(groups, most):
        while len(groups) > 1:
            costs = [
                len(x) * len(n - m) + len(y) * len(m - n) for (x, m), (y, n) in pairwise(groups)
            ]
            if len(groups) <= most and min(costs) > 0:
                break
            i = costs.index(min(costs))
            (x, m), (y, n) = groups[i : i + 2]
            groups[i : i + 2] = [(x + y, m | n)]
        return [(sizes[0], sizes[-1], names) for sizes, names in groups]

    rng = random.Random(1)
    for _ in range(200):
        leaders = [frozenset(rng.sample("abcd", rng.randint(1, 2))) for _ in range(12)]
        groups = [([*sizes], n) for n, sizes in groupby(range(12), leaders.__getitem__)]
        found = ranges({i: [names] for i, names in enumerate(leaders)}, "abcd", 4)
        assert [(r.first, r.last, set(r.names)) for r in found] == afresh(groups, 4)


def test_a_size_at_which_every_routine_failed_keeps_its_row():
    fault = failed("a", 128, b_bits=64)
    [table] = squaring({"a": [1]}, fault).tables
    assert [(size.bits, size.b_bits) for size in table.sizes] == [(64, None), (128, 64)]
    assert dict(table.sizes[1].failures) == {"a": fault}


def test_routines_with_different_moduli_get_tables_of_their_own():
    claims = {"p": "2^61-1", "q": "2^64", "r": "2^61-1"}
    run = run_of(*(cell(name) for name in claims), plugins=claims)
    routines = tuple(
        replace(info, claims=(events.Claims("square", modulus=claims[info.name]),))
        for info in run.header.routines
    )
    run = run_of(*(cell(name) for name in claims), facts={"routines": routines})
    tables = [table for found in timing_findings(run, None).operations for table in found.tables]
    assert [tuple(table.names) for table in tables] == [("p", "r"), ("q",)]


def test_auto_keeps_its_name_where_the_algorithm_that_it_picks_did_not_run():
    found = squaring({"a": [4]}, cell("auto", 2, chosen="b"))
    assert found.ranges == (Range(64, 64, ("auto",), Lead.ALONE),)


def test_a_run_without_any_time_has_no_conclusions():
    found = timing_findings(run_of(ours="a", outcome=None), None)
    assert (found.operations, found.exponents, found.crossovers) == ((), {}, None)
    assert (found.multiply_cost, papers.exponent({})) == ({}, None)


def test_a_run_with_few_samples_gets_three_ranges_at_most():
    def count(samples, **fields):
        times = {name: [[9.0] * samples] * 5 for name in "abcde"}
        for i, name in enumerate("abcde"):
            times[name][i] = [1.0] * samples
        return len(squaring(times, **fields).ranges)

    assert (count(21), count(2, outcome=None)) == (5, 3)


@pytest.mark.parametrize(("inputs", "most"), [(["random"], 4), (["random", "ones"], 3)])
def test_two_operations_get_fewer_ranges_each(inputs, most):
    cells = [
        cell(name, 1.0 if i == j else 9.0, 64 << j, operation=operation, input=form)
        for operation in ("square", "multiply")
        for form in inputs
        for i, name in enumerate("abcde")
        for j in range(5)
    ]
    found = timing_findings(run_of(*cells, ours="abcde"), None)
    assert [len(operation.ranges) for operation in found.operations] == [most, most]


def test_crossovers_need_two_of_our_own_algorithms_at_a_size():
    two = findings({"classic": [1, 1, 3, 3, None], "ssa": [2, 2, 2, 2, 2]}).crossovers
    assert (two.classic_until, two.ssa_from) == (128, 256)
    assert findings({"classic": [1, 3, None], "ssa": [2, 2.999, 2]}).crossovers.ssa_from is None
    times = {"classic": [1, 1, 3], "karatsuba": [2, 2, 2]}
    assert findings(times, plugins=["karatsuba"]).crossovers.karatsuba_over_classic is None


def test_an_algorithm_that_leads_from_the_first_shared_size_has_no_crossover():
    times = {"classic": [1, 3, 3], "karatsuba": [None, 2, 2]}
    assert findings(times).crossovers.karatsuba_over_classic is None


def test_the_headline_names_every_slower_routine_if_there_are_three():
    found = squaring({name: [t] for t, name in enumerate("abcd", start=1)}).headline
    assert [name for name, _ in found.slower] == ["b", "c", "d"]


def test_a_fault_appears_only_in_the_table_of_its_own_series():
    found = findings({"a": [1]}, failed("a", 128, operation="multiply"))
    assert [[size.bits for size in table.sizes] for table in found.tables] == [[64], [128]]


def test_scratch_is_reported_only_if_nonzero_and_from_a_million_bits_up():
    def scratch(bits, size):
        done = events.SizeDone("square", "random", bits, None, 7, 8)
        return findings({"a": [1]}, cell("a", bits=bits, scratch_bytes=size), done).memory.scratch

    assert (scratch(2**20, 2**18), scratch(2**19, 2**18), scratch(2**20, 0)) == ({"a": 2}, {}, {})


def test_a_tables_columns_follow_the_header_and_not_the_order_of_timing():
    run = run_of(cell("b"), cell("a"), ours="azb")
    assert run.names(SQUARE) == ["a", "b"]
    assert timing_findings(run, None).tables[0].names == ("a", "b")


def test_a_routine_that_ran_alone_is_not_reported_as_lacking_a_rival():
    assert squaring({"p": [1]}, plugins="p").not_compared == ()


def test_classic_has_no_limit_if_it_leads_at_every_size():
    assert findings({"classic": [1, 1], "ssa": [2, 2]}).crossovers.classic_until is None
