"""Python plug-ins that are wrong on purpose: one for each class of hard input and misbehaviour.

Each is right on the minimum, maximum and random inputs of the ladder, unless that is its point.
"""

import os
import signal
import sys


def _limbs(x):
    return [x >> shift & 2**64 - 1 for shift in range(0, x.bit_length(), 64)]


def right(x):
    return x * x


def right_product(a, b):
    return a * b


def chatty(x):
    print("\x1b[2Jnoise")
    print("noise", file=sys.stderr)
    return x * x


def wrong_from_1024_bits(x):
    return x * x ^ (x.bit_length() >= 1024) << 200


def single_bits(x):
    return x * x + (x.bit_count() == 1 and x > 2**3000 and x.bit_length() % 48 == 1)


def near_a_power(x):
    return x * x + (x > 2**500 and (x + 5).bit_count() == 1)


def empty_parts(x):
    limbs = _limbs(x)
    third = -(-len(limbs) // 3)
    hollow = third > 8 and not any(limbs[third : 2 * third]) and len(set(limbs)) > third
    return x * x + hollow


def zero(x):
    return x * x or 1


def cancelling_parts(x):
    """The value at -1 is zero."""
    limbs = _limbs(x)
    bits = 64 * -(-len(limbs) // 3)
    low, middle, high = (x >> bits * i & (1 << bits) - 1 for i in range(3))
    return x * x + (len(set(limbs)) > 12 and low > 0 < high and low - middle + high == 0)


def rare_carries(x):
    limbs = _limbs(x)[:50]
    return x * x + any(
        limbs[i : i + 3] == [2**64 - 1, 2**63 + 1, 2**64 - 2] for i in range(len(limbs))
    )


def largest_coefficients(x):
    return x * x + (x == 2 ** (64 * 173) - 1)


def size_edges(x):
    return x * x + (len(_limbs(x)) == 313 if x.bit_length() < 2**15 else 0)


def past_a_power_of_two(x):
    return x * x + (64 * 1024 < x.bit_length() <= 64 * 1025)


def unequal_lengths(a, b):
    an, bn = (-(-x.bit_length() // 64) for x in (a, b))
    return a * b + (bn > 40 and an == 2 * bn - 1)


def chains(x):
    """The last value but one of the Lucas-Lehmer test of 2^607 - 1 is one of these two."""
    return x * x + (x in (2**304, 2**607 - 1 - 2**304))


def huge_sizes(x):
    """As a bit count kept in too short a word would; here one of 17 bits."""
    return (x & (1 << x.bit_length() % 2**17) - 1) ** 2


def returns_text(x):
    return str(x * x)


def returns_a_float_later(x):
    return x * x if x.bit_length() <= 64 else 1.0


def negative(x):
    return -x * x


def raises(x):
    return x * x // (x.bit_length() < 200)


def exits(x):
    return x * x if x.bit_length() < 200 else os._exit(7)


def calls_sys_exit(x):
    return x * x if x.bit_length() < 200 else sys.exit(5)


def killed(x):
    """As the system ends a process for lack of memory."""
    if x.bit_length() >= 200 and sys.platform == "win32":
        os._exit(0xC0000017 - 2**32)
    return x * x if x.bit_length() < 200 else os.kill(os.getpid(), signal.SIGKILL)


def hangs(x):
    while x.bit_length() >= 200:
        pass
    return x * x


def repeating_digits(x):
    return x * x + (x > 2**4000 and f"{x:x}".replace("0000ffff", "") == "ffff")


def complains(x):
    print(f"about {x.bit_length() > 200} \x1b[2J<b>", file=sys.stderr, flush=True)
    return x * x if x.bit_length() <= 200 else os.abort()


_calls = []


def fortieth_call(x):
    _calls.append(x)
    return x * x + (len(_calls) == 40)
