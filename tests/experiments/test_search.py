"""What `verify` tries, on a made-up machine whose clocks the tests set."""

import random
from collections import Counter
from itertools import islice

import pytest

from ssatest.experiments.verify.cases import Cases
from ssatest.experiments.verify.effort import Effort
from ssatest.experiments.verify.expression import expression
from ssatest.experiments.verify.hard_case import CLASSES, PATTERNS
from ssatest.experiments.verify.scope import Scope
from ssatest.experiments.verify.search import Search
from ssatest.experiments.verify.tasks import Subject, Taken
from ssatest.harness.forecast import Forecast
from ssatest.harness.hard_inputs import repeated
from ssatest.results import events
from ssatest.results.events import Claims, Settings
from ssatest.routines.plugins import Plugin


def fast(a_bits, b_bits):
    return 1e-9 * a_bits


def quadratic(a_bits, b_bits):
    return 1e-10 * a_bits * (b_bits or a_bits)


class Machine:
    """A fake executor that calls nothing and simulates a machine shared with other processes.

    The elapsed time is `load` times the processor time. The core is also slower, which makes the
    processor time and the yardstick `slowed` times as long.
    """

    def __init__(self, seconds, load=1, slowed=1, pause_every=0, first_call=0):
        self.seconds, self.load, self.pause_every = seconds, load, pause_every
        self.slowed = slowed
        self.first_call, self.batches, self.cases, self.notices = first_call, 0, [], []

    def run(self, task, subject, cases):
        self.batches += 1
        self.cases += cases
        calls = [self.slowed * self.seconds(case.a_bits, case.b_bits) for case in cases]
        calls[0] += self.first_call * (self.batches == 1)
        processor, clock = sum(calls), sum(calls) * self.load
        if self.pause_every and self.batches % self.pause_every == 0:
            self.notices.append(events.Paused(100))
            clock, calls[-1] = clock + 100, calls[-1] + 100
        return Taken(processor, clock, calls, 50e-6 * self.slowed)

    def take_notices(self):
        notices, self.notices = self.notices, []
        return notices


def searched(machine, operation="square", seconds=2, max_bits=2**23, reach=None):
    scope = Scope.of(Claims(operation), Settings(max_bits=max_bits, reach=reach))
    subject = Subject(Plugin.parse("./m.so:f"), scope, 1, None, Forecast(None))
    search = Search(subject, Effort(seconds), machine)
    told = [event for event in search.run() if not isinstance(event, events.Progress)]
    return search.coverage(other_operation_tested=True), told


@pytest.mark.parametrize("seconds", [fast, quadratic])
def test_the_cases_do_not_depend_on_load_pauses_or_a_slow_start(seconds):
    idle, busy = Machine(seconds), Machine(seconds, load=3, slowed=2.5, first_call=25)
    coverage, _ = searched(idle)
    assert searched(busy)[0] == coverage
    assert busy.cases == idle.cases
    paused, told = searched(Machine(seconds, pause_every=3))
    assert paused == coverage
    assert {type(event) for event in told} == {events.Paused}


def test_routines_that_are_fast_enough_get_the_same_cases():
    machines = Machine(fast), Machine(lambda *bits: 10 * fast(*bits))
    coverages = [searched(machine)[0] for machine in machines]
    assert machines[0].cases == machines[1].cases
    assert {coverages[0].largest_bits[name] for name in PATTERNS} == {2**23}
    assert not any(reason.startswith("slow") for reason in coverages[0].untested)


def test_a_slow_routine_gets_every_input_class_up_to_a_smaller_size():
    coverage, _ = searched(Machine(quadratic))
    assert quadratic(2**16, 0) < Effort(2).longest_call < quadratic(2**18, 0)
    assert all(2**14 < coverage.largest_bits[name] <= 2**16 for name in PATTERNS)
    assert max(coverage.largest_bits.values()) == 2**16
    assert coverage.left_out == (2**16 + 1, 2**23)
    further, _ = searched(Machine(quadratic), reach=2**18)
    assert max(further.largest_bits.values()) == 2**18


def test_routines_ten_times_apart_in_speed_can_get_the_same_largest_size():
    def reach(factor):
        machine = Machine(lambda *bits: factor * quadratic(*bits))
        return max(searched(machine)[0].largest_bits.values())

    assert [reach(factor) for factor in (0.1, 0.15, 1.5, 2)] == [2**18, 2**16, 2**16, 2**14]


def test_the_forecast_allows_for_a_routine_that_is_slow_on_unequal_lengths():
    machine = Machine(lambda a, b: (fast if a == b else quadratic)(a, b))
    assert "slow_sizes" in searched(machine, "multiply")[0].untested
    slowest = max(machine.seconds(case.a_bits, case.b_bits) for case in machine.cases)
    assert slowest < 2 * Effort(2).longest_call


def test_a_routine_that_is_always_slow_gets_fewer_cases_and_the_report_says_so():
    machine = Machine(lambda *_: 0.01)
    assert "slow_cases" in searched(machine)[0].untested
    assert len(machine.cases) < 1500


