"""Which products `ssatest verify` tries, in which order. The order depends on the seed alone."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count, cycle, islice
from math import log2
from random import Random

from ssatest.engine.shape import LIMB_BITS, Shape, limbs_of
from ssatest.harness import hard_inputs
from ssatest.harness.hard_inputs import PATTERNS

SWEPT_LIMBS = 400  # every length up to here is tried
HUGE_BITS = 2**31
CLASSES = (*PATTERNS, "size_edges", "unequal_lengths", "buffers", "chains", "huge_sizes")


@dataclass(frozen=True)
class Product:
    """Two operands, the one with more limbs first, or one to square."""

    a: int
    an: int
    b: int | None = None
    bn: int = 0
    offset: int = 0

    @property
    def shape(self) -> Shape:
        return Shape(LIMB_BITS * self.an, None if self.b is None else LIMB_BITS * self.bn)

    def write(self, which: int, limbs: memoryview) -> None:
        limbs[:] = (self.b or 0 if which else self.a).to_bytes(len(limbs), "little")


@dataclass(frozen=True)
class HardCase:
    """How to make a product. The worker does that, so that no long number has to be sent."""

    pattern: str  # or "chains", with the value given
    an: int
    bn: int  # 0 for a square
    seed: int
    at_edge: bool = False
    value: int = 0

    @property
    def offset(self) -> int:
        return self.seed % 8

    @property
    def classes(self) -> list[str]:
        """Return the classes that it belongs to, the most telling first."""
        applies = {
            self.pattern: self.pattern != "random",
            "huge_sizes": LIMB_BITS * self.an >= HUGE_BITS,
            "unequal_lengths": self.bn not in (0, self.an),
            "size_edges": self.at_edge,
            "random": self.pattern == "random",
            "buffers": True,
        }
        return [name for name, holds in applies.items() if holds]

    def product(self) -> Product:
        if self.pattern == "chains":
            return Product(
                self.value, self.an, self.value if self.bn else None, self.bn, self.offset
            )
        rng = Random(self.seed)
        a = PATTERNS[self.pattern](rng, self.an)
        if not self.bn:
            return Product(a, self.an, offset=self.offset)
        b = PATTERNS[self.pattern](rng, self.bn)
        if self.pattern != "largest_coefficients" and rng.random() < 0.3:  # only one is special
            if rng.random() < 0.5:
                a = hard_inputs.dense(rng, self.an)
            else:
                b = hard_inputs.dense(rng, self.bn)
        return Product(a, self.an, b, self.bn, self.offset)


class Cases:
    def __init__(self, operation: str, max_bits: int, seed: int, thresholds: Sequence[int]) -> None:
        self.square, self.most = operation == "square", limbs_of(max_bits)
        self.swept = min(SWEPT_LIMBS, self.most)
        self.rng = Random(f"{seed} {operation}")
        self.thresholds = [limbs for limbs in thresholds if limbs <= self.most]

    def __iter__(self) -> Iterator[HardCase]:
        """First every length once, then straight up to the top, then all kinds side by side."""
        sweep = self._sweep()
        yield from islice(sweep, self.swept * 5 // 4)
        yield from self._ascent()
        shares = {sweep: 10, self._edges(): 5, self._octaves(): 4, self._chains(): 1}
        spent = dict.fromkeys(shares, 0.0)
        while True:
            stream = min(spent, key=spent.__getitem__)
            if case := next(stream, None):
                spent[stream] += (1 + case.an / 200) ** 1.2 / shares[stream]  # about its time
                yield case
            else:
                del spent[stream]

    def _ascent(self) -> Iterator[HardCase]:
        for an in (self.most >> shift for shift in range(30, -1, -2)):
            if an > self.swept:
                yield self._case("random", an, equal=True)
        yield self._case("largest_coefficients", self.most, at_edge=True, equal=True)

    def _case(
        self, pattern: str, an: int, *, at_edge: bool = False, equal: bool = False
    ) -> HardCase:
        bn = 0 if self.square else an if equal else self._shorter(an)
        return HardCase(pattern, an, bn, self.rng.getrandbits(48), at_edge)

    def _shorter(self, an: int) -> int:
        rng = self.rng
        ratio = rng.choice((rng.uniform(1.4, 1.7), 2, 3, rng.uniform(1, 7)))
        near_ratio = round(an / ratio) + rng.randint(-1, 1)
        choices = (an, an, an - 1, an // 2 + 1, near_ratio, near_ratio, 1, rng.randint(1, an))
        return min(an, max(1, rng.choice(choices)))

    def _sweep(self) -> Iterator[HardCase]:
        """Every length in each pass, and each length through all the patterns in turn."""
        patterns = list(PATTERNS)
        for number in count():
            for an in range(1, self.swept + 1):
                pattern = patterns[(an + number) % len(patterns)]
                yield self._case(pattern, an, at_edge=True, equal=number % 3 == 0)
                if an % 4 == 0:  # small operands are cheap, and have the most special code
                    yield self._case(self.rng.choice(patterns), self.rng.randint(1, min(an, 40)))

    def _edges(self) -> Iterator[HardCase]:
        """Longer operands, as many in each octave as take the same time, mostly at an edge."""
        rng = self.rng
        for pattern in cycle(PATTERNS):
            an = round(1 / rng.uniform(1 / self.most, 1 / self.swept))
            unit = 1 << max(0, int(log2(an)) - rng.randint(0, 4))
            edge = rng.choice((round(an / unit) * unit + rng.randint(-1, 1),) * 3 + (an, an | 1))
            if self.thresholds and rng.random() < 0.2:
                edge = rng.choice(self.thresholds) + rng.randint(-2, 2)
            yield self._case(pattern, min(max(edge, 1), self.most), at_edge=edge != an)

    def _octaves(self) -> Iterator[HardCase]:
        """Each power of two and its neighbours, once; then the top, and every octave alike."""
        for power in range(self.swept.bit_length(), self.most.bit_length()):
            steps = (
                (0, "largest_coefficients"),
                (1, "random"),
                (-1, "rare_carries"),
                (0, "single_bits"),
            )
            for step, pattern in steps:
                if (1 << power) + step < self.most:
                    yield self._case(pattern, (1 << power) + step, at_edge=True, equal=step == 0)
        for pattern in cycle(PATTERNS):
            yield self._case(pattern, self.most, at_edge=True)
            for _ in range(8):
                an = round(self.swept * (self.most / self.swept) ** self.rng.random())
                yield self._case(pattern, an)

    def _chains(self) -> Iterator[HardCase]:
        """The ends of the chains first, where the values turn structured; then all of them."""
        chains = [(p, hard_inputs.lucas_lehmer(p)) for p in (61, 127, 521, 607, 1279, 2203)]
        chains += [(2**m + 1, hard_inputs.pepin(m)) for m in (4, 7, 9)]
        for part in (slice(-6, None), slice(None, -6)):
            for bits, values in chains:
                an = limbs_of(bits)
                for value in values[part] if an <= self.most else ():
                    yield HardCase(
                        "chains",
                        an,
                        0 if self.square else an,
                        self.rng.getrandbits(48),
                        value=value,
                    )
