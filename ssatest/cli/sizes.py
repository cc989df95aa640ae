"""Refusing sizes that contradict each other or cannot fit."""

import click

from ssatest.cli.errors import CouldNotRun
from ssatest.harness.ladder import LARGEST_BITS, ladder
from ssatest.output.locale import Locale
from ssatest.results.events import MemoryLimit, Settings


def default_max(bits: tuple[int, ...], min_bits: int | None, usual: int) -> int | None:
    """Return the largest size where --max-bits is not given. Exact sizes have none."""
    return None if bits else max(usual, 2 * (min_bits or 0))


def check_sizes(settings: Settings, given_max: object) -> None:
    if settings.bits:
        if settings.min_bits or given_max:
            raise click.UsageError(
                "--bits replaces the ladder: leave out --min-bits and --max-bits"
            )
    elif isinstance(high := settings.max_bits, int):
        low = settings.min_bits or 1
        if low > high:
            raise click.UsageError(f"--min-bits ({low}) is above --max-bits ({high})")
        if not ladder(low, high):
            raise click.UsageError(
                f"the ladder (64, 91, 128, ...) has no size from {low} to {high} bits: use --bits "
                f"{high}"
            )


def refuse(shortage: MemoryLimit) -> CouldNotRun:
    locale = Locale("en")
    return CouldNotRun(
        f"{locale.number(shortage.bits)} bits cannot fit: that needs "
        f"{locale.memory(shortage.needed)} "
        f"of memory, and there is {locale.memory(shortage.budget)}"
    )


def check_reachable(bits: int, budget: int) -> None:
    """Refuse what is past the kernels. A product takes at least eight times its input."""
    if bits > LARGEST_BITS:
        if bits > budget:
            raise refuse(MemoryLimit(bits, bits, budget))
        raise CouldNotRun(f"{bits} bits is too large: an operand can have at most 2^36")
