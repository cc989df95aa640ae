"""What Karatsuba and Toom-Cook do with a sub-product when the caller names no callback."""

from ssatest.reference import classic
from ssatest.reference.primitive import Multiply, Square

# The base case: sixteen limbs, where splitting costs about as much as it saves.
CLASSIC_BITS = 16 * classic.LIMB_BITS


def square_or_classic(square: Square) -> Square:
    """Return a squaring that uses `square` on a large operand and Classic on a small one."""
    return lambda a: square(a) if a.bit_length() > CLASSIC_BITS else classic.square(a)


def multiply_or_classic(multiply: Multiply) -> Multiply:
    """Return a multiplication that uses `multiply` if both operands are large, or else Classic."""
    return lambda a, b: (
        multiply(a, b) if min(a, b).bit_length() > CLASSIC_BITS else classic.multiply(a, b)
    )
