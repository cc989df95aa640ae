"""The number-theoretic transform modulo small primes.

As in SSA, a product is a convolution and a transform makes that cheap. But here an element is one
machine word, so a twiddle factor needs a real multiplication, not a shift, and nothing recurses.
A coefficient of the product is too large for one prime. So the convolution is done twice, modulo
the primes p1 and p2, and the Chinese remainder theorem gives the coefficient back exactly.
"""

from itertools import count

from ssatest.reference.pieces import ceil_div, join, split
from ssatest.reference.primitive import product

# Each prime is 1 mod 2^32, and so has roots of unity for every power-of-two length up to 2^32. The
# C kernels use the same two primes, and put further conditions on them: see algorithms/ntt/field.c.
PRIMES = (0x2E090_0000_0001, 0x2DE88_0000_0001)


def square(a: int) -> int:
    """Return a^2, with one forward transform for each prime.

    >>> square(2**200 - 1) == 2**400 - 2**201 + 1
    True
    """
    bits = coefficient_bits(a.bit_length(), a.bit_length())
    x = split(a, bits)
    return join(convolve(x, x), bits)


def multiply(a: int, b: int) -> int:
    """Return a * b.

    >>> multiply(2**200 + 1, 2**200 - 1) == 2**400 - 1
    True
    """
    bits = coefficient_bits(a.bit_length(), b.bit_length())
    return join(convolve(split(a, bits), split(b, bits)), bits)


def coefficient_bits(a_bits: int, b_bits: int) -> int:
    """Return the largest width w of a piece, in bits, for which the convolution is exact.

    Coefficient j of the product is the sum of a[i] * b[j - i]. No piece occurs twice in that sum,
    so it has at most as many terms as the shorter operand has pieces. Each term is at most
    (2^w - 1)^2. The two residues determine a number only if it is below p1 * p2. So we need

        terms * (2^w - 1)^2 < p1 * p2,   where terms = ceil(min(a_bits, b_bits) / w).

    If all bits of the operands are 1, a coefficient can reach the left-hand side. So no weaker
    condition will do.

    >>> [coefficient_bits(bits, bits) for bits in (64, 2**10, 2**20, 2**30)]
    [49, 47, 42, 37]
    """
    limit = product(*PRIMES)
    for w in range(limit.bit_length() // 2, 0, -1):
        terms = max(1, ceil_div(min(a_bits, b_bits), w))
        largest = (1 << w) - 1
        if product(terms, product(largest, largest)) < limit:
            return w
    raise ValueError("the operands are too long for these primes")


def convolve(x: list[int], y: list[int]) -> list[int]:
    """Return the acyclic convolution of x and y, whose coefficients must be below p1 * p2.

    >>> convolve([4, 3, 2, 1], [8, 7, 6, 5])
    [32, 52, 61, 60, 34, 16, 5]
    """
    first, second = (convolve_modulo(x, y, p) for p in PRIMES)
    return chinese_remainder(first, second)


def convolve_modulo(x: list[int], y: list[int], p: int) -> list[int]:
    """Return the acyclic convolution of x and y modulo p. It squares if `x is y`."""
    needed = len(x) + len(y) - 1
    length = 1 << (needed - 1).bit_length()
    root = root_of_unity(length, p)

    x_values = transform(x + [0] * (length - len(x)), root, p)
    y_values = x_values if x is y else transform(y + [0] * (length - len(y)), root, p)
    z_values = [product(v, w) % p for v, w in zip(x_values, y_values, strict=True)]

    # The inverse is the same transform with the inverse root, divided by the length.
    z = transform(z_values, pow(root, -1, p), p)
    scale = pow(length, -1, p)
    return [product(coefficient, scale) % p for coefficient in z[:needed]]


def root_of_unity(order: int, p: int) -> int:
    """Return a root of unity modulo p whose order is the given power of two.

    If z is not a square modulo p, then z^((p-1)/2) = -1 (Euler's criterion). So r = z^((p-1)/order)
    has r^(order/2) = -1, which means that r has exactly the order asked for.

    >>> root_of_unity(8, 17)
    9
    """
    if (p - 1) % order:
        raise ValueError(f"there is no root of unity of order {order} modulo {p}")
    non_square = next(z for z in count(2) if pow(z, (p - 1) // 2, p) == p - 1)
    return pow(non_square, (p - 1) // order, p)


def transform(x: list[int], root: int, p: int) -> list[int]:
    """Return the values modulo p of the polynomial x at root^0, root^1, ... (Cooley-Tukey).

    Write x(t) = even(t^2) + t * odd(t^2). Then x(-t) = even(t^2) - t * odd(t^2), so the same two
    transforms of half the length give the values at both t and -t.

    >>> transform([0, 1, 0, 0], root=4, p=17)
    [1, 4, 16, 13]
    """
    if len(x) == 1:
        return [x[0] % p]
    root_squared = product(root, root) % p
    evens, odds = transform(x[0::2], root_squared, p), transform(x[1::2], root_squared, p)
    at_t, at_minus_t = [], []
    t = 1
    for even, odd in zip(evens, odds, strict=True):
        twiddled = product(t, odd)
        at_t.append((even + twiddled) % p)
        at_minus_t.append((even - twiddled) % p)
        t = product(t, root) % p
    return at_t + at_minus_t


def chinese_remainder(first: list[int], second: list[int]) -> list[int]:
    """Return the numbers below p1 * p2 that have these residues modulo p1 and p2.

    A number with residues r1 and r2 has the form r1 + p1 * t. Solving r1 + p1 * t = r2 modulo p2
    gives t = (r2 - r1) / p1.

    >>> chinese_remainder([10**20 % PRIMES[0]], [10**20 % PRIMES[1]])
    [100000000000000000000]
    """
    p1, p2 = PRIMES
    inverse = pow(p1, -1, p2)
    return [
        r1 + product(p1, product(r2 - r1, inverse) % p2)
        for r1, r2 in zip(first, second, strict=True)
    ]
