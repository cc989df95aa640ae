"""What `ssatest run` will do: its sizes, who takes part in each, and whether they fit."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from ssatest.engine import registry
from ssatest.engine.lengths import Lengths
from ssatest.engine.tuning import Tunings
from ssatest.harness.ladder import LARGEST_BITS, ladder
from ssatest.harness.memory_use import memory_needed
from ssatest.results.cells import Series
from ssatest.results.events import KImpossible, MemoryLimit, Settings
from ssatest.routines import builtin
from ssatest.routines.builtin import Builtin
from ssatest.routines.peers import PEERS
from ssatest.routines.plugins import Plugin, side_by_side
from ssatest.routines.protocol import Routine


def routines_for(
    settings: Settings, kernel_set: str, tunings: Tunings, plugins: Sequence[Plugin]
) -> list[Routine]:
    """Return the algorithms and peers that the settings name, and then the plug-ins."""

    def make(name: str) -> Routine:
        if name in PEERS:
            return PEERS[name]
        k = settings.k if registry.BY_NAME[name].takes_k else None
        return builtin.make(name, kernel_set, tunings, k=k, threads=settings.threads)

    return [*map(make, settings.algorithms), *side_by_side(plugins)]


@dataclass(frozen=True)
class Schedule:
    settings: Settings
    routines: Sequence[Routine]
    budget: int

    @cached_property
    def series(self) -> list[Series]:
        return [
            Series(op, form) for op in self.settings.operations for form in self.settings.inputs
        ]

    @cached_property
    def sizes(self) -> list[int]:
        settings = self.settings
        largest = settings.max_bits if isinstance(settings.max_bits, int) else LARGEST_BITS
        return sorted(set(settings.bits)) or ladder(settings.min_bits or 1, largest)

    @property
    def until_memory_ends(self) -> bool:
        return self.settings.max_bits == "memory"

    def lengths(self, operation: str, bits: int) -> Lengths:
        if operation == "square":
            return Lengths(bits)
        longer, shorter = self.settings.ratio or (1, 1)
        return Lengths(bits, max(1, round(Fraction(bits * shorter, longer))))

    def entrants(self, operation: str) -> list[Routine]:
        return [routine for routine in self.routines if builtin.can_do(routine, operation)]

    @staticmethod
    def can_take(routine: Routine, lengths: Lengths) -> bool:
        if isinstance(routine, Builtin) and routine.backend.k is not None:
            return routine.backend.k in routine.backend.possible_k(lengths)
        claims = routine.info.claims_for(lengths.operation)
        return claims.takes(lengths.a_bits) and claims.takes(lengths.shorter_bits)

    def impossible_k(self) -> KImpossible | None:
        """Return the largest size at which the forced k is impossible."""
        for bits in reversed(self.sizes):
            for operation in self.settings.operations:
                lengths = self.lengths(operation, bits)
                for routine in self.routines:
                    if isinstance(routine, Builtin) and routine.backend.k is not None:
                        possible = routine.backend.possible_k(lengths)
                        if routine.backend.k not in possible:
                            return KImpossible(routine.backend.k, bits, possible[0], possible[-1])
        return None

    def shortage(self, bits: int) -> MemoryLimit | None:
        """Tell whether a size cannot fit, even with just the routine likely to reach it."""
        needed = 0
        for operation in self.settings.operations:
            lengths = self.lengths(operation, bits)
            able = [
                routine for routine in self.entrants(operation) if self.can_take(routine, lengths)
            ]
            flattest = min((routine.info.exponent or 2 for routine in able), default=0)
            lasting = [routine for routine in able if (routine.info.exponent or 2) == flattest]
            needed = max(needed, min((memory_needed(lengths, [r]) for r in lasting), default=0))
        return MemoryLimit(bits, needed, self.budget) if needed > self.budget else None
