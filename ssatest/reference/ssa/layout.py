"""The shape of a container, which is the list of D = 2^k elements that SSA transforms."""

from dataclasses import dataclass
from functools import cached_property

from ssatest.messages import Message
from ssatest.reference.ssa import digits
from ssatest.reference.ssa.ring import Ring


@dataclass(frozen=True)
class Layout:
    """2^k elements modulo 2^element_bits + 1, each loaded with one digit in `base`.

    >>> paper = Layout(k=3, element_bits=16, base=10)
    >>> paper.elements, paper.ring.modulus, paper.g
    (8, 65537, 4)
    """

    k: int
    element_bits: int
    base: int

    def __post_init__(self) -> None:
        if self.k < 1 or self.base < 2:
            raise ValueError(Message("k must be at least 1 and the base at least 2"))
        # A coefficient is a sum of D products of two digits, and it must not wrap around.
        needed = self.k + (digits.shift(1, self.base, 2) - 1).bit_length()
        if self.element_bits < needed:
            raise ValueError(
                Message("with this k and base an element needs at least {bits} bits", bits=needed)
            )
        if 2 * self.element_bits % self.elements:
            raise ValueError(
                Message(
                    "with k = {k} the element size must be a multiple of {bits}",
                    k=self.k,
                    bits=self.elements // 2,
                )
            )

    @classmethod
    def binary(cls, k: int, element_bits: int) -> "Layout":
        """Return the layout that loads as many bits as possible into each element.

        Each element is loaded with (element_bits - k)/2 bits, rounded down.

        >>> Layout.binary(k=5, element_bits=64).base == 2**29
        True
        """
        content = max(1, (element_bits - k) // 2)
        return cls(k, element_bits, 1 << content)

    @property
    def elements(self) -> int:
        """D, the number of elements."""
        return 1 << self.k

    @property
    def g(self) -> int:
        """The exponent g for which 2^g is a root of unity of order D."""
        return 2 * self.element_bits // self.elements

    @cached_property
    def ring(self) -> Ring:
        """The ring that the elements live in."""
        return Ring(self.element_bits)

    @cached_property
    def capacity(self) -> int:
        """base^D, the smallest number that is too large to load into the container."""
        return digits.shift(1, self.base, self.elements)
