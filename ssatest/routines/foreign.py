"""What peers and plug-ins have in common: code of others, which only the worker loads."""

from dataclasses import dataclass, field, replace
from typing import Self

from ssatest.results.events import Claims
from ssatest.routines.routine import Routine


@dataclass(frozen=True, kw_only=True)
class Foreign(Routine):
    """Building and loading it fills in these fields. It still counts as the same routine."""

    must_be_asked = may_start_cold = True

    built: str | None = field(default=None, compare=False)  # the file that was compiled for it
    version: str | None = field(default=None, compare=False)
    claims: tuple[Claims, ...] = field(default=(), compare=False)
    multiplies: bool = field(default=True, compare=False)

    def having(self, claims: Claims, version: str | None, multiplies: bool) -> Self:
        return replace(self, claims=(*self.claims, claims), version=version, multiplies=multiplies)

    def can_do(self, operation: str) -> bool:
        """A routine that was loaded can do that operation, and multiplies if it said so."""
        was_loaded = any(claims.operation == operation for claims in self.claims)
        return was_loaded or not self.claims or (operation == "multiply" and self.multiplies)
