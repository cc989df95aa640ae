"""The sizes of a product's operands, in bits and in limbs."""

from dataclasses import dataclass

LIMB_BYTES = 8
LIMB_BITS = 64


def limbs_of(bits: int) -> int:
    """Return how many limbs a number of `bits` bits needs. The result is at least 1."""
    return max(1, -(-bits // LIMB_BITS))


@dataclass(frozen=True)
class Lengths:
    """The sizes of a product's operands, the longer first."""

    a_bits: int
    b_bits: int | None = None  # None for a square

    @property
    def square(self) -> bool:
        """Whether the product is a square."""
        return self.b_bits is None

    @property
    def operation(self) -> str:
        return "square" if self.square else "multiply"

    @property
    def shorter_bits(self) -> int:
        return self.b_bits or self.a_bits

    @property
    def limbs(self) -> tuple[int, int]:
        return limbs_of(self.a_bits), limbs_of(self.shorter_bits)

    @property
    def product_bytes(self) -> int:
        """The size of the buffer for the product, which has as many limbs as both operands."""
        return LIMB_BYTES * sum(self.limbs)
