"""Formatting numbers, times and sizes for people to read."""

from collections.abc import Sequence

from ssatest.messages.text import Figure, Message

TIME_UNITS = (("ns", 1e-9), ("µs", 1e-6), ("ms", 1e-3), ("s", 1.0))
LARGEST_IN_A_SHARED_UNIT = 9999.5


def number(value: int) -> Figure:
    """Return a whole number with its digits in groups of three."""
    return Figure(f"{value:,}")


def decimal(value: float, places: int = 2) -> Figure:
    """Format a number with `places` digits after the decimal point."""
    return Figure(f"{value:.{places}f}")


def percent(fraction: float, places: int = 0, *, signed: bool = False) -> Figure:
    """Return a fraction as a percentage.

    >>> [percent(x, signed=True) for x in (-0.2, -0.001, 0.2)]
    ['-20%', '+0%', '+20%']
    """
    rounded = round(100 * fraction, places) or 0.0  # not minus zero
    return Figure(f"{rounded:{'+' if signed else ''}.{places}f}%")


def three_digits(value: float) -> Figure:
    """Format a value with three significant digits, or as a whole number from 100 up.

    A value below 1 always gets three decimals.

    >>> [three_digits(x) for x in (0.12345, 4.891, 48.36, 567.2, 1320.4)]
    ['0.123', '4.89', '48.4', '567', '1320']
    """
    return decimal(value, sum(value < limit for limit in (0.9995, 9.995, 99.95)))


def factor(ratio: float) -> Figure:
    """Format a ratio with two decimals below 1.5, one below 10, and none from 10 up.

    A ratio below 0.1 gets two significant digits.

    >>> [factor(x) for x in (0.0123, 0.481, 1.043, 1.62, 9.91, 17.2, 1160.4)]
    ['0.012', '0.48', '1.04', '1.6', '9.9', '17', '1,160']
    """
    if ratio >= 9.95:
        return number(round(ratio))
    return Figure(f"{ratio:.2g}") if ratio < 0.1 else decimal(ratio, 1 if ratio >= 1.5 else 2)


def _scaled(value: float, units: Sequence[str], step: int = 1000) -> Figure:
    """Format a value with three digits, in the first unit that keeps the value below 1000."""
    for unit in units:
        if value < 999.5 or unit == units[-1]:
            break
        value /= step
    return Figure(three_digits(value) + unit)


def duration(seconds: float) -> Figure:
    """Format the time of a call in ns, µs, ms or s.

    >>> [duration(seconds) for seconds in (2.1e-6, 0.9996, 1234)]
    ['2.10 µs', '1.00 s', '1234 s']
    """
    return _scaled(seconds * 1e9, [f" {unit}" for unit, _ in TIME_UNITS])


def durations(times: Sequence[float]) -> list[Figure]:
    """Format times in one shared unit, so that they are easy to compare.

    A time that would need more than four digits in the shared unit gets its own unit.

    >>> durations([4.89e-3, 0.567, 1.32]), durations([2e-7, 1e-2]), durations([5e-9, 2e-4])
    (['4.89 ms', '567 ms', '1320 ms'], ['0.200 µs', '10.0 ms'], ['5.00 ns', '200 µs'])
    """
    least = min(times, default=1)
    usable = [(unit, size) for unit, size in TIME_UNITS if least >= 0.1 * size] or TIME_UNITS[:1]
    unit, size = usable[-1]
    if least < 0.9995 * size and len(usable) > 1:  # a smaller unit avoids the leading zero
        smaller = usable[-2]
        if max(times) < LARGEST_IN_A_SHARED_UNIT * smaller[1]:
            unit, size = smaller
    return [
        Figure(f"{three_digits(t / size)} {unit}")
        if t < LARGEST_IN_A_SHARED_UNIT * size
        else duration(t)
        for t in times
    ]


def long_duration(seconds: float) -> str:
    """Format a waiting time, using minutes or hours if it is long.

    >>> [long_duration(seconds) for seconds in (20, 90, 43200)]
    ['20.0 s', '1.50 min', '12.0 h']
    """
    if seconds < 60:
        return duration(seconds)
    if seconds < 7200:
        return Figure(f"{three_digits(seconds / 60)} min")
    return Message("{hours} h", hours=three_digits(seconds / 3600))


def memory(size: int) -> Figure:
    """Format a number of bytes in B, KiB, MiB or a larger unit."""
    units = (" KiB", " MiB", " GiB", " TiB", " PiB")
    return Figure(f"{size} B") if size < 1000 else _scaled(size / 1024, units, 1024)


def cycles(count: float) -> Figure:
    """Return a count of cycles in at most seven characters.

    >>> [cycles(x) for x in (0.122, 1.4, 21, 366076, 8_690_000, 1_320_000_000)]
    ['0.122', '1.40', '21', '366,076', '8.69M', '1.32G']
    """
    if count >= 10**6:
        return _scaled(count / 10**6, ("M", "G", "T"))
    return number(count) if isinstance(count, int) else three_digits(count)


def span(first: int, last: int) -> str:
    """Format a range of sizes as "first to last", or as one number if both are equal."""
    if first == last:
        return number(first)
    return Message("{first} to {last}", first=number(first), last=number(last))
