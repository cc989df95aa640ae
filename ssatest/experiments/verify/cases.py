"""Which products `ssatest verify` tries, in which order. No clock has a say here."""

import heapq
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import count, cycle
from math import log2
from random import Random
from typing import Literal

import msgspec

from ssatest.engine.lengths import LIMB_BITS, limbs_of
from ssatest.experiments.verify.product import PLAIN, Product, Use
from ssatest.experiments.verify.scope import Scope
from ssatest.harness import hard_inputs
from ssatest.harness.hard_inputs import PATTERNS
from ssatest.harness.worker.buffers import Side

SWEPT_LIMBS = 400  # every length up to here is tried
PAIRED_LIMBS = 64  # and every pair of lengths up to here
HUGE_BITS = 2**31
CLASSES = (
    *PATTERNS, "size_edges", "unequal_lengths", "buffers", "chains", "huge_sizes",
    "signs", "shorter_first", "aliased", "used_destination", "fed_back",
)  # fmt: skip
SIDES: tuple[Side, ...] = ("after", "before", "none")

Variant = Literal["any", "top_bit", "one_bit", "0000ffff"]

# What each octave gets first. Those with True are at its largest size, where digits are fullest.
FIRST_PASS: tuple[tuple[str, Variant, bool], ...] = (
    ("largest_coefficients", "any", True),
    ("single_bits", "top_bit", True),
    ("repeating_digits", "0000ffff", True),
    ("single_bits", "one_bit", False),
    ("single_bits", "one_bit", False),
    ("repeating_digits", "any", True),
    ("near_a_power", "any", False),
    ("empty_parts", "any", False),
    ("cancelling_parts", "any", False),
    ("rare_carries", "any", False),
)


@dataclass(frozen=True)
class HardCase:
    """How to make a product. The worker does that, so that no long number has to be sent."""

    pattern: str  # or "chains", with the value given
    a_bits: int
    b_bits: int  # 0 for a square
    seed: int
    use: Use = PLAIN
    at_edge: bool = False
    variant: Variant = "any"
    reach: int = 0  # operands are drawn again until they have more significant bits than this
    value: int = 0

    @property
    def largest_operand_bits(self) -> int:
        """A product that is fed back is an operand too."""
        return self.a_bits + self.use.fed_back * (self.b_bits or self.a_bits)

    def classes(self, scope: Scope) -> list[str]:
        """Return the classes that it belongs to, the most telling first."""
        applies = {
            "huge_sizes": self.a_bits >= HUGE_BITS,
            "unequal_lengths": self.b_bits not in (0, self.a_bits),
            "size_edges": self.at_edge,
            "random": self.pattern == "random",
            "buffers": not scope.claims.own_numbers,
        }
        special = [] if self.pattern == "random" else [self.pattern]
        return [*special, *(name for name, holds in applies.items() if holds), *self.use.classes]

    def _drawn(self, rng: Random, pattern: str, bits: int) -> int:
        if pattern == "chains":
            return self.value
        if self.variant == "0000ffff":
            return hard_inputs.repeated(0xFFFF, 32, bits)
        if self.variant != "any":
            return 1 << rng.randrange(bits - 1 if self.variant == "top_bit" else self.reach, bits)
        for _ in range(50):
            value = PATTERNS[pattern](rng, limbs_of(bits))
            if excess := -bits % LIMB_BITS:
                value = rng.choice((value >> excess, value & (1 << bits) - 1))
            if value.bit_length() > self.reach or not 0 < self.reach < bits:
                break
        return value

    def product(self, scope: Scope) -> Product:
        rng, claims = Random(self.seed), scope.claims
        sizes, patterns = [self.a_bits, self.b_bits][: 2 if self.b_bits else 1], [self.pattern] * 2
        plain = self.reach or self.pattern in ("largest_coefficients", "chains")
        if self.b_bits and not plain and self.variant == "any" and rng.random() < 0.3:
            patterns[rng.randrange(2)] = "random"  # only one is special
        values = [self._drawn(rng, *pair) for pair in zip(patterns, sizes, strict=False)]
        if scope.least > 1:
            values = [(x or 1) << max(0, scope.least - (x or 1).bit_length()) for x in values]
        if claims.own_numbers and not claims.any_order:  # they lose their leading zeros
            values.sort(key=lambda x: -claims.limbs(x.bit_length()))
        b, bn = (values[1], claims.limbs(self.b_bits)) if self.b_bits else (None, 0)
        an = claims.limbs(self.a_bits)
        return Product(values[0], an, b, bn, self.seed % 8, claims.limb_bits, self.use)


