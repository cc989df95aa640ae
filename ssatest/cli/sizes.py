"""Refusing sizes that contradict each other."""

import click

from ssatest.harness.ladder import ladder
from ssatest.messages import Message
from ssatest.results.events import Settings


def default_max(bits: tuple[int, ...], min_bits: int | None, usual: int) -> int | None:
    """Return the largest size where --max-bits is not given. Exact sizes have none."""
    return None if bits else max(usual, 2 * (min_bits or 0))


def check_sizes(settings: Settings, given_max: object) -> None:
    if settings.bits:
        if settings.min_bits or given_max:
            raise click.UsageError(
                Message("--bits replaces the ladder: leave out --min-bits and --max-bits")
            )
    elif isinstance(high := settings.max_bits, int):
        low = settings.min_bits or 1
        if low > high:
            raise click.UsageError(
                Message("--min-bits ({low}) is above --max-bits ({high})", low=low, high=high)
            )
        if not ladder(low, high):
            raise click.UsageError(
                Message(
                    "the ladder (64, 91, 128, ...) has no size from {low} to {high} bits: "
                    "use --bits {bits}",
                    low=low,
                    high=high,
                    bits=high,
                )
            )
