"""SSA as a whole: acyclic at the top, and negacyclic in the dyadic stage.

The dyadic stage multiplies the transformed elements pairwise, modulo 2^n + 1. A negacyclic
convolution gives exactly such a product, and does not have to leave any elements empty.
"""

from ssatest.reference.ssa import convolution, sizing
from ssatest.reference.ssa.ring import Ring
from ssatest.reference.ssa.stages import Dyadic, classic_dyadic, dyadic_by

# Up to this element size the dyadic stage is Classic, as in SSAtest.exe.
CLASSIC_DYADIC_BITS = 4096


def square(a: int, k: int | None = None, dyadic: Dyadic | None = None, multiple: int = 1) -> int:
    """Return a^2 by SSA. The options are the same as for `multiply`.

    >>> square(1234)
    1522756
    """
    return _acyclic_product(a, None, k, dyadic, multiple)


def multiply(
    a: int, b: int, k: int | None = None, dyadic: Dyadic | None = None, multiple: int = 1
) -> int:
    """Return a * b by SSA, with 2^k elements.

    `sizing.parameters` works out the element size in bits, and rounds it up so that it is divisible
    by the argument `multiple`. By default, k is chosen by `sizing.default_k`, and the elements are
    multiplied by `recursive_dyadic`.

    >>> multiply(1234, 5678, k=3)
    7006652
    """
    return _acyclic_product(a, b, k, dyadic, multiple)


def _acyclic_product(
    a: int, b: int | None, k: int | None, dyadic: Dyadic | None, multiple: int
) -> int:
    """Multiply a by b with acyclic SSA, or square a if b is None.

    If k is None, use the default k for these sizes.
    """
    a_bits = a.bit_length()
    b_bits = a_bits if b is None else b.bit_length()
    if k is None:
        k = sizing.default_k(a_bits, b_bits, multiple)
    layout = sizing.parameters(a_bits, b_bits, k, multiple).layout
    return convolution.acyclic(a, b, layout, dyadic or recursive_dyadic).value


def negacyclic_product(x: int, y: int, n: int, k: int, dyadic: Dyadic | None = None) -> int:
    """Return x * y mod 2^n + 1, for 0 <= x, y <= 2^n and 2^k dividing n. It squares if `x is y`.

    >>> negacyclic_product(1234, 5678, n=16, k=2) == 7006652 % 65537
    True
    """
    layout = sizing.modular_parameters(n, k, weighted=True).layout
    if 1 << n in (x, y):  # 2^n is one bit too long to load, but it equals -1
        return Ring(n).reduce(-y if x == 1 << n else -x)
    b = None if x is y else y
    return convolution.negacyclic(x, b, layout, dyadic or recursive_dyadic).value


def cyclic_product(x: int, y: int, n: int, k: int, dyadic: Dyadic | None = None) -> int:
    """Return x * y mod 2^n - 1, for 0 <= x, y < 2^n and 2^k dividing n. It squares if `x is y`.

    >>> cyclic_product(1234, 5678, n=16, k=2) == 7006652 % 65535
    True
    """
    layout = sizing.modular_parameters(n, k, weighted=False).layout
    b = None if x is y else y
    return convolution.cyclic(x, b, layout, dyadic or recursive_dyadic).value


def recursive_dyadic(x: int, y: int, n: int) -> int:
    """Return x * y mod 2^n + 1: by Classic if n is small, and otherwise by SSA again."""
    if n <= CLASSIC_DYADIC_BITS:
        return classic_dyadic(x, y, n)
    if k := sizing.default_inner_k(n):
        return negacyclic_product(x, y, n, k)
    # n has too few factors of two for a negacyclic convolution, so reduce the whole product.
    return dyadic_by(square, multiply)(x, y, n)