@pytest.mark.parametrize("operation", ["square", "multiply"])
def test_every_input_class_has_a_full_size_operand_in_every_octave(operation):
    claims = Claims(operation, own_numbers=True, signed=True, any_order=True, alias=True)
    scope = Scope.of(claims, Settings(max_bits=2**17))
    cases, wanted = Cases(scope, 1), {*PATTERNS, "signs", "aliased", "used_destination"}
    for bits in scope.octaves[2:]:
        found = Counter()
        for case in (*cases.octave(bits), *cases.probes(bits)):
            product = case.product(scope)
            assert scope.admits(product)
            found.update(case.classes(scope) if product.a.bit_length() > bits // 2 else ())
        assert set(CLASSES) >= set(found) >= wanted


@pytest.mark.parametrize("seed", range(26))
def test_no_case_is_outside_the_plugins_shape(seed):
    rng = random.Random(seed)
    sizes = [
        {"bits": 255},
        {"min_bits": 70, "max_bits": 999},
        {"max_bits": 33},
        {},
        {"bits": 255, "modulus": "2^255-19", "montgomery": 256},
        {"bits": 1025, "modulus": "2^1024+1"},
        {"bits": 96, "modulus": "2^96", "overflow": True},
        {"bits": 1, "modulus": "2"},
        {"bits": 60, "modulus": "10^18"},
    ][seed // 2 % 9]
    flags = {name: rng.random() < 0.5 for name in ("own_numbers", "any_order", "alias")}
    claims = Claims(
        ("square", "multiply")[seed % 2], limb_bits=rng.choice((32, 64)), **sizes, **flags
    )
    scope = Scope.of(claims, Settings(max_bits=30_001))
    cases = Cases(scope, seed)
    mixed = [case for stream in cases.streams(lambda case: 1) for case in islice(stream.cases, 80)]
    every = [case for bits in scope.octaves for case in (*cases.octave(bits), *cases.probes(bits))]
    for case in (*every, *cases.lengths(0, 640, pairs=True), *mixed):
        product = case.product(scope)
        assert scope.admits(product) and scope.is_in_order(product), case
        assert product.an >= product.bn


def products(cases, scope):
    return [(case, case.product(scope)) for case in cases]


@pytest.mark.parametrize("seed", range(3))
def test_every_octave_gets_equal_operands_and_unpadded_powers_of_two(seed):
    scope = Scope.of(Claims("multiply", own_numbers=True, signed=True), Settings(max_bits=2**20))
    for bits in scope.octaves[4:]:
        found = products(Cases(scope, seed).octave(bits, main_classes_only=True), scope)
        equal = [p for _, p in found if p.a == p.b and p.a.bit_length() > bits // 2]
        lone = [p for p in equal if p.a.bit_count() == 1 and p.an == -(-p.a.bit_length() // 64)]
        assert any(p.a.bit_length() % 64 for p in lone)
        assert any(p.use.negative_a and not p.use.negative_b and p.a.bit_count() > 9 for p in equal)


def test_patterns_vary_in_bit_length_and_padding_and_pair_with_random_operands():
    scope = Scope.of(Claims("multiply"), Settings(max_bits=2**11))
    sweep, *_ = Cases(scope, 1).streams(lambda case: 1)
    found = products(islice(sweep.cases, 8000), scope)
    for pattern in PATTERNS:
        own = [(case, p) for case, p in found if case.pattern == pattern]
        assert len({p.a.bit_length() % 64 for case, p in own if case.trimmed}) > 32
        assert any(case.crossed_with == "random" for case, _ in own) == (pattern != "random")
    assert all(p.an == max(1, -(-p.a.bit_length() // 64)) for case, p in found if case.trimmed)
    assert any(p.an > 1 + p.a.bit_length() // 64 for _, p in found)


def test_every_pair_of_short_lengths_is_tested_with_a_guard_page_on_each_side():
    machine = Machine(fast)
    searched(machine, "multiply", seconds=4, max_bits=2**12)
    seen = {(case.a_bits // 64, case.b_bits // 64, case.use.guard) for case in machine.cases}
    pairs = [(an, bn) for an in range(1, 65) for bn in range(1, an + 1)]
    assert seen >= {(*pair, side) for pair in pairs for side in ("before", "after")}


def test_a_sudden_jump_in_time_is_located_and_reported():
    def seconds(a_bits, b_bits):
        return fast(a_bits, b_bits) * (5.8 if a_bits > 385_000 and 1000 < b_bits < 2000 else 1)

    [cliff] = searched(Machine(seconds), "multiply")[1]
    assert 372_000 < cliff.bits[0] <= 385_000 < cliff.bits[1] < 398_000
    assert cliff.seconds[1] / cliff.seconds[0] == pytest.approx(5.8, rel=0.04)


def test_a_jump_in_time_is_not_reported_unless_a_second_timing_confirms_it():
    seen = Counter()

    def seconds(a_bits, b_bits):
        seen[a_bits] += 1
        return fast(a_bits, b_bits) * (9 if a_bits > 385_000 and seen[a_bits] <= 2 else 1)

    assert searched(Machine(seconds))[1] == []


@pytest.mark.parametrize(
    "x",
    [
        0,
        2**510978,
        2**4096 - 2**77 + 3,
        0x123456789ABCDEF123 << 9000,
        repeated(0xFFFF, 32, 2**16),
        repeated(0x8000_7FFF_0, 36, 5000),
        repeated(0b101, 7, 4000) << 640,
    ],
    ids=range(7),
)
def test_a_patterned_operand_is_written_as_a_short_exact_expression(x):
    text = expression(x, negative=True)
    assert len(text) < 100
    assert bool(eval(text.replace("^", "**").replace("/", "//")) == -x)


def test_a_long_random_operand_has_no_expression():
    assert expression(random.Random(1).getrandbits(5000)) is None
