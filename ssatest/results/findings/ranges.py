"""Summarising which routines are fastest as a few ranges of sizes.

A range names every routine that is fastest, or not shown to be slower, at any of its sizes. So the
ranges never contradict the table of times. When there are too many ranges, we join the two
neighbouring ranges whose routines differ least.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from itertools import groupby, pairwise

Leaders = Sequence[frozenset[str]]  # at one size: the leaders for each kind of input


class Lead(Enum):
    """How the routines of a range share the lead."""

    ALONE = auto()  # the range has only one routine
    TOO_CLOSE = auto()  # at every size, none of them is shown to be slower
    IN_TURN = auto()  # each of them is the sole leader at some size
    BY_INPUT = auto()  # at some size, the winner depends on the kind of input
    MIXED = auto()  # none of the above


@dataclass(frozen=True)
class Range:
    first: int
    last: int
    names: tuple[str, ...]
    lead: Lead


@dataclass(frozen=True)
class _Stretch:
    """A range under construction: consecutive sizes, and the routines that lead at any of them."""

    sizes: tuple[int, ...]
    names: frozenset[str]

    def __add__(self, other: "_Stretch") -> "_Stretch":
        return _Stretch(self.sizes + other.sizes, self.names | other.names)

    def blur(self, other: "_Stretch") -> int:
        """Return the cost of joining two stretches.

        Joining lists some routines at sizes where they were not listed before. The cost is the
        number of these new (routine, size) pairs.
        """
        gained, given = len(other.names - self.names), len(self.names - other.names)
        return len(self.sizes) * gained + len(other.sizes) * given


def _lead(stretch: _Stretch, by_size: Mapping[int, Leaders]) -> Lead:
    """Classify how a stretch's routines share first place, such as alone or in turn."""
    at_sizes = [by_size[bits] for bits in stretch.sizes]
    every = [leaders for at_size in at_sizes for leaders in at_size]
    if len(stretch.names) == 1:
        return Lead.ALONE
    if all(leaders == stretch.names for leaders in every):
        return Lead.TOO_CLOSE
    if any(not frozenset.intersection(*at_size) for at_size in at_sizes):
        return Lead.BY_INPUT
    return Lead.IN_TURN if all({name} in every for name in stretch.names) else Lead.MIXED


def ranges(by_size: Mapping[int, Leaders], order: Sequence[str], most: int) -> tuple[Range, ...]:
    """Divide the sizes into ranges, according to which routines are fastest.

    `most` is the maximum number of ranges. `order` holds the names of all the routines, in the
    order in which a range should list them.
    """
    groups = groupby(sorted(by_size), lambda bits: frozenset().union(*by_size[bits]))
    stretches = [_Stretch(tuple(sizes), names) for names, sizes in groups]
    blurs = [x.blur(y) for x, y in pairwise(stretches)]
    while blurs and (len(stretches) > most or min(blurs) == 0):
        i = blurs.index(min(blurs))
        stretches[i : i + 2] = [stretches[i] + stretches[i + 1]]
        del blurs[i]
        for j in range(max(i - 1, 0), min(i + 1, len(blurs))):
            blurs[j] = stretches[j].blur(stretches[j + 1])
    return tuple(
        Range(s.sizes[0], s.sizes[-1], tuple(sorted(s.names, key=order.index)), _lead(s, by_size))
        for s in stretches
    )
