import random

import pytest
from fakes import Fake

from ssatest.engine.backend import Plan
from ssatest.engine.lengths import Lengths, limbs_of
from ssatest.harness.forecast import Forecast
from ssatest.harness.hard_inputs import PATTERNS, lucas_lehmer, pepin
from ssatest.harness.ladder import ladder
from ssatest.harness.worker import buffers, residues, timing
from ssatest.harness.worker.call_status import CallStatus
from ssatest.harness.worker.checked_call import RoutineFailed
from ssatest.harness.worker.inputs import TimedOperands
from ssatest.harness.worker.timed_product import TimedProduct
from ssatest.routines.opened import Opened


def operand(bits, form, seed=1, which=0):
    view = buffers.Buffer().place(8 * limbs_of(bits))
    buffers.fill(view, buffers.JUNK)
    TimedOperands(Lengths(bits, bits), form, seed).write(which, view)
    return int.from_bytes(view, "little")


def test_sizes_grow_by_the_square_root_of_two_and_are_rounded_exactly():
    assert ladder(64, 2**40) == [round(64 * 2 ** (i / 2)) for i in range(69)]
    assert ladder(65, 181) == [91, 128, 181]


@pytest.mark.parametrize("bits", [1, 8, 64, 91, 128, 2**23 + 5])
def test_inputs_have_exactly_the_requested_bit_length(bits):
    assert bool(operand(bits, "minimum") == 1 << bits - 1)
    assert bool(operand(bits, "maximum") == (1 << bits) - 1)
    assert operand(bits, "random").bit_length() == bits


def test_random_inputs_are_determined_by_the_seed():
    assert operand(200, "random") == operand(200, "random")
    assert len({operand(200, "random", seed, which) for seed in (1, 2) for which in (0, 1)}) == 4


@pytest.mark.parametrize("pattern", PATTERNS.values(), ids=PATTERNS)
def test_hard_inputs_fit_their_limbs(pattern):
    rng = random.Random(1)
    assert all(0 <= pattern(rng, n) < 1 << 64 * n for n in range(1, 60) for _ in range(30))


def test_lucas_lehmer_and_pepin_end_on_their_known_values():
    assert (lucas_lehmer(607)[-1], pepin(4)[-1]) == (0, 2**16)


def test_is_prime_agrees_with_trial_division():
    for n in range(41, 3000, 2):
        assert residues.is_prime(n) == all(n % d for d in range(3, min(n, 56)))


def test_the_moduli_are_large_primes_from_the_seed():
    residues.primes.cache_clear()
    found = {prime for seed in range(20) for prime in residues.primes(seed)}
    assert len(found) == 40
    assert all(p.bit_length() == 63 and pow(41, p - 1, p) == 1 for p in found)
    assert not residues.is_prime(3825123056546413051)  # passes the first nine witnesses


@pytest.mark.parametrize("limbs", [0, 1, 63, 64, 65, 128, 1000])
def test_residues_are_remainders(limbs):
    moduli = (*residues.primes(1), 2**64 - 59)
    for x in (random.Random(limbs).getrandbits(64 * limbs), 2 ** (64 * limbs) - 1):
        assert residues.residues(memoryview(x.to_bytes(8 * limbs, "little")), moduli) == [
            x % p for p in moduli
        ]


def test_the_first_difference_is_found_in_any_chunk():
    x = bytearray(3 * buffers.CHUNK)
    y = bytearray(x)
    assert buffers.first_difference(memoryview(x), memoryview(y)) is None
    y[buffers.CHUNK + 23] = y[-1] = 128
    assert buffers.first_difference(memoryview(x), memoryview(y)) == buffers.CHUNK // 8 + 2


class Scripted(Fake):
    """A routine that writes the right product, and then lets `spoil` change it.

    `spoil` gets the number of the call, the output, and the output's bytes from before the call.
    """

    def __init__(self, spoil, name="scripted", calls=None):
        super().__init__(name)
        vars(self).update(spoil=spoil, order=[] if calls is None else calls)

    def plan(self, lengths):
        return Plan()

    def load(self, operation):
        opened = super().load(operation)
        right = opened.timer()

        def timer(out, a, b, scratch, calls):
            self.order.append(self.name)
            before, time = bytes(out), right(out, a, b, scratch, calls)
            self.spoil(len(self.order), out, before)
            return time

        return Opened(opened.claims, timer)


def measure(*routines, bits=256, visits=5):
    case, requests = (
        TimedOperands(Lengths(bits), "random", 1),
        [timing.Request(r, 1) for r in routines],
    )
    return [timing.visit(CallStatus(), case, requests, n, False).samples for n in range(visits)]


def test_a_sample_of_repeated_calls_gives_the_time_per_call(fake_clock):
    for [sample] in measure(Fake("a", factor=10)):
        assert sample.seconds == pytest.approx(2.56e-6)
        assert sample.calls == 391


def test_a_long_call_is_not_repeated(fake_clock):
    routine = Fake("a", factor=1e9)
    [[sample]] = measure(routine, visits=1)
    assert (sample.calls, sample.seconds, routine.calls.total()) == (1, pytest.approx(256), 1)


def test_routines_take_turns_in_going_first(fake_clock):
    calls = []
    measure(*(Scripted(lambda *_: None, name, calls) for name in "ab"), bits=2**13, visits=4)
    assert "".join(calls) == "aabb" + "ba" + "ab" + "ba"


def test_a_result_that_is_wrong_just_once_is_caught():
    def spoil(call, out, before):
        out[17] ^= call == 9

    with pytest.raises(RoutineFailed) as failed:
        measure(Fake("right"), Scripted(spoil))
    assert (failed.value.index, failed.value.fault.kind, failed.value.fault.limb) == (1, "value", 2)


def test_a_routine_that_writes_nothing_does_not_pass_on_an_earlier_result():
    def write_nothing(call, out, before):
        out[:] = before

    with pytest.raises(RoutineFailed):
        measure(Fake("right"), Scripted(write_nothing))


def test_a_wrapped_convolution_does_not_pass_the_residue_check():
    def wrap(call, out, before):
        x = int.from_bytes(out, "little")
        out[:] = (x % (2**256 - 1)).to_bytes(len(out), "little")

    with pytest.raises(RoutineFailed):
        measure(Scripted(wrap))


LONG = 2**14  # bits; Python's own product is not compared here


@pytest.mark.parametrize("unnoticed_by", [0, 1])
def test_both_residues_are_checked(unnoticed_by):
    def add_one_prime(call, out, before):
        x = int.from_bytes(out, "little") + residues.primes(1)[unnoticed_by]
        out[:] = x.to_bytes(len(out), "little")

    with pytest.raises(RoutineFailed):
        measure(Scripted(add_one_prime), bits=LONG, visits=1)


def test_an_error_that_the_residues_miss_is_caught_by_the_comparison():
    def add_both_primes(call, out, before):
        p, q = residues.primes(1)
        out[:] = (int.from_bytes(out, "little") + p * q).to_bytes(len(out), "little")

    product = TimedProduct(
        CallStatus(),
        TimedOperands(Lengths(LONG), "random", 1),
        [Fake("right"), Scripted(add_both_primes)],
    )
    product.call(0, 1, 1)
    with pytest.raises(RoutineFailed):
        product.call(1, 1, 1)


def test_a_routine_without_a_known_exponent_is_forecast_from_its_measured_growth():
    forecast = Forecast(None)
    assert forecast.seconds(100) == 0
    forecast.learn(100, 1)
    assert forecast.seconds(200) == 4
    forecast.learn(400, 8)
    assert forecast.seconds(1600) == pytest.approx(64)
