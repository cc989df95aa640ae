"""The plan of `ssatest run`: its sizes, the routines at each size, and the memory they need.

A *series* is one operation on one kind of input. A *place* is one size of one series.
"""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from ssatest.engine import registry
from ssatest.engine.lengths import Lengths
from ssatest.engine.tuning import Tunings
from ssatest.harness.ladder import LARGEST_BITS, ladder
from ssatest.harness.memory_use import memory_needed
from ssatest.results.cells import Place, Series
from ssatest.results.events import KImpossible, MemoryLimit, Settings
from ssatest.routines import builtin
from ssatest.routines.peers import PEERS
from ssatest.routines.plugins import Plugin, side_by_side
from ssatest.routines.routine import Routine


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
        """Every combination of an operation and a kind of input in this run."""
        return [
            Series(op, form) for op in self.settings.operations for form in self.settings.inputs
        ]

    @cached_property
    def _sizes_asked_for(self) -> set[int]:
        settings = self.settings
        largest = settings.max_bits if isinstance(settings.max_bits, int) else LARGEST_BITS
        return set(settings.bits or ladder(settings.min_bits or 1, largest))

    @cached_property
    def sizes(self) -> list[int]:
        """The sizes of the run, in ascending order.

        A routine with a modulus adds the size of that modulus, even if the user did not ask for
        that size. If every routine has a modulus, the run has no other sizes.
        """
        kinds = [r.modular(op) for r in self.routines for op in self.settings.operations]
        asked = self._sizes_asked_for if None in kinds else set()
        return sorted(asked | {modular.bits for modular in kinds if modular})

    @property
    def until_memory_ends(self) -> bool:
        return self.settings.max_bits == "memory"

    def lengths(self, operation: str, bits: int) -> Lengths:
        """Return the operand lengths at a size. --ratio sets the length of the shorter operand."""
        if operation == "square":
            return Lengths(bits)
        longer, shorter = self.settings.ratio or (1, 1)
        return Lengths(bits, max(1, round(Fraction(bits * shorter, longer))))

    @property
    def cutoff(self) -> float:
        """The longest time that one call may take, in seconds. It is infinite if not set."""
        return self.settings.cutoff or float("inf")

    def routine(self, name: str) -> Routine:
        return next(routine for routine in self.routines if routine.info.name == name)

    def entrants(self, operation: str, bits: int) -> list[Routine]:
        """Return the routines that accept this operation and size, however slow they are."""
        if (operation, bits) not in self._entrants:
            lengths = self.lengths(operation, bits)
            is_for_a_modulus = bits in self.sizes and bits not in self._sizes_asked_for
            self._entrants[operation, bits] = [
                routine
                for routine in self.routines
                if routine.can_do(operation) and routine.takes(lengths)
                if routine.modular(operation) or not is_for_a_modulus
            ]
        return self._entrants[operation, bits]

    @cached_property
    def _entrants(self) -> dict[tuple[str, int], list[Routine]]:
        """The cache of `entrants`, keyed by operation and size."""
        return {}

    def sizes_of(self, routine: Routine, operation: str) -> list[int]:
        """Return the sizes of the run that a routine accepts for an operation."""
        return [bits for bits in self.sizes if routine in self.entrants(operation, bits)]

    @cached_property
    def first_shortage(self) -> MemoryLimit | None:
        """The memory shortage at the smallest size that does not fit, or None if all fit."""
        return next(filter(None, map(self.shortage, self.sizes)), None)

    @cached_property
    def places(self) -> list[Place]:
        """Every place whose size fits in memory, smallest size first."""
        end = self.position(self.first_shortage.bits) if self.first_shortage else None
        return [Place(series, bits) for bits in self.sizes[:end] for series in self.series]

    def position(self, bits: int) -> int:
        """Return the index of a size in `sizes`."""
        return bisect_left(self.sizes, bits)

    def impossible_k(self) -> KImpossible | None:
        """Return a notice for the largest size at which the forced k is impossible, or None."""
        found = (
            routine.impossible_k(self.lengths(operation, bits))
            for bits in reversed(self.sizes)
            for operation in self.settings.operations
            for routine in self.routines
        )
        return next(filter(None, found), None)

    def least_memory(self, bits: int) -> int:
        """Return the bytes that a size needs if all routines but one are switched off by then.

        Assume that the remaining routine is among those whose time grows most slowly. If there are
        several, take the routine that needs the least memory.
        """
        needed = 0
        for operation in self.settings.operations:
            able, lengths = self.entrants(operation, bits), self.lengths(operation, bits)
            flattest = min((routine.info.exponent or 2 for routine in able), default=0)
            lasting = [routine for routine in able if (routine.info.exponent or 2) == flattest]
            needed = max(needed, min((memory_needed(lengths, [r]) for r in lasting), default=0))
        return needed

    def most_memory(self, bits: int) -> int:
        """Return the bytes that a size needs if no routine is switched off before it."""
        return max(
            memory_needed(self.lengths(operation, bits), able) if able else 0
            for operation in self.settings.operations
            for able in [self.entrants(operation, bits)]
        )

    def shortage(self, bits: int) -> MemoryLimit | None:
        """Return the memory needed and the budget if a size does not fit, or else None."""
        needed = self.least_memory(bits)
        return MemoryLimit(bits, needed, self.budget) if needed > self.budget else None
