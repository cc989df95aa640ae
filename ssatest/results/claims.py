"""The values that a log states for one SSA demo.

The original program, SSAtest.exe, calls such a demo an *action*.
"""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple


class Claim(NamedTuple):
    """One named value in a log, and the number of the line that holds it."""

    name: str
    value: int | None  # None if the logged text is not a number
    line: int


@dataclass
class LoggedAction:
    convolution: Literal["acyclic", "cyclic", "negacyclic"]
    line: int
    claims: list[Claim] = field(default_factory=list)
    # The elements of all the logged containers, in order.
    elements: list[Claim] = field(default_factory=list)

    @property
    def is_past_parameters(self) -> bool:
        """Whether the log's list of parameters has ended. The modulus is the last in that list.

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
