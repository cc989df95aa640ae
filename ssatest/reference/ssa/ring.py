"""The integers modulo 2^n + 1.

Everything follows from 2^n = -1. Reducing is a subtraction. And 2^(2n) = 1, so 2 is a root of
unity of order 2n, and multiplying or dividing by any of its powers is a shift.

An element is a number from 0 to 2^n inclusive. The value 2^n stands for -1, and takes n + 1 bits.
"""

from ssatest.reference.pieces import cut


class Ring:
    """Arithmetic modulo 2^n + 1."""

    def __init__(self, n: int) -> None:
        self.n = n
        self.modulus = (1 << n) + 1

    def reduce(self, x: int) -> int:
        """Return x mod 2^n + 1. Since 2^n = -1, high * 2^n + low equals low - high.

        >>> Ring(8).reduce(0x0305), Ring(8).reduce(-1)
        (2, 256)
        """
        while x.bit_length() > self.n + 1:
            high, low = cut(x, self.n)
            x = low - high
        return x % self.modulus  # adds or subtracts the modulus, twice at most

    def shift(self, x: int, exponent: int) -> int:
        """Return x * 2^exponent mod 2^n + 1.

        A negative exponent -e divides x by 2^e. Since 2^(2n) = 1, that is a left shift by 2n - e.

        The first example lists the powers of 4, which is an eighth root of unity modulo 257. The
        second divides by 8:

        >>> [Ring(8).shift(1, 2 * i) for i in range(9)]
        [1, 4, 16, 64, 256, 253, 241, 193, 1]
        >>> Ring(16).shift(224, -3)
        28
        """
        return self.reduce(x << (exponent % (2 * self.n)))
