"""The base classes and field types of all events."""

from typing import Annotated, Literal

from msgspec import Meta, Struct

Size = Annotated[int, Meta(ge=1, le=2**62)]
Count = Annotated[int, Meta(ge=0, le=2**63 - 1)]
Seconds = Annotated[float, Meta(ge=1e-15, le=1e15)]
# Long integers are stored as hexadecimal text, because JSON readers cannot handle them.
Hex = Annotated[str, Meta(pattern=r"^-?[0-9a-f]+$")]
Operation = Literal["square", "multiply"]
Status = Literal["ok", "wrong", "crashed", "timeout"]
InputForm = Literal["minimum", "maximum", "random"]
Language = Literal["both", "en", "nl"]
FaultStatus = Literal["wrong", "crashed", "timeout"]


class Record(Struct, frozen=True):
    pass


class Event(Struct, frozen=True, tag_field="type"):
    pass


def kinds(base: type[Event] = Event) -> list[type[Event]]:
    """Return every kind of event. A new subclass is found here without being registered."""
    return [found for kind in base.__subclasses__() for found in (kind, *kinds(kind))]
