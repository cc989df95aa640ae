"""What peers and plug-ins have in common: code of others, which only the worker loads."""

from dataclasses import dataclass, field, replace
from typing import Self

from ssatest.results.events import Claims
from ssatest.routines.routine import Routine


@dataclass(frozen=True, kw_only=True)
class Foreign(Routine):
    """A peer or a plug-in.

    Building and loading fill in these fields, without changing its identity.
    """

    must_be_asked = may_start_cold = True

    built: str | None = field(default=None, compare=False)  # the file that was compiled for it
    version: str | None = field(default=None, compare=False)
    claims: tuple[Claims, ...] = field(default=(), compare=False)
    multiplies: bool = field(default=True, compare=False)

    def having(self, claims: Claims, version: str | None, multiplies: bool) -> Self:
        return replace(self, claims=(*self.claims, claims), version=version, multiplies=multiplies)

    def can_do(self, operation: str) -> bool:
        """Tell whether it has an operation: one that it was loaded for, or that it said it has."""
        was_loaded = any(claims.operation == operation for claims in self.claims)
        return was_loaded or not self.claims or (operation == "multiply" and self.multiplies)
