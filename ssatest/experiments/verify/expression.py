"""Writing an operand as an expression that is short enough for a bug report."""

from ssatest.harness.hard_inputs import repeated

MOST_TERMS, LONGEST_HEX_BITS, LONGEST_PERIOD = 6, 512, 128


def _power(n: int) -> str:
    """Write 2^n as text: 1, 2, 4 and 8, and then 2^4, 2^5 and so on."""
    return str(1 << n) if n < 4 else f"2^{n}"


def _as_powers(x: int) -> str | None:
    """Write x as the fewest powers of two, added or subtracted.

    Use the non-adjacent form if it is shorter than plain binary. Return None if more than
    MOST_TERMS terms are needed.
    """
    plus, minus = (3 * x & ~x) >> 1, (x & ~(3 * x)) >> 1
    if x.bit_count() <= (plus | minus).bit_count():
        plus, minus = x, 0
    if (left := plus | minus).bit_count() > MOST_TERMS:
        return None
    text = ""
    while left:
        n = left.bit_length() - 1
        text += f" {'-' if minus >> n & 1 else '+'} {_power(n)}"
        left ^= 1 << n
    return text.removeprefix(" + ")


def _as_repetition(x: int) -> str | None:
    """Write x as a repeated bit pattern, or return None if x has no short period."""
    for period in range(2, LONGEST_PERIOD + 1):
        unit, bits = x & (1 << period) - 1, x.bit_length() // period * period
        if x & (1 << 4 * period) - 1 != repeated(unit, period, 4 * period):
            continue
        if (top := x >> bits) == unit:
            bits, top = bits + period, 0
        if x == top << bits | repeated(unit, period, bits):
            head = f"{top:#x} * 2^{bits} + " if top else ""
            return f"{head}{unit:#x} * (2^{bits} - 1) / (2^{period} - 1)"
    return None


def _unsigned(x: int) -> str | None:
    """Return a short expression for a non-negative number, or None if none is found."""
    if x < 2**16:
        return str(x)
    if powers := _as_powers(x):
        return powers
    zeros = (x & -x).bit_length() - 1
    if x.bit_length() <= LONGEST_HEX_BITS:
        return f"{x:#x}"
    if x.bit_length() - zeros <= LONGEST_HEX_BITS:
        return f"{x >> zeros:#x} * 2^{zeros}"
    if repetition := _as_repetition(x):
        return repetition
    shifted = _as_repetition(x >> zeros) if zeros else None
    return shifted and f"({shifted}) * 2^{zeros}"


def expression(magnitude: int, negative: bool = False) -> str | None:
    """Return a short expression for a number, such as 2^64 - 1, or None if there is none.

    >>> expression(2**115264 - 1), expression(2**70 + 2**69, negative=True)
    ('2^115264 - 1', '-(2^70 + 2^69)')
    >>> expression(repeated(0xFFFF, 32, 4096))
    '0xffff * (2^4096 - 1) / (2^32 - 1)'
    """
    text = _unsigned(magnitude)
    return f"-({text})" if text and negative and magnitude else text
