"""The list of our algorithms. No other Python module lists them."""

import re
from dataclasses import dataclass
from enum import Enum, auto
from fractions import Fraction
from math import log
from types import ModuleType

from ssatest.messages import Message
from ssatest.reference import classic, fft, karatsuba, ntt, ssa, toom, toom3, toom4


class Kind(Enum):
    BASE = auto()  # the base case
    SPLITTING = auto()  # cuts the operands, and recurses into itself or a method with fewer pieces
    UNEQUAL = auto()  # a splitting method for operands of unequal length
    TRANSFORM = auto()
    CHOICE = auto()  # picks one of the other algorithms, depending on the size


@dataclass(frozen=True)
class Algorithm:
    """One algorithm, and how to call its readable implementation.

    `module` has the functions square(a, ...) and multiply(a, b, ...). They take the operands first,
    and then the values in the field `arguments`. Karatsuba and Toom also take the function that
    computes a sub-product. SSA also takes its parameters `k`, `dyadic` and `multiple`.
    """

    name: str  # the same name as in the table in algorithms/dispatch.c
    title: str  # the name in the log, such as "Classic" in SquareClassic
    kind: Kind
    exponent: float  # time grows as the size to this power; 1 stands for n log n
    module: ModuleType | None = None
    arguments: tuple[object, ...] = ()
    pieces: tuple[int, int] = (1, 1)
    takes_k: bool = False
    original: bool = False  # whether the original program, SSAtest.exe, had this algorithm
    aliases: tuple[str, ...] = ()

    @property
    def squares(self) -> bool:
        """Whether the algorithm has its own function for squaring."""
        return self.kind is not Kind.UNEQUAL

    @property
    def ratios(self) -> tuple[Fraction, Fraction]:
        """The lower and upper bound on the ratio of operand lengths, for a method like toom32.

        Such a method cuts its two operands into unequal numbers of pieces. Outside these bounds,
        one of the pieces would be empty.
        """
        a, b = self.pieces
        return Fraction(a - 1, b), Fraction(a, b - 1)

    def suits(self, ratio: Fraction) -> bool:
        """Tell whether the algorithm accepts operands with this ratio of lengths."""
        return self.kind is not Kind.UNEQUAL or self.ratios[0] < ratio < self.ratios[1]


def _toom(a: int, b: int, own: ModuleType | None = None, *, original: bool = False) -> Algorithm:
    """Describe the Toom method that cuts its operands into `a` and `b` pieces.

    `own` is a module written for this method. Without it, the general `toom` module is used.
    """
    digits, kind = (f"{a}", Kind.SPLITTING) if a == b else (f"{a}{b}", Kind.UNEQUAL)
    ways = (a + b) // 2  # pieces per operand in the balanced method for the sub-products
    return Algorithm(
        f"toom{digits}",
        f"Toom{digits}",
        kind,
        log(2 * ways - 1, ways),
        own or toom,
        arguments=() if own else (toom.METHODS[f"toom{digits}"],),
        pieces=(a, b),
        original=original,
        aliases=(f"toom{a}{b}", f"toomcook{digits}"),
    )


# Simplest first. A result is compared with that of the first algorithm that is still running.
ALGORITHMS = (
    Algorithm(
        "classic",
        "Classic",
        Kind.BASE,
        2,
        classic,
        original=True,
        aliases=("klassiek", "schoolbook"),
    ),
    Algorithm(
        "karatsuba",
        "Karatsuba",
        Kind.SPLITTING,
        log(3, 2),
        karatsuba,
        pieces=(2, 2),
        original=True,
        aliases=("toom2", "toom22"),
    ),
    _toom(3, 3, toom3, original=True),
    _toom(4, 4, toom4),
    _toom(5, 5),
    *(_toom(a, b) for a, b in ((3, 2), (4, 2), (4, 3), (5, 2), (5, 3), (6, 2))),
    Algorithm(
        "ssa",
        "SSA",
        Kind.TRANSFORM,
        1,
        ssa,
        takes_k=True,
        original=True,
        aliases=("schönhagestrassen", "schonhagestrassen"),
    ),
    Algorithm("ntt", "NTT", Kind.TRANSFORM, 1, ntt),
    Algorithm("fft", "FFT", Kind.TRANSFORM, 1, fft),
    Algorithm("auto", "Auto", Kind.CHOICE, 1),
)
BY_NAME = {algorithm.name: algorithm for algorithm in ALGORITHMS}
BASE = next(algorithm for algorithm in ALGORITHMS if algorithm.kind is Kind.BASE)


def names(*kinds: Kind) -> tuple[str, ...]:
    """Return the names of the algorithms of these kinds."""
    return tuple(algorithm.name for algorithm in ALGORITHMS if algorithm.kind in kinds)


def fold(name: str) -> str:
    """Return a name in lower case, without whitespace, underscores or hyphens.

    >>> fold(" Toom-3")
    'toom3'
    """
    return re.sub(r"[\s_-]", "", name).casefold()


def find(name: str) -> Algorithm:
    """Return the algorithm with this name or alias. Raises ValueError if there is none."""
    if not isinstance(name, str):
        raise TypeError(f"an algorithm is named by a string, not by {type(name).__name__}")
    for algorithm in ALGORITHMS:
        if fold(name) in (algorithm.name, *algorithm.aliases):
            return algorithm
    raise ValueError(
        Message(
            "unknown algorithm {name!r}; choose from {choices}",
            name=name,
            choices=", ".join(BY_NAME),
        )
    )
