"""What a program log says about one of the original's actions."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple


class Claim(NamedTuple):
    name: str
    value: int | None  # None if it is not a number
    line: int


@dataclass
class LoggedAction:
    convolution: Literal["acyclic", "cyclic", "negacyclic"]
    line: int
    claims: list[Claim] = field(default_factory=list)
    elements: list[Claim] = field(default_factory=list)  # of all the containers shown, in order

    @property
    def missing(self) -> list[str]:
        """Return what it takes to recompute and check anything, and is not there."""
        names = {claim.name for claim in self.claims}
        absent = [name for name in ("k", "element_bits", "input") if name not in names]
        return absent if names & {"SquareSSA", "ProductSSA"} else [*absent, "SquareSSA"]
