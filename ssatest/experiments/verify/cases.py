"""Choosing which products `ssatest verify` tries, and in which order.

A *case* describes one test product. A *pattern* is a named rule for making an operand, such as
"random". A *class of input* is a category in the coverage report, such as "unequal_lengths".

A first pass tries each octave, which is a doubling of the size. Later cases come from *streams*,
each of which supplies one kind of case. The *work* of a case is an estimate of its seconds. Nothing
here depends on a clock.
"""

import heapq
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import count, cycle
from math import log2
from random import Random
from typing import NamedTuple

import msgspec

from ssatest.experiments.verify.hard_case import DECIMAL, MODULAR, PATTERNS, HardCase, Variant
from ssatest.experiments.verify.product import Use
from ssatest.experiments.verify.scope import Scope
from ssatest.harness import hard_inputs
from ssatest.harness.worker.buffers import Side

SWEPT_LIMBS = 400  # every length up to this many limbs is tried
PAIRED_LIMBS = 64  # every pair of lengths up to this many limbs is tried
OVERFLOWING_BITS = (300, 2400)
SIDES: tuple[Side, ...] = ("after", "before", "none")
FIRST_MODULAR_CASES = 8  # the cases of each modular pattern in the first pass


class Recipe(NamedTuple):
    """One of the cases that every octave gets."""

    pattern: str
    variant: Variant = "any"
    # The case has the octave's largest size, at which a transform's digits are widest.
    fullest: bool = False
    main: bool = False  # the case is tried even at sizes where a call takes seconds
    trimmed: bool = False
    equal: bool = False  # a multiplication gets two equal operands
    crossed: bool = False  # a multiplication gets one random operand


FIRST_PASS = (
    Recipe("largest_coefficients", fullest=True, main=True),
    Recipe("single_bits", "top_bit", fullest=True, main=True),
    Recipe("repeating_digits", "0000ffff", fullest=True, main=True),
    Recipe("single_bits", "one_bit"),
    Recipe("single_bits", "one_bit", main=True, trimmed=True, equal=True),
    Recipe("repeating_digits", fullest=True, main=True),
    Recipe("near_a_power"),
    Recipe("empty_parts"),
    Recipe("cancelling_parts"),
    Recipe("rare_carries"),
    Recipe("single_bits", "one_bit", trimmed=True),
    Recipe("single_bits", "one_bit", main=True, trimmed=True, equal=True),
    Recipe("nines", crossed=True),
    Recipe("powers_of_ten", trimmed=True, equal=True),
    Recipe("decimal_runs"),
    Recipe("random", main=True, trimmed=True, equal=True),
)


class Stream(NamedTuple):
    """A supply of one kind of case. Its weight sets its share of the work after the first pass."""

    cases: Iterator[HardCase]
    weight: float


@cache
def _chain_values() -> list[tuple[int, int]]:
    """Return (bits, value) pairs for the intermediate values of Lucas-Lehmer and Pépin tests.

    The last values of each test come first, as they have the most regular bits.
    """
    chains = [(p, hard_inputs.lucas_lehmer(p)) for p in (61, 127, 521, 607, 1279, 2203)]
    chains += [(2**m + 1, hard_inputs.pepin(m)) for m in (4, 7, 9)]
    parts = (slice(-6, None), slice(None, -6))
    return [(bits, value) for part in parts for bits, values in chains for value in values[part]]


def _evenly_paid(
    streams: Sequence[Iterator[HardCase]], work: Callable[[HardCase], float]
) -> Iterator[HardCase]:
    """Merge endless streams so that each gets the same amount of work."""

    def paid_by(stream: Iterator[HardCase]) -> Iterator[tuple[float, HardCase]]:
        total = 0.0
        for case in stream:
            yield (total := total + work(case)), case

    return (case for _, case in heapq.merge(*map(paid_by, streams), key=lambda pair: pair[0]))


