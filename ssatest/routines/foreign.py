"""The base class of peers and plug-ins. Their code is not ours, so only the worker loads it."""

from dataclasses import dataclass, field, replace
from typing import Self

from ssatest.results.events import Claims
from ssatest.routines.routine import Routine


@dataclass(frozen=True, kw_only=True)
class Foreign(Routine):
    """A peer or a plug-in.

    The fields of this class are filled in when the routine is built and loaded. They are ignored
    when routines are compared or hashed.
    """

    must_be_asked = may_start_cold = True

    built: str | None = field(default=None, compare=False)  # the compiled library or program
    version: str | None = field(default=None, compare=False)
    claims: tuple[Claims, ...] = field(default=(), compare=False)
    multiplies: bool = field(default=True, compare=False)

    def having(self, claims: Claims, version: str | None, multiplies: bool) -> Self:
        """Return a copy of the routine that records what was learned by loading one operation."""
        return replace(self, claims=(*self.claims, claims), version=version, multiplies=multiplies)

    def can_do(self, operation: str) -> bool:
        """Tell whether the routine supports an operation.

        Before the routine is first loaded, the answer is always True. After that, the routine
        supports the operations that it was loaded for. It also supports multiplication if its field
        `multiplies` is true.
        """
        was_loaded = any(claims.operation == operation for claims in self.claims)
        return was_loaded or not self.claims or (operation == "multiply" and self.multiplies)
