"""Telling a new fault from a fault that was found before, for `verify --keep-going`.

Only the routine's author can be sure that two failures have the same cause. When in doubt, a
failure counts as new.

A *failure* is one input on which a fault shows. To *shrink* a failure is to look for a smaller
input with the same fault. A *symptom* is the part of a fault that stays the same each time.
"""

from ssatest.experiments.verify.product import Product
from ssatest.results.events import Fault

# An operand below this value, such as 0 or 1, may be blamed as the cause of its failure.
TRIVIAL_BELOW = 2**16
MOST_SHRUNK, MOST_DISTINCT = 24, 10


def _symptom(fault: Fault) -> tuple[object, ...]:
    """Return the features of a fault that stay the same each time it occurs.

    They include an exception's type but not its message, which may contain the operands.
    """
    return fault.kind, fault.how, (fault.detail or "").partition(":")[0]


class KnownFaults:
    """The faults found so far in one routine and one operation."""

    def __init__(self) -> None:
        self.avoided: frozenset[int] = frozenset()  # operands that are not worth trying again
        # The symptoms of the faults that depend only on the operands' lengths.
        self._of_lengths: set[tuple[object, ...]] = set()
        self._shrunk: set[tuple[object, ...]] = set()
        self._reported: set[tuple[object, ...]] = set()
        self.count = 0

    @property
    def is_full(self) -> bool:
        """Whether the search should stop looking for more faults.

        It should stop after MOST_DISTINCT distinct faults, or after shrinking MOST_SHRUNK failures.
        """
        return self.count >= MOST_DISTINCT or len(self._shrunk) >= MOST_SHRUNK

    def may_be_one_of_lengths(self, fault: Fault) -> bool:
        """Tell whether a fault has the symptom of a known fault that depends only on lengths."""
        return _symptom(fault) in self._of_lengths

    def is_worth_shrinking(self, input_class: str, product: Product, fault: Fault) -> bool:
        """Record a failure, and tell whether it is the first of its kind.

        Failures are of one kind if they have the same symptom, class of input and range of sizes.
        Each range spans a factor of 16.
        """
        key = (*_symptom(fault), input_class, product.an.bit_length() // 4)
        is_new = key not in self._shrunk
        self._shrunk.add(key)
        return is_new

    def add(
        self,
        input_class: str,
        product: Product,
        fault: Fault,
        trivial: int | None,
        *,
        of_lengths: bool,
    ) -> bool:
        """Record a shrunk failure, and return whether it is new.

        `trivial` is a small operand, such as 0, that causes the fault whatever the other operand
        is. It is None if there is no such operand. `of_lengths` says that the fault depends only on
        the operands' lengths.
        """
        symptom = _symptom(fault)
        cause = "lengths" if of_lengths else input_class if trivial is None else trivial
        keys = {(*symptom, product.a, product.b), (*symptom, cause, product.use.conditions)}
        if fault.kind == "exception" and fault.last_words:  # one traceback is one fault
            keys.add((*symptom, fault.last_words))
        is_new = not keys & self._reported
        self._reported |= keys
        self._of_lengths |= {symptom} if of_lengths else set()
        self.avoided |= {trivial} if trivial is not None and not of_lengths else set()
        self.count += is_new
        return is_new
