"""How to make one product of `ssatest verify`, from a pattern, sizes and a seed.

A *pattern* is a named rule for making an operand, such as "random". A *class of input* is a
category in the coverage report, such as "unequal_lengths".
"""

from dataclasses import dataclass
from random import Random
from typing import Literal

from ssatest.engine.lengths import LIMB_BITS, limbs_of
from ssatest.experiments.verify.product import PLAIN, Product, Use
from ssatest.experiments.verify.scope import Scope
from ssatest.harness import decimal_inputs, hard_inputs, modular_inputs
from ssatest.results.events import Claims

BINARY = hard_inputs.PATTERNS
DECIMAL = {
    "nines": decimal_inputs.nines,
    "powers_of_ten": decimal_inputs.powers_of_ten,
    "decimal_runs": decimal_inputs.decimal_runs,
}
PATTERNS = (*BINARY, *DECIMAL)  # each makes one operand, and suits any routine
MODULAR = modular_inputs.PATTERNS  # each makes both operands, for a routine with a modulus
CLASSES = (
    *PATTERNS, *MODULAR, "crossed", "equal_operands", "any_bit_length", "size_edges",
    "unequal_lengths", "buffers", "chains", "huge_sizes",
    "signs", "shorter_first", "aliased", "used_destination", "fed_back",
)  # fmt: skip
HUGE_BITS = 2**31

Variant = Literal["any", "top_bit", "one_bit", "0000ffff"]


@dataclass(frozen=True)
class HardCase:
    """A description of two operands.

    The worker builds the operands from this description, so no long number has to be sent.
    """

    pattern: str  # a name in PATTERNS or MODULAR, or "chains" to use `value` as the operand
    a_bits: int
    b_bits: int  # 0 for a square
    seed: int
    use: Use = PLAIN
    at_edge: bool = False
    variant: Variant = "any"
    # If an operand has no more significant bits than this, it is drawn again.
    more_bits_than: int = 0
    value: int = 0
    crossed_with: str | None = None  # if set, one of the two operands follows this pattern instead
    equal: bool = False  # b equals a
    ragged: bool = False  # the operands end anywhere in their top limb
    trimmed: bool = False  # the operands have no leading zero limbs, as with a real caller

    @property
    def largest_operand_bits(self) -> int:
        """The size of the largest operand.

        Some cases feed their result back as the operand of a second product. That counts too.
        """
        return self.a_bits + self.use.fed_back * (self.b_bits or self.a_bits)

    def classes(self, scope: Scope) -> list[str]:
        """Return the classes of input that this case belongs to, the most specific first."""
        applies = {
            "huge_sizes": self.a_bits >= HUGE_BITS,
            "equal_operands": self.equal,
            "unequal_lengths": self.b_bits not in (0, self.a_bits),
            "size_edges": self.at_edge and not self.trimmed,
            "random": self.pattern == "random",
            "crossed": self.crossed_with is not None,
            "any_bit_length": self.ragged or self.trimmed,
            "buffers": not scope.claims.own_numbers,
        }
        special = [] if self.pattern == "random" else [self.pattern]
        return [*special, *(name for name, holds in applies.items() if holds), *self.use.classes]

    def _drawn(self, rng: Random, pattern: str, bits: int) -> int:
        """Return one operand of at most `bits` bits that follows the pattern."""
        if pattern == "chains":
            return self.value
        if self.variant == "0000ffff":
            return hard_inputs.repeated(0xFFFF, 32, bits)
        if self.variant != "any":
            lowest = bits - 1 if self.variant == "top_bit" else min(self.more_bits_than, bits - 1)
            return 1 << rng.randrange(lowest, bits)
        if self.ragged:
            bits -= rng.randrange(min(LIMB_BITS, bits))
        if pattern in DECIMAL:
            return DECIMAL[pattern](rng, bits)
        for _ in range(50):
            value = BINARY[pattern](rng, limbs_of(bits))
            if excess := -bits % LIMB_BITS:
                value = rng.choice((value >> excess, value & (1 << bits) - 1))
            if value.bit_length() > self.more_bits_than or not 0 < self.more_bits_than < bits:
                break
        return value

    def _values(self, claims: Claims) -> list[int]:
        """Generate the magnitudes of the operands from the case's pattern and seed."""
        rng, sizes = Random(self.seed), [bits for bits in (self.a_bits, self.b_bits) if bits]
        modular, patterns = claims.modular, [self.pattern] * 2
        if modular and self.pattern in MODULAR:
            return list(MODULAR[self.pattern](rng, modular, not self.b_bits))[: len(sizes)]
        if self.crossed_with:
            patterns[rng.randrange(2)] = self.crossed_with
        values = [self._drawn(rng, *pair) for pair in zip(patterns, sizes, strict=False)]
        # A value of 2^bits - d that is too large becomes the modulus minus d, which keeps its
        # pattern.
        if modular:
            m = modular.modulus
            values = [x if x < m else (x - (1 << modular.bits)) % m for x in values]
        return [values[0]] * 2 if self.equal else values

    def product(self, scope: Scope) -> Product:
        """Build the operands that this case describes."""
        claims, values = scope.claims, self._values(scope.claims)
        if scope.least > 1:
            values = [(x or 1) << max(0, scope.least - (x or 1).bit_length()) for x in values]
        sizes = [self.a_bits, self.b_bits]
        loses_zeros = self.trimmed or (claims.own_numbers and not claims.any_order)
        if loses_zeros:
            values.sort(key=lambda x: -claims.limbs(x.bit_length()))
        if self.trimmed:
            sizes = [x.bit_length() for x in values]
        b, bn = (values[1], claims.limbs(sizes[1])) if self.b_bits else (None, 0)
        an = claims.limbs(sizes[0])
        return Product(values[0], an, b, bn, self.seed % 8, claims.limb_bits, self.use)
