"""The best k against size in characters, and the teeth that the element size cuts in the time."""

from collections.abc import Iterator, Sequence
from functools import partial
from math import log2

from ssatest.output.lines import Drawing, Line, notes
from ssatest.output.locale import Locale
from ssatest.results.trials import Contest

MARGIN, MOST_COLUMNS, BAR_ROWS = 7, 58, 5
SYMBOLS = {"*": "#", "=": "o", "?": "?", " ": "."}


def _fitted(contests: Sequence[Contest], width: int) -> tuple[Sequence[Contest], int]:
    """Return the sizes that there is room for, and the columns that each gets."""
    columns = max(1, min(MOST_COLUMNS, width - MARGIN))
    shown = contests[:: -(-len(contests) // columns)]
    return shown, min(4, columns // len(shown))


def _row(label: str, cells: Iterator[str], step: int) -> str:
    return f"{label} :".rjust(MARGIN) + "".join(cell.rjust(step) for cell in cells)


def _symbol(contest: Contest, k: int) -> str:
    trial = next((trial for trial in contest.trials if trial.k == k), None)
    return " " if trial is None else SYMBOLS[contest.standing(trial).value]


def _best_k(contests: Sequence[Contest], width: int) -> Iterator[str]:
    shown, step = _fitted(contests, width)
    for k in sorted({trial.k or 0 for contest in shown for trial in contest.trials}, reverse=True):
        yield _row(f"k={k}", (_symbol(contest, k) for contest in shown), step)


def _teeth(contests: Sequence[Contest], locale: Locale, width: int) -> Iterator[str]:
    shown, step = _fitted(contests, width)
    costs = [c.seconds / c.winner.bits / log2(2 * c.winner.bits) for c in shown]
    for level in reversed(range(BAR_ROWS)):
        times = (max(costs) / min(costs)) ** (level / BAR_ROWS)
        decimals = 2 if times < 9.9 else 1 if times < 99 else 0
        label = locale.decimal(times, decimals) if times < 999 else ">999"
        yield _row(f"{label}×", ("#" if c >= times * min(costs) else " " for c in costs), step)


def _axis(contests: Sequence[Contest], locale: Locale, width: int) -> Iterator[str]:
    shown, step = _fitted(contests, width)
    axis = ""
    for index, contest in enumerate(shown, start=1):
        column, label = MARGIN - 1 + index * step, "^" + locale.count(contest.winner.bits)
        if len(axis) + 1 < column <= width - len(label):
            axis = axis.ljust(column) + label
    yield axis


def lines(contests: Sequence[Contest], locale: Locale) -> Iterator[Line]:
    yield from notes(locale, "sawtooth")
    yield Drawing(partial(_best_k, contests))
    if len(contests) > 2:
        yield from notes(locale, "time_per_bit")
        yield Drawing(partial(_teeth, contests, locale))
    yield Drawing(partial(_axis, contests, locale))
