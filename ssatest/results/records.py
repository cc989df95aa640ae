"""Converting events to and from the JSON objects in a results file."""

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from string import Formatter
from typing import Any

import msgspec
from msgspec.structs import fields, force_setattr

from ssatest.messages import Message
from ssatest.results import events
from ssatest.results.events import Event

Record = dict[str, Any]
# The key is (the `type` tag, whether the `status` is a fault).
Kinds = dict[tuple[object, bool], type[Event]]

# A Message is stored as English text. This field also stores its template and arguments, so that
# the message can still be shown in Dutch after the file is read back.
WORDING = "wording"


def kinds() -> Kinds:
    """Return the event classes, keyed by their `type` tag and by whether they report a fault."""
    return {
        (kind.__struct_config__.tag, issubclass(kind, events.Failed)): kind
        for kind in events.kinds()
    }


@cache
def _defaults(tag: object) -> Record:
    """Return the default value of every field of the event classes with this tag.

    Two classes can share a tag, such as Measurement and FailedMeasurement. A line of the file then
    has the fields of both classes.
    """
    twins = (kind for kind in events.kinds() if kind.__struct_config__.tag == tag)
    return {
        field.name: None if field.required else field.default
        for kind in twins
        for field in fields(kind)
    }


def _values(holder: msgspec.Struct, path: str = "") -> Iterator[tuple[msgspec.Struct, str, str]]:
    """Yield (structure, field name, dotted path) for each field, including nested fields."""
    for name in holder.__struct_fields__:
        yield holder, name, path + name
        if isinstance(value := getattr(holder, name), msgspec.Struct):
            yield from _values(value, f"{path}{name}.")


def _stored(text: object) -> object:
    """Return a Message as its template and arguments, and any other value as a string."""
    if not isinstance(text, Message):
        return str(text)
    arguments = {name: _stored(value) for name, value in text.arguments.items()}
    return {"template": text.template, "arguments": arguments}


def _restored(stored: Any) -> str:
    """Rebuild a message from its stored form. Raises ValueError if the file is damaged."""
    match stored:
        case str():
            return stored
        case {"template": str(template), "arguments": dict(arguments)}:
            named = [(name, spec) for _, name, spec, _ in Formatter().parse(template)]
            if all(
                name is None or (name in arguments and name.isidentifier() and not spec)
                for name, spec in named
            ):
                return Message(template, **{k: _restored(v) for k, v in arguments.items()})
    raise ValueError


def to_record(event: Event) -> Record:
    """Convert an event to a dict for JSON, including the templates of its messages."""
    record: Record = msgspec.to_builtins(event, enc_hook=str.__str__, str_keys=True)
    if isinstance(event, events.Sampled):
        record["cells"] = [to_record(cell) for cell in event.cells]
    elif isinstance(event, events.Timed | events.Failed):
        record = {"type": record["type"]} | _defaults(record["type"]) | record
    texts = ((path, getattr(holder, name)) for holder, name, path in _values(event))
    if wording := {path: _stored(text) for path, text in texts if isinstance(text, Message)}:
        record[WORDING] = wording
    return record


def _check_finite(value: object, place: str) -> None:
    """Raise ValueError for any NaN or infinity. Python parses them, but no report can show them."""
    if isinstance(value, float) and not math.isfinite(value):
        raise ValueError(
            Message("{value} is not a finite number - at `{place}`", value=value, place=place)
        )
    if isinstance(value, msgspec.Struct):
        for name in value.__struct_fields__:
            _check_finite(getattr(value, name), f"{place}.{name}")
    elif isinstance(value, tuple):
        for index, item in enumerate(value):
            _check_finite(item, f"{place}[{index}]")


def from_record(record: object, known: Kinds) -> Event | None:
    """Return a record's event, or None if this version does not know the record's type.

    Raises ValueError if the record is damaged.
    """
    if not isinstance(record, dict) or not isinstance(tag := record.get("type"), str):
        raise ValueError(Message("it has no field `type`"))
    is_fault = record.get("status", "ok") != "ok"
    if not (kind := known.get((tag, is_fault)) or known.get((tag, False))):
        return None
    event = msgspec.convert(record, kind, str_keys=True)
    _check_finite(event, "$")
    if isinstance(wording := record.get(WORDING), dict):
        for holder, name, path in _values(event):
            # If the stored template is damaged, keep the English text.
            with suppress(ValueError, RecursionError):
                if (text := _restored(wording.get(path))) == getattr(holder, name):
                    force_setattr(holder, name, text)
    return event
