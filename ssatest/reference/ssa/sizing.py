"""Choosing SSA's parameters for operands of a given size.

A *container* has D = 2^k elements of n bits each. The *content* is the number of an operand's bits
that are loaded into each element. The *efficiency* is the fraction of an element's bits that the
product needs.
"""

from dataclasses import dataclass
from math import lcm

from ssatest.reference.classic import LIMB_BITS
from ssatest.reference.pieces import ceil_div
from ssatest.reference.ssa.layout import Layout

# In Python, a butterfly takes about ten function calls, and a product of two limbs takes one.
BUTTERFLY_COST = 10


@dataclass(frozen=True)
class Parameters:
    """The container for one product."""

    k: int
    elements: int  # D = 2^k
    element_bits: int  # n
    content: int  # bits loaded into each element
    efficiency: float  # (2N/D + k)/n for a result of N bits: how much of an element is needed

    @property
    def layout(self) -> Layout:
        """These parameters as a `Layout`, which is what the convolutions take."""
        return Layout(self.k, self.element_bits, base=1 << self.content)


def possible_k(a_bits: int, b_bits: int) -> range:
    """Return the values of k that an acyclic convolution of these operands can take.

    For a product of N bits, the efficiency falls below 1/2 once D exceeds 2*sqrt(N), because n
    cannot be less than D/2. The range includes one or two larger values of k, so that a search sees
    the cost rise.

    >>> possible_k(1, 1), possible_k(2**20, 2**20)
    (range(2, 7), range(2, 14))
    """
    largest = (a_bits + b_bits).bit_length() // 2 + 2
    return range(2, max(largest, 6) + 1)


def parameters(a_bits: int, b_bits: int, k: int, multiple: int = 1) -> Parameters:
    """Return the smallest container of 2^k elements for an acyclic convolution.

    The element size n is rounded up so that it is divisible by the argument `multiple`.

    With content >= (a_bits + b_bits)/D the operands fill at most D + 1 elements between them, so
    their product has at most D coefficients. The root of unity is 2^(2n/D), so n must also be
    divisible by D/2.

    >>> parameters(464, 464, k=5)
    Parameters(k=5, elements=32, element_bits=64, content=29, efficiency=0.984375)
    """
    possible = possible_k(a_bits, b_bits)
    if k not in possible:
        raise ValueError(
            f"k = {k} is impossible for operands of {a_bits} and {b_bits} bits: "
            f"k must be from {possible[0]} to {possible[-1]}"
        )
    if multiple < 1:
        raise ValueError(f"multiple must be at least 1, not {multiple}")
    return _fit(a_bits + b_bits, k, lcm(1 << (k - 1), multiple))


def modular_parameters(n: int, k: int, *, weighted: bool) -> Parameters:
    """Return the smallest container for a product modulo 2^n + 1 or 2^n - 1.

    The modulus is 2^n + 1 if `weighted` is true, because the negacyclic convolution multiplies each
    element by a weight. Here n is the size of the operands, and not of an element.

    The contents of the D elements must add up to exactly n bits. Without weights, the element size
    must be a multiple of D/2. The weights are square roots of the roots of unity, so with weights
    the element size must be a multiple of D.

    >>> modular_parameters(928, k=5, weighted=True)
    Parameters(k=5, elements=32, element_bits=64, content=29, efficiency=0.984375)
    """
    if n < 1 or k < 1 or k > factors_of_two(n):
        raise ValueError(f"k = {k} is impossible for n = {n}: 2^k must divide n, with k from 1")
    return _fit(n, k, 1 << k if weighted else 1 << (k - 1))


def _fit(bits: int, k: int, multiple: int) -> Parameters:
    """Return the smallest container that spreads `bits` bits over 2^k elements.

    An element must hold a sum of 2^k products, which takes 2 * content + k bits. That size is
    rounded up to a multiple of `multiple`. The rounding is why the efficiency and the best k go up
    and down in a sawtooth as the operands grow.
    """
    elements = 1 << k
    content = max(1, ceil_div(bits, elements))
    n = ceil_div(2 * content + k, multiple) * multiple
    return Parameters(k, elements, n, content, efficiency=(2 * bits / elements + k) / n)


def factors_of_two(n: int) -> int:
    """Return the largest k for which 2^k divides n."""
    return (n & -n).bit_length() - 1


def cost(container: Parameters) -> int:
    """Estimate the work in limb products: three transforms, and a dyadic stage by Classic."""
    butterflies = 3 * container.k * container.elements // 2
    limbs = ceil_div(container.element_bits, LIMB_BITS)
    return BUTTERFLY_COST * butterflies + container.elements * limbs * limbs


def default_k(a_bits: int, b_bits: int, multiple: int = 1) -> int:
    """Return the cheapest k. Every k is tried, since the cost has several local minima.

    >>> [default_k(bits, bits) for bits in (2**8, 2**12, 2**16, 2**20)]
    [2, 5, 8, 12]
    """
    return min(
        possible_k(a_bits, b_bits), key=lambda k: cost(parameters(a_bits, b_bits, k, multiple))
    )


def default_inner_k(n: int) -> int | None:
    """Return the cheapest k for a negacyclic product modulo 2^n + 1, or None if no k is useful.

    D = 2^k must divide n. It must also be at least 8, because only then do D Classic products of
    2n/D bits cost less than one product of n bits.

    >>> default_inner_k(2**14), default_inner_k(2**14 + 4)
    (6, None)
    """
    useful = range(3, factors_of_two(n) + 1)
    return min(useful, key=lambda k: cost(modular_parameters(n, k, weighted=True)), default=None)
