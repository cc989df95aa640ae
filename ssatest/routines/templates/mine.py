# A plug-in for ssatest, with a number type of its own. Save it as mine.py, and run:
#
#     ssatest verify --plugin mine=mine.py:square,multiply
#     ssatest run --algorithms auto --plugin mine=mine.py:square --max-bits 65536
#
# Only square and multiply are timed. If they work on ints, leave out the load and the store.

# What it takes. Other words: min-bits=N, max-bits=N, bits=N, version=TEXT.
ssatest_shape = "format=1 signed any-order"


class Number:
    """Put your own type here."""

    def __init__(self, negative: bool, magnitude: int) -> None:
        self.negative, self.magnitude = negative, magnitude


def ssatest_load(x: int) -> Number:
    return Number(x < 0, abs(x))


def ssatest_store(x: Number) -> int:
    return -x.magnitude if x.negative else x.magnitude


def square(a: Number) -> Number:
    return Number(False, a.magnitude * a.magnitude)


def multiply(a: Number, b: Number) -> Number:
    return Number(a.negative != b.negative, a.magnitude * b.magnitude)


# ---- With a modulus. Try each as: ssatest verify --plugin mine.py:multiply_mod ----

P = 2**255 - 19
ssatest_shape_multiply_mod = "format=2 modulus=2^255-19"
ssatest_shape_checked_multiply = "format=2 modulus=2^256 overflow"
ssatest_shape_montgomery = "format=2 modulus=2^255-19 montgomery=256"


def multiply_mod(a: Number, b: Number) -> Number:
    return Number(False, a.magnitude * b.magnitude % P)


def checked_multiply(a: Number, b: Number) -> tuple[Number, bool]:
    """Return the low 256 bits of the product, and whether it has any more."""
    high, low = divmod(a.magnitude * b.magnitude, 2**256)
    return Number(False, low), high > 0


def montgomery(a: Number, b: Number) -> Number:
    """Return a * b / 2^256 mod P. Adding q * P clears the low bits, so the division is exact."""
    product = a.magnitude * b.magnitude
    q = -product * pow(P, -1, 2**256) % 2**256
    total = (product + q * P) >> 256
    return Number(False, total - P if total >= P else total)