class Cases:
    """The source of all cases for one routine and one operation.

    Each kind of case has its own random generator, so leaving out one kind does not change the
    other kinds.
    """

    def __init__(self, scope: Scope, seed: int, thresholds: Sequence[int] = ()) -> None:
        self.scope, self.claims, self.seed = scope, scope.claims, seed
        self.square = self.claims.operation == "square"
        self.least, self.most = scope.lengths[0], scope.lengths[-1]
        self.swept = min(max(SWEPT_LIMBS, self.least + 7), self.most)
        self.thresholds = [limbs for limbs in thresholds if limbs <= self.most]

    def _rng(self, part: object) -> Random:
        """Return a random generator that depends only on the seed, the operation and `part`."""
        return Random(f"{self.seed} {self.claims.operation} {part}")

    def _use(self, rng: Random, a_bits: int, b_bits: int, side: Side | None) -> Use:
        """Choose a random way to call the routine, from the ways that it claims to support."""
        claims, chance = self.claims, rng.random
        aliased = claims.alias and chance() < 0.25
        used = claims.has_own_destination and not aliased and chance() < 0.4
        used_limbs = rng.randint(1, 2 * claims.limbs(a_bits) + 2) if used else 0
        return Use(
            guard="none" if claims.own_numbers else side or rng.choice(SIDES),
            negative_a=claims.signed and chance() < 0.3,
            negative_b=claims.signed and b_bits > 0 and chance() < 0.3,
            shorter_first=claims.any_order and 0 < b_bits < a_bits and chance() < 0.4,
            alias="none" if not aliased else "b" if b_bits and chance() < 0.5 else "a",
            used_bits=self.scope.size(used_limbs) if used else 0,
        )

    def _case(
        self,
        rng: Random,
        pattern: str,
        an: int,
        bn: int | None = None,
        *,
        at_edge: bool = False,
        side: Side | None = None,
    ) -> HardCase:
        """Return a case with operands of `an` and `bn` limbs. By default, `bn` is random."""
        a_bits = self.scope.size(an)
        b_bits = 0 if self.square else min(a_bits, self.scope.size(bn or self._shorter(rng, an)))
        use = self._use(rng, a_bits, b_bits, side)
        case = HardCase(pattern, a_bits, b_bits, rng.getrandbits(48), use, at_edge)
        return self._fed_back(case) if an <= self.swept and rng.random() < 0.15 else case

    def _varied(self, rng: Random, case: HardCase, crossed: float = 0.3) -> HardCase:
        """Vary a case at random: its bit length, its leading zero limbs, and its second operand."""
        chance = rng.random
        ragged, trimmed = chance() < 0.4, chance() < 0.3 and not self.scope.exact
        case = replace(case, ragged=ragged, trimmed=trimmed)
        if self.square:
            return case
        if chance() < crossed and case.pattern != "random" and case.variant == "any":
            other = "random" if chance() < 0.8 else rng.choice(PATTERNS)
            return replace(case, crossed_with=other)
        return self._equal(case) if chance() < 0.15 else case

    def _equal(self, case: HardCase) -> HardCase:
        """Return the case with its second operand equal to its first."""
        use = msgspec.structs.replace(case.use, shorter_first=False, fed_back=False)
        return case if self.square else replace(case, b_bits=case.a_bits, equal=True, use=use)

    def _fed_back(self, case: HardCase) -> HardCase:
        """Return the case with its result reused as an operand, if the scope allows that."""
        whole = [self.claims.limb_bits * self.claims.limbs(n) for n in (case.a_bits, case.b_bits)]
        if not self.scope.feeds_back(whole[0], whole[0 if self.square else 1]):
            return case
        return replace(case, use=msgspec.structs.replace(case.use, fed_back=True, alias="none"))

    @staticmethod
    def _shorter(rng: Random, an: int) -> int:
        """Return a random length in limbs for the second operand, from 1 to `an`."""
        ratio = rng.choice((rng.uniform(1.4, 1.7), 2, 3, rng.uniform(1, 7)))
        near_ratio = round(an / ratio) + rng.randint(-1, 1)
        choices = (an, an, an - 1, an // 2 + 1, near_ratio, near_ratio, 1, rng.randint(1, an))
        return min(an, max(1, rng.choice(choices)))

    def plain(self, an: int, bn: int, number: int = 0) -> HardCase:
        """Return a case with random operands and an ordinary call, as in a benchmark."""
        a_bits, b_bits = self.scope.size(an), 0 if self.square else self.scope.size(bn)
        return HardCase("random", a_bits, b_bits, self._rng((an, number)).getrandbits(48))

    # ---- The first pass ----

    def _from_recipe(self, rng: Random, number: int, bits: int) -> HardCase:
        """Build the case that FIRST_PASS[number] describes, with at most `bits` bits."""
        recipe, top, claims = FIRST_PASS[number], self.claims.limbs(bits), self.claims
        is_last = bits == self.scope.most or bool(self.scope.exact)
        an = top if recipe.fullest or is_last else rng.randint(top - top // 4, top)
        size = bits if an == top else self.scope.size(an)
        use = Use(
            guard="none" if claims.own_numbers else SIDES[number % 3],
            negative_a=claims.signed and number in (3, 6, 15),  # case 15 has equal operands: -a * a
            negative_b=claims.signed and not self.square and number in (6, 8),
            alias="a" if claims.alias and number == 9 else "none",
            used_bits=bits if claims.has_own_destination and number in (3, 7) else 0,
        )
        return HardCase(
            recipe.pattern,
            size,
            0 if self.square else size,
            rng.getrandbits(48),
            use,
            at_edge=an == top,
            variant=recipe.variant,
            more_bits_than=bits // 2,
            crossed_with="random" if recipe.crossed and not self.square else None,
            equal=recipe.equal and not self.square,
            ragged=recipe.trimmed,
            trimmed=recipe.trimmed and not self.scope.exact,
        )

    def octave(self, bits: int, *, main_classes_only: bool = False) -> list[HardCase]:
        """Return the cases that cover every class of input, for the octave that ends at `bits`."""
        rng, top, claims = self._rng(bits), self.claims.limbs(bits), self.claims
        found = [self._from_recipe(rng, number, bits) for number in range(len(FIRST_PASS))]
        if main_classes_only:
            return [case for case, recipe in zip(found, FIRST_PASS, strict=True) if recipe.main]
        patterns = list(MODULAR) * FIRST_MODULAR_CASES if claims.modulus else ()
        found += (self._case(rng, pattern, top, top) for pattern in patterns)
        ratios = () if self.square else (rng.uniform(1.3, 2), rng.uniform(2, 4), rng.uniform(4, 40))
        for number, ratio in enumerate(ratios):
            case = self._case(rng, "random", top - rng.randint(0, top // 4), int(top / ratio) + 1)
            first = claims.any_order and number == 1 and case.b_bits < case.a_bits
            found.append(replace(case, use=Use(case.use.guard, shorter_first=first)))
        if (fed := self._fed_back(self.plain(top // 2, top // 2))).use.fed_back:
            found.append(fed)
        return found

    def probes(self, bits: int) -> list[HardCase]:
        """Return the random cases that are timed to predict the cost of the next octave.

        Some libraries are far faster at a power of two or on equal lengths. The cases therefore
        avoid a power of two, and include unequal lengths.
        """
        decides = bits < self.scope.most and not self.scope.exact
        an = self.claims.limbs(bits) - decides
        unequal = [self.plain(an, 2 * an // 3)] if decides and not self.square else []
        return [self.plain(an, an), *unequal]

    def lengths(self, above: int, bits: int, *, pairs: bool) -> list[HardCase]:
        """Return cases for every short operand length in a range of sizes.

        Both bounds are in bits: `above` is the exclusive lower bound, and `bits` is the inclusive
        upper bound. Each length is tried once with a guard page after the buffers, and once with a
        guard page before them. If `pairs` is true, each length up to PAIRED_LIMBS is also tried
        with every shorter length for the second operand.
        """
        rng, found = self._rng(("lengths", bits)), []
        first = self.claims.limbs(above) + 1 if above else self.least
        for an in range(first, min(self.claims.limbs(bits), self.swept) + 1):
            paired = pairs and not self.square and an <= PAIRED_LIMBS
            for bn in range(self.least, an + 1) if paired else (an,):
                for side in SIDES[:2]:
                    special = "largest_coefficients" if bn == an else rng.choice(PATTERNS)
                    pattern = "random" if side == SIDES[an % 2] else special
                    found.append(self._case(rng, pattern, an, bn, at_edge=True, side=side))
        return [] if self.scope.exact else found

    # ---- The rest ----

    def streams(self, work: Callable[[HardCase], float]) -> list[Stream]:
        """Return the kinds of case that follow the first pass. Most of them have no end."""
        large = [bits for bits in self.scope.octaves if self.claims.limbs(bits) > self.swept]
        found = [Stream(self._sweep(), 12), Stream(self._decimal(), 3), Stream(self._chains(), 1)]
        if large:
            octaves = _evenly_paid([self._within(bits) for bits in large], work)
            found += Stream(octaves, 10), Stream(self._edges(), 4)
        if not self.square:
            found += Stream(self._pairs(), 3), Stream(self._nines_by_random(), 9)
        if self.claims.modulus:
            found += (Stream(self._modular(pattern), 12) for pattern in MODULAR)
        return found

    def _modular(self, pattern: str) -> Iterator[HardCase]:
        """Yield endless cases of one pattern for routines with a modulus, at the largest length."""
        rng = self._rng(pattern)
        while True:
            yield self._case(rng, pattern, self.most, self.most)

    def _decimal(self) -> Iterator[HardCase]:
        """Yield short operands of each decimal pattern."""
        rng, longest = self._rng("decimal"), min(2 * PAIRED_LIMBS, self.most)
        for pattern in cycle(DECIMAL):
            an, bn = (round(longest ** max(rng.random(), rng.random())) for _ in range(2))
            case = self._case(rng, pattern, max(an, bn), rng.choice((an, max(an, bn))))
            yield self._varied(rng, case, crossed=0.75)

    def _nines_by_random(self) -> Iterator[HardCase]:
        """Yield cases that multiply a number of all nines by a random number.

        These cases target routines that do long multiplication in base 10^4. At the chosen lengths,
        the sum of a column of digit products exceeds 2^31. It takes hundreds of such cases to
        overflow a column that has no room for its carry.
        """
        rng = self._rng("nines")
        while True:
            an, bn = sorted(self.claims.limbs(rng.randint(*OVERFLOWING_BITS)) for _ in range(2))[
                ::-1
            ]
            case = self._case(rng, "nines", an, bn)
            yield replace(case, crossed_with="random", ragged=True, trimmed=not self.scope.exact)

    def _sweep(self) -> Iterator[HardCase]:
        """Yield every short length again and again, each time with the next pattern."""
        rng, patterns = self._rng("sweep"), list(PATTERNS)
        lengths = [self.claims.limbs(bits) for bits in self.scope.exact]
        for number in count():
            for an in lengths or range(self.least, self.swept + 1):
                pattern = patterns[(an + number) % len(patterns)]
                case = self._case(rng, pattern, an, an if number % 3 == 0 else None, at_edge=True)
                yield self._varied(rng, case) if number else case
                if an % 2 == 0:  # small operands are cheap, and have the most special code
                    case = self._case(rng, rng.choice(patterns), rng.randint(1, min(an, 40)))
                    yield self._varied(rng, case)

    def _pairs(self) -> Iterator[HardCase]:
        """Yield cases with random pairs of short lengths, cycling through the patterns."""
        rng = self._rng("pairs")
        for pattern in cycle(PATTERNS):
            an = rng.randint(1, min(2 * PAIRED_LIMBS, self.most))
            yield self._varied(rng, self._case(rng, pattern, an, rng.randint(1, an)), crossed=0.6)

    def _edges(self) -> Iterator[HardCase]:
        """Yield longer operands, mostly at lengths where a routine may change its method.

        Longer operands are drawn less often, so that each octave gets about the same time.
        """
        rng = self._rng("edges")
        for power in range(self.swept.bit_length(), min(self.most.bit_length(), 14)):
            for step in (1, -1):
                yield self._case(rng, "random", (1 << power) + step, at_edge=True)
        for pattern in cycle(PATTERNS):
            an = round(1 / rng.uniform(1 / self.most, 1 / self.swept))
            unit = 1 << max(0, int(log2(an)) - rng.randint(0, 4))
            edge = rng.choice((round(an / unit) * unit + rng.randint(-1, 1),) * 3 + (an, an | 1))
            if self.thresholds and rng.random() < 0.2:
                edge = rng.choice(self.thresholds) + rng.randint(-2, 2)
            yield self._varied(rng, self._case(rng, pattern, max(edge, 1), at_edge=edge != an))

    def _within(self, bits: int) -> Iterator[HardCase]:
        """Yield operands of any length in the octave that ends at `bits`.

        The first case is at the octave's low end. Half of the later cases have operands with just
        one bit set.
        """
        rng, top = self._rng(("within", bits)), self.claims.limbs(bits)
        yield self._case(rng, "random", top // 2 + 1, top // 2 + 1, at_edge=True)
        for pattern in cycle(rng.sample(PATTERNS, len(PATTERNS))):
            case = self._case(rng, "single_bits", top, top)
            case = replace(case, variant="one_bit", more_bits_than=case.a_bits // 2)
            case = replace(case, trimmed=rng.random() < 0.7 and not self.scope.exact)
            yield self._equal(case) if rng.random() < 0.5 else case
            yield self._varied(rng, self._case(rng, pattern, rng.randint(top // 2 + 1, top)))

    def _chains(self) -> Iterator[HardCase]:
        """Yield a case for each Lucas-Lehmer or Pépin value that is in scope."""
        rng = self._rng("chains")
        for bits, value in _chain_values():
            an = self.claims.limbs(bits)
            if self.scope.least <= max(1, value.bit_length()) and bits <= self.scope.size(an):
                yield replace(self._case(rng, "chains", an, an), value=value)
