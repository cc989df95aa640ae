"""The inputs that `ssatest verify` may send to a routine.

A routine's *claims* are its stated limits, such as its largest size. An input is *in scope* if both
the claims and the user's options allow that input.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from random import Random

from ssatest.experiments.verify.product import Product
from ssatest.results.events import Claims, Settings


@dataclass(frozen=True)
class Scope:
    """The operand sizes, in bits, on which a routine may be tested.

    An operand of size s is below 2^s, and is stored in as many limbs as s bits need.
    """

    claims: Claims
    least: int
    most: int
    exact: tuple[int, ...] = ()  # if not empty, the only sizes
    reach: int = 0  # test up to this size, however slow the routine is

    @classmethod
    def of(cls, claims: Claims, settings: Settings) -> "Scope | None":
        """Return a routine's scope, or None if it takes none of the sizes that are asked for."""
        low = settings.min_bits or 1
        high = settings.max_bits if isinstance(settings.max_bits, int) else max(settings.bits)
        # A routine with a modulus is tested only at the size of that modulus, whatever the options
        # say.
        if claims.modulus and claims.bits:
            return cls(claims, 1, claims.bits, (claims.bits,))
        if settings.bits or claims.bits:
            asked = settings.bits or (claims.bits or 0,)
            exact = tuple(bits for bits in asked if claims.takes(bits) and low <= bits <= high)
            return cls(claims, claims.min_bits or 1, exact[-1], exact) if exact else None
        low, high = max(low, claims.min_bits or 1), min(high, claims.max_bits or high)
        return cls(claims, low, high, reach=settings.reach or 0) if low <= high else None

    def up_to(self, bits: int) -> "Scope":
        """Return a copy of this scope whose largest size is `bits`."""
        return replace(self, most=bits, exact=tuple(size for size in self.exact if size <= bits))

    def size(self, limbs: int) -> int:
        """Return the size in scope, in bits, that is nearest to `limbs` limbs."""
        bits = limbs * self.claims.limb_bits
        if self.exact:
            return min(self.exact, key=lambda size: abs(size - bits))
        return min(max(bits, self.least), self.most)

    @cached_property
    def lengths(self) -> range:
        """The range of operand lengths, in limbs."""
        return range(self.claims.limbs(self.size(1)), self.claims.limbs(self.most) + 1)

    @property
    def octaves(self) -> list[int]:
        """The largest size in scope within each doubling of the size.

        If the scope is limited to a list of sizes (`self.exact`), the result is that list.
        """
        powers = (1 << n for n in range(6, self.most.bit_length()))
        return list(self.exact) or [*(n for n in powers if self.least <= n < self.most), self.most]

    def random(self, rng: Random, limbs: int) -> int:
        """Return a random operand of `limbs` limbs, or below the modulus if the routine has one."""
        if modular := self.claims.modular:
            return rng.randrange(modular.modulus)
        return rng.getrandbits(self.size(limbs)) | 1 << self.size(limbs) - 1

    def admits(self, p: Product) -> bool:
        """Tell whether a product's operands and its way of calling are within the scope."""
        claims, use, modular = self.claims, p.use, self.claims.modular
        if modular and any(value >= modular.modulus for value, _ in p.operands):
            return False
        for value, limbs in p.operands:
            size, least = self.size(limbs), self.least if self.least > 1 else 0
            if claims.limbs(size) != limbs or not least <= value.bit_length() <= size:
                return False
        return (
            (claims.signed or not (use.negative_a or use.negative_b))
            and (claims.any_order or not use.shorter_first)
            and (claims.alias or use.alias == "none")
            and (not use.used_bits or (claims.has_own_destination and claims.takes(use.used_bits)))
            and (not use.fed_back or self.feeds_back(p.lengths.a_bits, p.lengths.shorter_bits))
        )

    def is_in_order(self, p: Product) -> bool:
        """Tell whether the operands are in an order that the routine accepts.

        A library with its own number type drops leading zeros. Without those zeros, the first
        operand must still be at least as long as the second, unless the library accepts any order.
        """
        a_limbs, b_limbs = (self.claims.limbs(x.bit_length()) for x in (p.a, p.b or 0))
        return self.claims.any_order or not self.claims.own_numbers or a_limbs >= b_limbs

    def feeds_back(self, a_bits: int, b_bits: int) -> bool:
        """Tell whether the product of operands of these sizes may be reused as an operand."""
        return self.claims.own_numbers and not self.exact and a_bits + b_bits <= self.most
