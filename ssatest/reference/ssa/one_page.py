"""Schönhage-Strassen on one page. It imports nothing: read it from top to bottom.

Cut two numbers into pieces, and the columns of their school product are the convolution of those
pieces. A transform turns that convolution into one small product for each piece. Modulo 2^n + 1
we have 2^n = -1 and 2^(2n) = 1, so 2 is a root of unity and the transform takes only shifts and
additions. The small products are again modulo a 2^n + 1, so the method can call itself for them.

The examples are Kortekaas's: 11234 times 45678, in eight elements modulo 2^16 + 1.
"""

SMALL = 16  # up to this n, a product is a core multiplication


def multiply(a: int, b: int) -> int:
    """Return a * b, for a, b >= 0, by choosing a modulus that is larger than the product.

    >>> multiply(11234, 45678)
    513146652
    """
    if a < 0 or b < 0:
        raise ValueError("a and b must not be negative")
    bits = a.bit_length() + b.bit_length()
    return multiply_mod(a, b, 1 << bits.bit_length())


def multiply_mod(a: int, b: int, n: int) -> int:
    """Return a * b mod 2^n + 1, for 0 <= a, b <= 2^n. The first call's n is a power of two.

    >>> multiply_mod(11234567, 45678901, 32) == 11234567 * 45678901 % (2**32 + 1)
    True
    """
    if n <= SMALL:
        return reduce(a * b, n)
    if 1 << n in (a, b):  # one bit too long to split, but it is -1
        return reduce(-b if a == 1 << n else -a, n)

    # 1. Split into 2^k pieces, about the square root of n. An element has room for a sum of
    # 2^k products of two pieces, and for a sign. The weights need a size that 2^k divides.
    k = n.bit_length() // 2
    count, content = 1 << k, n >> k
    element_bits = (2 * content + k + count) // count * count
    x = [(a >> j * content) & ((1 << content) - 1) for j in range(count)]
    y = [(b >> j * content) & ((1 << content) - 1) for j in range(count)]

    columns = convolve(x, y, element_bits)

    # 6. Carry: add up the columns, each in its place. An element's upper half is negative.
    modulus = (1 << element_bits) + 1
    signed = [c - modulus if c > modulus // 2 else c for c in columns]
    return reduce(sum(c << j * content for j, c in enumerate(signed)), n)


def convolve(x: list[int], y: list[int], n: int) -> list[int]:
    """Return the columns of x times y, mod 2^n + 1. Those past the end wrap around, negated.

    >>> convolve([4, 3, 2, 1, 1, 0, 0, 0], [8, 7, 6, 5, 4, 0, 0, 0], 16)
    [28, 52, 61, 60, 58, 35, 19, 9]
    """
    k, weight = len(x).bit_length() - 1, n // len(x)
    root = 2 * weight  # 2^root is a root of unity of order 2^k

    # 2. Weight element j by 2^(j * weight). What wraps around then gains a factor 2^n = -1.
    x = [shift(element, j * weight, n) for j, element in enumerate(x)]
    y = [shift(element, j * weight, n) for j, element in enumerate(y)]

    # 3. Transform: read the elements as a polynomial, and evaluate it at the powers of the root.
    x, y = transform(x, root, n), transform(y, root, n)

    # 4. Recurse: the values of a product are the products of the values.
    z = [multiply_mod(p, q, n) for p, q in zip(x, y, strict=True)]

    # 5. Transform back, with the inverse root. Divide by the 2^k that this leaves, and unweight.
    z = transform(z, -root, n)
    return [shift(element, -k - j * weight, n) for j, element in enumerate(z)]


def transform(x: list[int], root: int, n: int) -> list[int]:
    """Return for each j the sum of x[i] * 2^(root * i * j), mod 2^n + 1.

    Values j and j + len(x)/2 differ only in the sign of the odd elements' share. So two
    transforms of half the length give both, by one addition and one subtraction: a butterfly.

    >>> transform([0, 1, 0, 0, 0, 0, 0, 0], 2, 8)  # the powers of 4, mod 257
    [1, 4, 16, 64, 256, 253, 241, 193]
    """
    if len(x) == 1:
        return x
    even, odd = transform(x[0::2], 2 * root, n), transform(x[1::2], 2 * root, n)
    pairs = [(even[j], shift(odd[j], j * root, n)) for j in range(len(odd))]
    return [reduce(p + q, n) for p, q in pairs] + [reduce(p - q, n) for p, q in pairs]


def shift(x: int, exponent: int, n: int) -> int:
    """Return x * 2^exponent mod 2^n + 1. As 2^(2n) = 1, a negative exponent divides.

    >>> shift(224, -3, 16)
    28
    """
    return reduce(x << exponent % (2 * n), n)


def reduce(x: int, n: int) -> int:
    """Return x mod 2^n + 1, with no long division: high * 2^n + low is low - high.

    >>> reduce(3 * 256 + 5, 8), reduce(-1, 8)
    (2, 256)
    """
    while x.bit_length() > n + 1:
        x = (x & ((1 << n) - 1)) - (x >> n)
    return x % ((1 << n) + 1)  # adds or subtracts the modulus, twice at most
