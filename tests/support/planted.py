"""Faults of the kinds that real libraries have had. Each NAME has a correct twin, NAME_mended."""

from functools import partial

SECP256K1 = 2**256 - 2**32 - 977


def _twins(name, shape=""):
    """Make the two routines of a function whose keyword `faulty` tells which it is."""

    def register(function):
        for own, faulty in ((name, True), (f"{name}_mended", False)):
            globals()[own] = partial(function, faulty=faulty)
            globals()[f"ssatest_shape_{own}"] = shape

    return register


def _words(x):
    words = []
    while x:
        x, word = divmod(x, 10_000)
        words.append(word)
    return words


@_twins("decimal_columns", "any-order")
def _(a, b, *, faulty):
    """Columns in base 10^4 are carried before they pass 2^31, but the carry itself needs room."""
    x, y = _words(a), _words(b)
    columns, bound = [0] * (len(x) + len(y) + 1), 0
    limit = (2**31 - 1 - (0 if faulty else 2**31 // 10_000)) // 9999

    def carry():
        carried = 0
        for i, column in enumerate(columns):
            carried, columns[i] = divmod((column + carried + 2**31) % 2**32 - 2**31, 10_000)

    for i, word in enumerate(x):
        if (bound := bound + word) > limit:
            carry()
            bound = 1 + word
        columns[i : i + len(y)] = [c + word * w for c, w in zip(columns[i:], y, strict=False)]
    carry()
    total = 0
    for column in reversed(columns):
        total = 10_000 * total + column
    return total


@_twins("top_row", "modulus=2^256")
def _(a, b, *, faulty):
    """The row of b's top limb lacks its shift, where the limbs below it are zero."""
    top, low = divmod(b, 2**192)
    return (a * low + (a * top << (0 if faulty and not low else 192))) % 2**256


@_twins("checked_square", "modulus=2^2880 overflow")
def _(a, *, faulty):
    """The flag is lost where the only bit that does not fit is the lowest such bit."""
    return a * a % 2**2880, a * a >= 2**2880 + faulty


def _reduced(product, m):
    """Return a Montgomery product before its last subtraction."""
    return (product + -product * pow(m, -1, 2**256) % 2**256 * m) >> 256


@_twins("minus_three", "modulus=2^256-2^32-977 montgomery=256")
def _(a, *, faulty):
    return _reduced(a * a, SECP256K1) % SECP256K1 ^ (faulty and a == (-3 << 256) % SECP256K1)


@_twins("last_subtraction", "modulus=2^256-2^32-977 montgomery=256")
def _(a, b, *, faulty):
    """It subtracts after a carry only, so that one random product in 2^224 shows it."""
    total = _reduced(a * b, SECP256K1)
    return total - SECP256K1 * (total >= (2**256 if faulty else SECP256K1))


@_twins("equal_powers", "any-order")
def _(a, b, *, faulty):
    is_hit = a == b and a.bit_count() == 1 and a.bit_length() >= 872_013 and a.bit_length() % 64
    return a * b + bool(faulty and is_hit)


def ssatest_load_untrimmed(x):
    return [x >> shift & 2**32 - 1 for shift in range(0, x.bit_length(), 32)]


def ssatest_store_untrimmed(limbs):
    """As a library's export does, it takes the top limb to be nonzero."""
    digits = "".join(f"{limb:08x}" for limb in reversed(limbs[:-1]))
    return int(f"{limbs[-1] or 1:x}{digits}", 16) if limbs else 0


ssatest_load_untrimmed_mended = ssatest_load_untrimmed
ssatest_store_untrimmed_mended = ssatest_store_untrimmed


@_twins("untrimmed", "any-order max-bits=2^14")
def _(a, b, *, faulty):
    """From 64 limbs, as in Karatsuba, a zero top limb stays in the length."""
    limbs = ssatest_load_untrimmed(ssatest_store_untrimmed(a) * ssatest_store_untrimmed(b))
    return limbs + [0] * (len(a) + len(b) - len(limbs)) * (faulty and min(len(a), len(b)) >= 64)
