"""The fast Fourier transform over the complex numbers, in floating point.

This is the first of the two methods in Schönhage and Strassen's paper. The convolution is the same
as in SSA, but an element is two doubles, and so every step rounds. The coefficients of the product
are known to be integers: if each is off by less than 1/2, rounding gives them back exactly.
`error_bound` gives a proven limit on the error, and `digit_bits` picks the widest digits for which
that limit is below 1/2.
"""

from math import sqrt

from ssatest.reference.pieces import ceil_div, join, split
from ssatest.reference.unit_circle import roots


def square(a: int) -> int:
    """Return a^2, with one forward transform.

    >>> square(2**200 - 1) == 2**400 - 2**201 + 1
    True
    """
    bits = digit_bits(a.bit_length(), a.bit_length())
    x = balanced_digits(a, bits)
    return join([round(c) for c in convolve(x, x)], bits)


def multiply(a: int, b: int) -> int:
    """Return a * b.

    >>> multiply(1234, 5678)
    7006652
    """
    bits = digit_bits(a.bit_length(), b.bit_length())
    x, y = balanced_digits(a, bits), balanced_digits(b, bits)
    return join([round(c) for c in convolve(x, y)], bits)


def fermat_product(x: int, y: int, n: int) -> int:
    """Return a number congruent to x * y mod 2^n + 1, for x and y up to 2^n.

    SSA's dyadic stage uses this. Modulo 2^n + 1, the number 2^(n/2) is a square root of -1, like i.
    So the right-angle convolution (see `convolve`) gives the modular product directly, with a
    transform half as long as the whole product needs. This shortcut requires a digit width that
    divides n. If no such width is proven exact, the whole product is returned instead.

    >>> fermat_product(1234, 5678, 16) % (2**16 + 1) == 1234 * 5678 % (2**16 + 1)
    True
    """
    count = 2
    while n % count == 0 and (
        n > 26 * count or error_bound(count + 1, count + 1, n // count) >= 0.5
    ):
        count = 2 * count
    if n % count or n < 4 * count:
        return multiply(x, y)

    def digits_of(a: int) -> list[int]:
        """Return an element's digits.

        Since 2^n is -1, a digit past the top is subtracted from the lowest. The error bound allows
        for that by counting one digit more.
        """
        *digits, top = (balanced_digits(a, n // count) + [0] * count)[: count + 1]
        return [digits[0] - top, *digits[1:]]

    x_digits = digits_of(x)
    y_digits = x_digits if x is y else digits_of(y)
    return join([round(c) for c in convolve(x_digits, y_digits, count // 2)], n // count)


def balanced_digits(a: int, bits: int) -> list[int]:
    """Return signed digits of a in base 2^bits, lowest first, of magnitude at most 2^(bits-1).

    If a digit's top bit is set, 2^bits is subtracted from it and 1 is added to the next digit.
    The error bound of the convolution is then four times smaller than with unsigned digits.

    >>> balanced_digits(0x9F3, 4)
    [3, -1, -6, 1]
    """
    digits = split(a, bits, count=a.bit_length() // bits + 1)
    tops = [digit >> (bits - 1) for digit in digits]
    return [
        d - (top << bits) + below for d, top, below in zip(digits, tops, [0, *tops], strict=False)
    ]


def convolve(x: list[int], y: list[int], points: int | None = None) -> list[float]:
    """Return the acyclic convolution of x and y, with rounding errors. It squares if `x is y`.

    Read x and y as polynomials in t, and multiply them modulo t^n - i. Since t^n = i, coefficient
    n + j of the product becomes the imaginary part of coefficient j. So n complex numbers hold 2n
    real coefficients. This is called the *right-angle* convolution. It becomes a cyclic convolution
    if the j-th complex number is first multiplied by w^j, where w^n = i.

    The argument `points` is the transform length n. By default, n is large enough for the whole
    product. If n is smaller, coefficient 2n + j wraps around and is subtracted from coefficient j.

    >>> [round(c) for c in convolve([4, 3, 2, 1], [8, 7, 6, 5])]
    [32, 52, 61, 60, 34, 16, 5, 0]
    """
    n = points or 1 << levels_for(len(x), len(y))
    weights = roots(4 * n)[:n]

    def values(digits: list[int]) -> list[complex]:
        padded = digits + [0] * (2 * n - len(digits))
        return transform([complex(padded[j], padded[n + j]) * weights[j] for j in range(n)])

    x_values = values(x)
    y_values = x_values if x is y else values(y)
    products = [v * w for v, w in zip(x_values, y_values, strict=True)]

    # The inverse is the same transform, read in the order 0, n - 1, ..., 1, and divided by n.
    weighted = transform(products)
    z = [weighted[-j] * weights[j].conjugate() for j in range(n)]
    return [c.real / n for c in z] + [c.imag / n for c in z]


def transform(x: list[complex]) -> list[complex]:
    """Return the values of the polynomial x at the roots of unity of order len(x) (Cooley-Tukey).

    >>> transform([0, 1, 0, 0]) == [1, 1j, -1, -1j]
    True
    """
    if len(x) == 1:
        return x
    evens, odds = transform(x[0::2]), transform(x[1::2])
    twiddled = odds if len(x) == 2 else [w * v for w, v in zip(roots(len(x)), odds, strict=True)]
    pairs = list(zip(evens, twiddled, strict=True))
    return [even + odd for even, odd in pairs] + [even - odd for even, odd in pairs]


def levels_for(x_digits: int, y_digits: int) -> int:
    """Return log2 of the shortest transform that holds the product."""
    return (ceil_div(x_digits + y_digits - 1, 2) - 1).bit_length()


def error_bound(x_digits: int, y_digits: int, bits: int) -> float:
    """Return a bound on the error in each result of `convolve`.

    The operands have `x_digits` and `y_digits` balanced digits of `bits` bits.

    The argument is Percival's (Math. Comp. 72, 2003). These are the relative errors, in units of
    u = 2^-53:

        a complex sum       1             Both parts are rounded once.
        a complex product   1 + sqrt(2)   v w is re(v) w + im(v) iw. Both terms and the sum round.
        a root of unity     sqrt(1/2)     Both parts are within u/2.

    Multiplying by w^j (see `convolve`) and each level of the transform only scale the Euclidean
    norm. So their relative errors add up. Call that sum e for a whole transform, and let p be the
    error of a complex product. By Cauchy-Schwarz, the errors of the n pointwise products total at
    most (2e + p) n |x| |y|. The inverse transform adds another relative error of e, because each
    product passes through just one butterfly in each level on its way to a given coefficient. The
    division by n is exact. So the bound is (3e + p) |x| |y|. The constants are rounded up to cover
    the terms in u^2.

    >>> round(error_bound(16384, 16384, 16), 3)
    0.361
    """
    addition, product, root = 1.0001, 2.4143, 0.7072
    whole_transform = levels_for(x_digits, y_digits) * (root + product + addition) + root + product
    norms = sqrt(x_digits * y_digits) * 4.0 ** (bits - 1)
    return (3 * whole_transform + product) * 2.0**-53 * norms


def digit_bits(a_bits: int, b_bits: int) -> int:
    """Return the largest digit width, in bits, for which the product is proven exact.

    >>> [digit_bits(bits, bits) for bits in (64, 2**10, 2**20, 2**30)]
    [23, 20, 15, 9]
    """
    for bits in range(26, 1, -1):
        if error_bound(a_bits // bits + 1, b_bits // bits + 1, bits) < 0.5:
            return bits
    raise ValueError("the operands are too long for double precision")
