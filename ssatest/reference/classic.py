"""Classic, the schoolbook method: every limb times every limb, in O(n^2).

The product of limbs i and j belongs in column i + j. Joining the columns does the carrying.
"""

from ssatest.reference.pieces import join, split
from ssatest.reference.primitive import product

LIMB_BITS = 64


def multiply(a: int, b: int) -> int:
    """Return a * b.

    >>> multiply(2**64 + 1, 2**64 - 1) == 2**128 - 1
    True
    """
    a_limbs, b_limbs = split(a, LIMB_BITS), split(b, LIMB_BITS)
    columns = [0] * (len(a_limbs) + len(b_limbs) - 1)
    for i, x in enumerate(a_limbs):
        for j, y in enumerate(b_limbs):
            columns[i + j] += product(x, y)
    return join(columns, LIMB_BITS)


def square(a: int) -> int:
    """Return a^2, with about half the limb products that `multiply` needs.

    The product of limbs i and j occurs twice if i != j. These off-diagonal products are computed
    once and doubled. The diagonal products are the squares of the limbs.

    >>> square(2**64 + 1) == 2**128 + 2**65 + 1
    True
    """
    limbs = split(a, LIMB_BITS)
    off_diagonals = [0] * (2 * len(limbs) - 1)
    for i, x in enumerate(limbs):
        for j, y in enumerate(limbs[:i]):
            off_diagonals[i + j] += product(x, y)
    diagonals = [product(x, x) for x in limbs]
    return (join(off_diagonals, LIMB_BITS) << 1) + join(diagonals, 2 * LIMB_BITS)
