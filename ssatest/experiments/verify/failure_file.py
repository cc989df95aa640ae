"""A failing input, saved so that `ssatest verify --replay` can try it again."""

import json
from pathlib import Path
from typing import Annotated, Literal

import msgspec

from ssatest import _files
from ssatest.experiments.verify.product import PLAIN, Product, Use
from ssatest.messages import Message
from ssatest.results.events import Fault, Operation, RoutineInfo

# A file in format 1 has neither `limb_bits` nor `use`. Format 3 adds `modular` to format 2, and is
# written only for a routine with a modulus.
PLAIN_FORMAT, FORMAT = 2, 3

Limbs = Annotated[int, msgspec.Meta(ge=0, le=2**30)]
Digits = Annotated[str, msgspec.Meta(pattern=r"^[0-9a-fA-F]+$")]


class SavedModulus(msgspec.Struct, frozen=True):
    """The part of a routine's shape that says which modular product the routine computes."""

    modulus: str
    montgomery: int = 0
    overflow: bool = False


class SavedFailure(msgspec.Struct, frozen=True):
    routine: str  # only its name: a file never causes a plug-in to be loaded
    plugin: bool
    input_class: str
    fault: Fault
    offset: Annotated[int, msgspec.Meta(ge=0, le=7)]
    a_limbs: Limbs
    b_limbs: Limbs  # 0 for a square
    a: Digits
    b: Digits | None
    limb_bits: Literal[32, 64] = 64
    use: Use = PLAIN
    modular: SavedModulus | None = None

    def __post_init__(self) -> None:
        if not self.b_limbs <= self.a_limbs > 0 or (self.b is None) != (self.b_limbs == 0):
            raise ValueError(Message("`a_limbs` and `b_limbs` do not suit `a` and `b`"))
        for name, digits, limbs in (("a", self.a, self.a_limbs), ("b", self.b, self.b_limbs)):
            if int(digits or "0", 16).bit_length() > self.limb_bits * limbs:
                raise ValueError(Message("`{name}` is longer than `{name}_limbs`", name=name))
        use = self.use
        if self.b is None and (use.negative_b or use.shorter_first or use.alias == "b"):
            raise ValueError(Message("`use` refers to `b`, but a square has no second operand"))
        if use.fed_back and use.alias != "none":
            raise ValueError(Message("`use` cannot have both `fed_back` and `alias`"))

    @property
    def operation(self) -> Operation:
        return "square" if self.b is None else "multiply"

    @property
    def product(self) -> Product:
        """The saved operands, and how they are passed to the routine."""
        b = None if self.b is None else int(self.b, 16)
        return Product(
            int(self.a, 16), self.a_limbs, b, self.b_limbs, self.offset, self.limb_bits, self.use
        )


def save(path: Path, info: RoutineInfo, input_class: str, fault: Fault, p: Product) -> None:
    claims = info.claims_for(p.operation)
    saved = SavedFailure(
        routine=info.name,
        plugin=info.is_plugin,
        input_class=input_class,
        fault=fault,
        offset=p.offset,
        a_limbs=p.an,
        b_limbs=p.bn,
        a=f"{p.a:x}",
        b=None if p.b is None else f"{p.b:x}",
        limb_bits=p.limb_bits,
        use=p.use,
        modular=SavedModulus(claims.modulus, claims.montgomery, claims.overflow)
        if claims.modulus
        else None,
    )
    document = {"format": FORMAT, **msgspec.to_builtins(saved, enc_hook=str.__str__)}
    if not saved.modular:
        document["format"] = PLAIN_FORMAT
        del document["modular"]
    _files.write_atomically(path, json.dumps(document, indent=1).encode() + b"\n")


def read(path: Path) -> SavedFailure:
    return _files.read_document(path, SavedFailure, Message("failure file"), FORMAT)
