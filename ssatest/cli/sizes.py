"""Choosing the default largest size, and refusing size options that contradict each other."""

import click

from ssatest.harness.ladder import ladder
from ssatest.messages import Message
from ssatest.results.events import Settings


def default_max(bits: tuple[int, ...], min_bits: int | None, usual: int) -> int | None:
    """Return the default for --max-bits, or None if --bits lists the exact sizes.

    `usual` is the command's normal default. If twice --min-bits is larger, that is used instead.
    """
    return None if bits else max(usual, 2 * (min_bits or 0))


def check_sizes(settings: Settings, given_max: object) -> None:
    """Refuse size options that contradict each other, or that leave no size to run.

    `given_max` is the --max-bits that the user typed, if any.
    """
    if settings.bits:
        if settings.min_bits or given_max:
            raise click.UsageError(
                Message("--bits replaces the default sizes: leave out --min-bits and --max-bits")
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
                    "none of the default sizes (64, 91, 128, ...) lies from {low} to {high} bits: "
                    "use --bits {bits}",
                    low=low,
                    high=high,
                    bits=high,
                )
            )