@cache
def _chain_values() -> list[tuple[int, int]]:
    """The ends of the chains first, where the values turn structured; then the rest of them."""
    chains = [(p, hard_inputs.lucas_lehmer(p)) for p in (61, 127, 521, 607, 1279, 2203)]
    chains += [(2**m + 1, hard_inputs.pepin(m)) for m in (4, 7, 9)]
    parts = (slice(-6, None), slice(None, -6))
    return [(bits, value) for part in parts for bits, values in chains for value in values[part]]


class Cases:
    """Each part draws from a generator of its own, so leaving one out changes no other."""

    def __init__(self, scope: Scope, seed: int, thresholds: Sequence[int] = ()) -> None:
        self.scope, self.claims, self.seed = scope, scope.claims, seed
        self.square = self.claims.operation == "square"
        self.least, self.most = scope.lengths[0], scope.lengths[-1]
        self.swept = min(max(SWEPT_LIMBS, self.least + 7), self.most)
        self.thresholds = [limbs for limbs in thresholds if limbs <= self.most]

    def _rng(self, part: object) -> Random:
        return Random(f"{self.seed} {self.claims.operation} {part}")

    def _use(self, rng: Random, a_bits: int, b_bits: int, side: Side | None) -> Use:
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
        a_bits = self.scope.size(an)
        b_bits = 0 if self.square else min(a_bits, self.scope.size(bn or self._shorter(rng, an)))
        use = self._use(rng, a_bits, b_bits, side)
        case = HardCase(pattern, a_bits, b_bits, rng.getrandbits(48), use, at_edge)
        return self._fed_back(case) if an <= self.swept and rng.random() < 0.15 else case

    def _fed_back(self, case: HardCase) -> HardCase:
        whole = [self.claims.limb_bits * self.claims.limbs(n) for n in (case.a_bits, case.b_bits)]
        if not self.scope.feeds_back(whole[0], whole[0 if self.square else 1]):
            return case
        return replace(case, use=msgspec.structs.replace(case.use, fed_back=True, alias="none"))

    @staticmethod
    def _shorter(rng: Random, an: int) -> int:
        ratio = rng.choice((rng.uniform(1.4, 1.7), 2, 3, rng.uniform(1, 7)))
        near_ratio = round(an / ratio) + rng.randint(-1, 1)
        choices = (an, an, an - 1, an // 2 + 1, near_ratio, near_ratio, 1, rng.randint(1, an))
        return min(an, max(1, rng.choice(choices)))

    def plain(self, an: int, bn: int, number: int = 0) -> HardCase:
        """Return random operands, as a benchmark would hand them over."""
        a_bits, b_bits = self.scope.size(an), 0 if self.square else self.scope.size(bn)
        return HardCase("random", a_bits, b_bits, self._rng((an, number)).getrandbits(48))

    # ---- The first pass ----

    def octave(self, bits: int) -> list[HardCase]:
        """Return every class once, for the octave that ends at this size."""
        rng, top, claims = self._rng(bits), self.claims.limbs(bits), self.claims
        last, found = bits == self.scope.most or bool(self.scope.exact), []
        for number, (pattern, variant, fullest) in enumerate(FIRST_PASS):
            an = top if fullest or last else rng.randint(top - top // 4, top)
            case = self._case(rng, pattern, an, an, at_edge=an == top, side=SIDES[number % 3])
            size = bits if an == top else case.a_bits
            use = Use(
                guard=case.use.guard,
                negative_a=claims.signed and number in (4, 6),
                negative_b=claims.signed and not self.square and number in (6, 8),
                alias="a" if claims.alias and number == 9 else "none",
                used_bits=bits if claims.has_own_destination and number in (3, 7) else 0,
            )
            sizes = size, 0 if self.square else size
            found.append(HardCase(pattern, *sizes, case.seed, use, an == top, variant, bits // 2))
        ratios = () if self.square else (rng.uniform(1.3, 2), rng.uniform(2, 4), rng.uniform(4, 40))
        for number, ratio in enumerate(ratios):
            case = self._case(rng, "random", top - rng.randint(0, top // 4), int(top / ratio) + 1)
            first = claims.any_order and number == 1 and case.b_bits < case.a_bits
            found.append(replace(case, use=Use(case.use.guard, shorter_first=first)))
        if (fed := self._fed_back(self.plain(top // 2, top // 2))).use.fed_back:
            found.append(fed)
        return found

    def probes(self, bits: int) -> list[HardCase]:
        """Return an octave's random cases, the slowest of which tells what the next will take.

        Some libraries are far faster at a power of two, or on equal lengths, than anywhere else.
        """
        decides = bits < self.scope.most and not self.scope.exact
        an = self.claims.limbs(bits) - decides
        unequal = [self.plain(an, 2 * an // 3)] if decides and not self.square else []
        return [self.plain(an, an), *unequal]

    def lengths(self, above: int, bits: int, *, pairs: bool) -> list[HardCase]:
        """Return each short length between two sizes, against a guard page on either side."""
        rng, found = self._rng(("lengths", bits)), []
        first = self.claims.limbs(above) + 1 if above else self.least
        for an in range(first, min(self.claims.limbs(bits), self.swept) + 1):
            paired = pairs and not self.square and an <= PAIRED_LIMBS
            for bn in range(self.least, an + 1) if paired else (an,):
                for side in SIDES[:2]:
                    special = "largest_coefficients" if bn == an else rng.choice(list(PATTERNS))
                    pattern = "random" if side == SIDES[an % 2] else special
                    found.append(self._case(rng, pattern, an, bn, at_edge=True, side=side))
        return [] if self.scope.exact else found

    # ---- The rest ----

    def mixed(self, work: Callable[[HardCase], float]) -> Iterator[HardCase]:
        """Yield all kinds of case without end, each kind getting its share of the work."""
        large = [bits for bits in self.scope.octaves if self.claims.limbs(bits) > self.swept]
        streams = [(self._sweep(), 12.0), (self._chains(), 1.0)]
        streams += [(self._within(bits), 10 / len(large)) for bits in large]
        streams += [(self._edges(), 4)] if large else []
        streams += [] if self.square else [(self._pairs(), 2)]
        queue: list[tuple[float, int, HardCase]] = []  # by when each would be paid for

        def line_up(index: int, spent: float) -> None:
            if case := next(streams[index][0], None):
                heapq.heappush(queue, (spent + work(case) / streams[index][1], index, case))

        for index in range(len(streams)):
            line_up(index, 0)
        while True:
            spent, index, case = heapq.heappop(queue)
            yield case
            line_up(index, spent)

    def _sweep(self) -> Iterator[HardCase]:
        """Every length in each pass, and each length through all the patterns in turn."""
        rng, patterns = self._rng("sweep"), list(PATTERNS)
        lengths = [self.claims.limbs(bits) for bits in self.scope.exact]
        for number in count():
            for an in lengths or range(self.least, self.swept + 1):
                pattern = patterns[(an + number) % len(patterns)]
                yield self._case(rng, pattern, an, an if number % 3 == 0 else None, at_edge=True)
                if an % 2 == 0:  # small operands are cheap, and have the most special code
                    yield self._case(rng, rng.choice(patterns), rng.randint(1, min(an, 40)))

    def _pairs(self) -> Iterator[HardCase]:
        rng = self._rng("pairs")
        for pattern in cycle(PATTERNS):
            an = rng.randint(1, min(2 * PAIRED_LIMBS, self.most))
            yield self._case(rng, pattern, an, rng.randint(1, an))

    def _edges(self) -> Iterator[HardCase]:
        """Longer operands, as many in each octave as take the same time, mostly at an edge."""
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
            yield self._case(rng, pattern, max(edge, 1), at_edge=edge != an)

    def _within(self, bits: int) -> Iterator[HardCase]:
        """Any length in one octave, just past the octave before first. Half are single bits."""
        rng, top = self._rng(("within", bits)), self.claims.limbs(bits)
        yield self._case(rng, "random", top // 2 + 1, top // 2 + 1, at_edge=True)
        for pattern in cycle(rng.sample(list(PATTERNS), len(PATTERNS))):
            case = self._case(rng, "single_bits", top, top)
            yield replace(case, variant="one_bit", reach=(case.b_bits or case.a_bits) // 2)
            yield self._case(rng, pattern, rng.randint(top // 2 + 1, top))

    def _chains(self) -> Iterator[HardCase]:
        rng = self._rng("chains")
        for bits, value in _chain_values():
            an = self.claims.limbs(bits)
            if self.scope.least <= max(1, value.bit_length()) and bits <= self.scope.size(an):
                yield replace(self._case(rng, "chains", an, an), value=value)
