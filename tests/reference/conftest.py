"""Operands that have broken big-integer libraries before."""

import random

import pytest


def hard_operands(bits, rng):
    """Yield operands of at most `bits` bits, one or two of each hard kind."""
    ones, top = (1 << bits) - 1, 1 << (bits - 1)
    yield from (ones, top, top | 1, top | rng.getrandbits(bits))
    yield ones ^ (1 << rng.randrange(bits))
    yield top | (1 << rng.randrange(bits))

    limbs = [0, 1, 2**63 - 1, 2**63 + 1, 2**64 - 2, 2**64 - 1]
    yield top | (sum(rng.choice(limbs) << i for i in range(0, bits, 64)) & ones)

    for parts in (2, 3, 4, 5):
        width = -(-bits // parts)
        part = rng.getrandbits(width) | 1 << (width - 1)
        equal_parts = sum(part << (i * width) for i in range(parts)) & ones
        yield equal_parts ^ rng.getrandbits(1)
        choices = [0, (1 << width) - 1, part]
        yield top | (sum(rng.choice(choices) << (i * width) for i in range(parts)) & ones)


@pytest.fixture
def rng():
    return random.Random(2014)


@pytest.fixture
def operands(rng):
    """Every tiny number, then hard ones at the edges of limbs and of the base case."""
    sizes = [7, 63, 64, 65, 128, 129, 360, 1023, 1025, 2051]
    return [*range(18), *(a for bits in sizes for a in hard_operands(bits, rng))]


@pytest.fixture
def operand_pairs(rng):
    """Every tiny pair, then hard ones of equal and unequal lengths, in both orders."""
    pairs = [(a, b) for a in range(5) for b in range(5)]
    pairs += [(0, 2**999), (2**999, 0), (1, 2**999 - 1)]
    sizes = [(64, 64), (65, 63), (360, 360), (300, 200), (511, 256), (600, 200), (900, 64)]
    for a_bits, b_bits in [*sizes, (2051, 2051), (3300, 2100)]:
        for a, b in zip(hard_operands(a_bits, rng), hard_operands(b_bits, rng), strict=True):
            pairs.append((a, b) if rng.getrandbits(1) else (b, a))
    return pairs


@pytest.fixture
def spy():
    """Wrap a function so that `.calls` lists the arguments of each call."""

    def wrap(function):
        def wrapper(*arguments):
            wrapper.calls.append(arguments)
            return function(*arguments)

        wrapper.calls = []
        return wrapper

    return wrap
