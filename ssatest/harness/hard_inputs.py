"""Operands that expose bugs in big-integer code. Random operands never resemble them.

Each generator in PATTERNS returns an integer of at most `limbs` limbs. These classes of input come
from public bug reports against big-integer libraries.
"""

from collections.abc import Callable
from random import Random

from ssatest.engine.lengths import LIMB_BITS, LIMB_BYTES

Generator = Callable[[Random, int], int]


def _ones(bits: int) -> int:
    """Return 2^bits - 1."""
    return (1 << bits) - 1


def _from_limbs(limbs: list[bytes]) -> int:
    """Join limbs into an integer. The least significant limb comes first."""
    return int.from_bytes(b"".join(limbs), "little")


def dense(rng: Random, limbs: int) -> int:
    """Return a uniformly random number of at most `limbs` limbs."""
    chunks = (min(2**20, limbs - done) for done in range(0, limbs, 2**20))
    return _from_limbs([rng.randbytes(LIMB_BYTES * count) for count in chunks])


def all_ones(rng: Random, limbs: int) -> int:
    return _ones(LIMB_BITS * limbs)


def _position(rng: Random, limbs: int) -> int:
    """Return a random bit position, with a bias towards boundaries.

    The favoured positions are the two ends of the number, the start of a limb, and places where an
    algorithm may cut the number into pieces.
    """
    bits, pieces = LIMB_BITS * limbs, 1 << rng.randrange(1, 12)
    unit = rng.choice((1, 48, LIMB_BITS))
    piece = -(-bits // (pieces * unit)) * unit
    boundary = piece * rng.choice((1, 2, pieces // 2, rng.randrange(pieces)))
    anywhere = rng.randrange(bits)
    limb_start = anywhere - anywhere % LIMB_BITS
    return (
        rng.choice((bits - 1, bits - LIMB_BITS, 0, boundary, boundary, limb_start, anywhere)) % bits
    )


def single_bits(rng: Random, limbs: int) -> int:
    """Return a number with one or two bits set.

    SSA computes modulo 2^n + 1, and its transform of a single bit consists of powers of two. These
    can include 2^n, the only value that does not fit in n bits.
    """
    first = rng.choice((_position(rng, limbs), rng.randrange(LIMB_BITS * limbs)))
    return 1 << first | (rng.random() < 0.25) << _position(rng, limbs)


def near_a_power(rng: Random, limbs: int) -> int:
    """Return 2^i + d or 2^i - d, or a number that is all ones except for one bit.

    The distance d is at most 8, or is itself a power of two.
    """
    bits = LIMB_BITS * limbs
    power = 1 << rng.choice((bits, bits - 1, bits - LIMB_BITS, _position(rng, limbs)))
    step = rng.choice((rng.randint(1, 8), 1 << _position(rng, limbs)))
    if rng.random() < 0.25:
        return _ones(bits) ^ 1 << _position(rng, limbs)
    return abs(power + rng.choice((step, -step))) & _ones(bits)


def _cut(rng: Random, limbs: int) -> tuple[int, int]:
    """Choose how to split a number. Return the number of parts and the limbs in each part.

    The part size is rounded up or down at random, because libraries differ in this.
    """
    count = rng.choice((2, 2, 3, 3, 4, 5, 6, 8))
    return count, max(1, (limbs + rng.choice((count - 1, count - 1, 0))) // count)


def _joined(parts: list[int], size: int, limbs: int) -> int:
    """Join parts of `size` limbs, lowest first, and truncate the number to `limbs` limbs."""
    return sum(part << LIMB_BITS * size * i for i, part in enumerate(parts)) & _ones(
        LIMB_BITS * limbs
    )


def empty_parts(rng: Random, limbs: int) -> int:
    """Return a number whose parts are zero, all ones or random. It may have leading zero limbs."""
    if rng.random() < 0.15:
        return dense(rng, rng.choice((0, limbs - 1, rng.randrange(limbs))))
    count, size = _cut(rng, limbs)
    fillings = (0, 0, all_ones(rng, size), dense(rng, size))
    return _joined([rng.choice(fillings) for _ in range(count + 1)], size, limbs)


def cancelling_parts(rng: Random, limbs: int) -> int:
    """Return a number whose parts cancel out in Karatsuba or Toom.

    In some cases the parts are nearly equal, so their differences are nearly zero. In the other
    cases the parts are the coefficients of a polynomial that is zero or nearly zero at one of
    Toom's evaluation points.
    """
    count, size = _cut(rng, limbs)
    if rng.random() < 0.6:
        top_limbs = max(1, min(size, limbs - size * (count - 1)))
        part = dense(rng, rng.choice((size, top_limbs)))
        steps = rng.choice(((0,), (0, 1), (0, -1, 1)))
        return _joined([max(0, part + rng.choice(steps)) for _ in range(count)], size, limbs)
    # The polynomial (q*x + p) * f(x) has the root -p/q.
    p, q = rng.choice(((1, 1), (1, 1), (2, 1), (1, 2)))
    f = [dense(rng, size) >> 3 for _ in range(count - 1)]
    f[-1] >>= LIMB_BITS * max(0, size * count - limbs)
    parts = [p * low + q * high for low, high in zip([*f, 0], [0, *f], strict=True)]
    parts[1] += rng.choice((0, 0, 1))
    return _joined(parts, size, limbs)


def rare_carries(rng: Random, limbs: int) -> int:
    """Return a number that triggers rare carries.

    The number consists of 64-bit or 32-bit words with extreme values, or of long runs of ones and
    zeros.
    """
    if rng.random() < 0.7:
        size = rng.choice((LIMB_BYTES, LIMB_BYTES, LIMB_BYTES, LIMB_BYTES // 2))
        half = 1 << 8 * size - 1
        extremes = (0, 1, half - 1, half, half + 1, 2 * half - 2, 2 * half - 1)
        values = rng.sample(extremes, rng.choice((1, 2, 3, len(extremes), len(extremes))))
        choices = [value.to_bytes(size, "little") for value in values]
        return _from_limbs(rng.choices(choices, k=limbs * LIMB_BYTES // size))
    number = 0
    for _ in range(rng.randint(1, 12)):
        number ^= _ones(rng.randint(1, LIMB_BITS * limbs))
    return number


def repeated(unit: int, period: int, bits: int) -> int:
    """Repeat the `period`-bit pattern `unit` until it fills `bits` bits.

    >>> hex(repeated(0x0F, 8, 20))
    '0xf0f0f'
    """
    while period < bits:
        unit, period = unit | unit << period, 2 * period
    return unit & _ones(bits)


def repeating_digits(rng: Random, limbs: int) -> int:
    """Return a number in which a few digits with extreme values repeat.

    A digit here is a group of 4 to 32 bits. Because the number is periodic, its FFT has a few very
    large values, and the rest are small.
    """
    width = rng.choice((4, 8, 16, 16, 16, 32, rng.randint(10, 24)))
    half = 1 << width - 1
    digits = rng.sample(
        (0, 0, 2 * half - 1, 2 * half - 1, half, half - 1, 1), rng.choice((1, 2, 2, 3, 4))
    )
    unit = sum(digit << width * i for i, digit in enumerate(digits))
    period = width * len(digits)
    return repeated(unit if 0 < unit < _ones(period) else half, period, LIMB_BITS * limbs)


PATTERNS: dict[str, Generator] = {
    "random": dense,
    "largest_coefficients": all_ones,
    "single_bits": single_bits,
    "near_a_power": near_a_power,
    "empty_parts": empty_parts,
    "cancelling_parts": cancelling_parts,
    "rare_carries": rare_carries,
    "repeating_digits": repeating_digits,
}


def lucas_lehmer(p: int) -> list[int]:
    """Return the Lucas-Lehmer sequence for 2^p - 1. It ends in zero if that number is prime."""
    values = [4]
    for _ in range(p - 2):
        values.append((values[-1] ** 2 - 2) % _ones(p))
    return values


def pepin(m: int) -> list[int]:
    """Return the values in Pepin's test of the Fermat number F = 2^(2^m) + 1.

    If F is prime, the last value is F - 1.
    """
    values = [3]
    for _ in range(2**m - 1):
        values.append(values[-1] ** 2 % (2**2**m + 1))
    return values
