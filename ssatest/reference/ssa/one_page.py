"""Schönhage-Strassen on one page. It imports nothing: read it from top to bottom.

Cut two numbers into pieces. The column sums of their schoolbook product are the convolution of
the pieces. A transform turns that convolution into one small product for each piece. Modulo 2^n + 1
we have 2^n = -1 and 2^(2n) = 1, so 2 is a root of unity and the transform takes only shifts and
additions. The small products have a modulus of the same form, so the method calls itself for them.

The examples are Kortekaas's: 11234 times 45678, in eight elements modulo 2^16 + 1.
"""

SMALL = 16  # up to this n, multiply directly instead of recursing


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
    """Return a * b mod 2^n + 1, for 0 <= a, b <= 2^n. The outermost n must be a power of two.

    >>> multiply_mod(11234567, 45678901, 32) == 11234567 * 45678901 % (2**32 + 1)
    True
    """
    if n <= SMALL:
        return reduce(a * b, n)
    if 1 << n in (a, b):  # 2^n is one bit too long to split, but it equals -1
        return reduce(-b if a == 1 << n else -a, n)

    # 1. Split into 2^k pieces, where 2^k is about sqrt(n). An element must hold a sign and a sum of
    # 2^k products of two pieces. For the weights in step 2, its size must be a multiple of 2^k.
    k = n.bit_length() // 2
    count, content = 1 << k, n >> k
    element_bits = (2 * content + k + count) // count * count
    x = [(a >> j * content) & ((1 << content) - 1) for j in range(count)]
    y = [(b >> j * content) & ((1 << content) - 1) for j in range(count)]

    columns = convolve(x, y, element_bits)

    # 6. Carry: shift each column into place and add. A column above half the modulus is negative.
    modulus = (1 << element_bits) + 1
    signed = [c - modulus if c > modulus // 2 else c for c in columns]
    return reduce(sum(c << j * content for j, c in enumerate(signed)), n)


def convolve(x: list[int], y: list[int], n: int) -> list[int]:
    """Return the columns of x times y, mod 2^n + 1. Column len(x) + j is subtracted from column j.

    >>> convolve([4, 3, 2, 1, 1, 0, 0, 0], [8, 7, 6, 5, 4, 0, 0, 0], 16)
    [28, 52, 61, 60, 58, 35, 19, 9]
    """
    k, weight = len(x).bit_length() - 1, n // len(x)
    root = 2 * weight  # 2^root is a root of unity of order 2^k

    # 2. Weight element j by 2^(j * weight), so that a column that wraps around is multiplied by -1.
    x = [shift(element, j * weight, n) for j, element in enumerate(x)]
    y = [shift(element, j * weight, n) for j, element in enumerate(y)]

    # 3. Transform: read the elements as a polynomial, and evaluate it at the powers of the root.
    x, y = transform(x, root, n), transform(y, root, n)

    # 4. Recurse: the values of a product are the products of the values.
    z = [multiply_mod(p, q, n) for p, q in zip(x, y, strict=True)]

    # 5. Transform back, with the inverse root. Divide out the weights and the extra factor 2^k.
    z = transform(z, -root, n)
    return [shift(element, -k - j * weight, n) for j, element in enumerate(z)]


def transform(x: list[int], root: int, n: int) -> list[int]:
    """Return for each j the sum of x[i] * 2^(root * i * j), mod 2^n + 1.

    Transform the even and the odd elements separately, and shift the odd results. Value j is then
    even + odd, and value j + len(x)/2 is even - odd. This pair of operations is called a butterfly.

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
    """Return x mod 2^n + 1 without long division. As 2^n = -1, high * 2^n + low equals low - high.

    >>> reduce(3 * 256 + 5, 8), reduce(-1, 8)
    (2, 256)
    """
    while x.bit_length() > n + 1:
        x = (x & ((1 << n) - 1)) - (x >> n)
    return x % ((1 << n) + 1)  # adds or subtracts the modulus, twice at most
