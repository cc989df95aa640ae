"""What a log of the original program, SSAtest.exe, states about one of its actions."""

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
    def is_past_parameters(self) -> bool:
        """Whether the modulus has been read, which ends the list of parameters.

        A later line that starts like a parameter is only explanatory text.
        """
        return any(claim.name == "modulus" for claim in self.claims)

    @property
    def missing(self) -> list[str]:
        """The values that a check of this action needs, and that the log lacks."""
        names = {claim.name for claim in self.claims}
        absent = [name for name in ("k", "element_bits", "input") if name not in names]
        has_result = any(name.startswith(("SquareSSA", "ProductSSA")) for name in names)
        return absent if has_result else [*absent, "SquareSSA"]
