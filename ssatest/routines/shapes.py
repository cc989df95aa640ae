"""Parsing a plug-in's shape: its statement of which operands it takes, and what it computes.

A shape is a list of words, such as `limb-bits=32 max-bits=4096 alias`.
"""

import re
import shlex
from collections.abc import Collection
from typing import Any

from ssatest.messages import Message, dependencies, reason
from ssatest.results import modular
from ssatest.results.events import Claims
from ssatest.routines.routine import CannotLoad

# The version of the plug-in interface: the words of a shape, and the functions that a plug-in in C
# or Python provides. The words in _MODULAR are part of version 2, but not of version 1.
FORMAT = 2

# The words that each kind of plug-in may use.
_MODULAR = ("modulus", "overflow", "montgomery")
_ALWAYS = ("format", "version", "bits", "min-bits", "max-bits", "any-order", *_MODULAR)
ON_LIMBS = (*_ALWAYS, "limb-bits", "scratch", "alias")
OWN_TYPE = (*_ALWAYS, "limb-bits", "signed", "alias")
PYTHON = (*_ALWAYS, "signed")
PROGRAM = (*_ALWAYS, "signed", "alias")


def parse(
    text: str, operation: str, allowed: Collection[str], where: str
) -> tuple[Claims, str | None]:
    """Parse a shape into Claims. Also return the plug-in's version, if the shape states it.

    `allowed` lists the words that this kind of plug-in may use. An invalid shape raises CannotLoad,
    with `where` as the plug-in's name.

    >>> claims, version = parse("max-bits=2^12 scratch=2n+8", "square", ON_LIMBS, "mine.c")
    >>> claims.max_bits, claims.scratch
    (4096, (2, 8))
    """
    try:
        words = [word.partition("=") for word in shlex.split(text)]
        for key, _, value in words:
            if key == "format" and _size(value) > FORMAT:
                raise ValueError(
                    Message("it has the newer format {format}: upgrade ssatest", format=value)
                )
        fields: dict[str, Any] = {}
        for key, equals, value in words:
            if key not in allowed:
                raise ValueError(
                    Message(
                        "{text!r} is none of {choices}", text=key[:40], choices=", ".join(allowed)
                    )
                )
            if (name := key.replace("-", "_")) in fields:
                raise ValueError(Message("{word} is there twice", word=key))
            fields[name] = _value(key, value if equals else None)
        fields.pop("format", None)
        version = fields.pop("version", None)
        _check_modular(fields)
        claims = Claims(
            "square" if operation == "square" else "multiply",
            own_numbers=allowed != ON_LIMBS,
            returns_result=allowed == PYTHON,
            **fields,
        )
        if claims.bits and (claims.min_bits or claims.max_bits):
            raise ValueError(Message("`bits` fixes the size: leave out `min-bits` and `max-bits`"))
        if claims.min_bits and not claims.takes(claims.min_bits):
            raise ValueError(Message("min-bits is above max-bits"))
    except ValueError as error:
        ours = isinstance(reason(error), Message)
        shape_error = reason(error) if ours else dependencies.quoting_error(error)
        raise CannotLoad(
            Message(
                "{where} states a shape that cannot be used: {cause}",
                where=where,
                cause=shape_error,
            )
        ) from None
    return claims, version


def _check_modular(fields: dict[str, Any]) -> None:
    """Check the words of a shape that concern a modulus, and raise ValueError for a conflict.

    If there is a modulus, also set `fields["bits"]` to the operand size that the modulus implies.
    """
    if "modulus" not in fields:
        if word := next((word for word in _MODULAR if word in fields), None):
            raise ValueError(Message("{word} needs a modulus=...", word=word))
        return
    modulus = modular.parse(fields["modulus"])
    bits = (modulus - 1).bit_length()
    if fields.setdefault("bits", bits) != bits or fields.keys() & {"min_bits", "max_bits"}:
        raise ValueError(
            Message(
                "the modulus fixes the size at {bits} bits: leave out the other sizes", bits=bits
            )
        )
    if "signed" in fields:
        raise ValueError(Message("operands below a modulus are never negative: leave out signed"))
    if "overflow" in fields and modulus.bit_count() > 1:
        raise ValueError(Message("overflow needs a modulus that is a power of two"))
    if "montgomery" in fields and modulus % 2 == 0:
        raise ValueError(Message("montgomery needs an odd modulus"))


def _value(key: str, value: str | None) -> object:
    """Parse the value of one word of a shape. `value` is None if the word has no `=`."""
    if key in ("any-order", "signed", "alias", "overflow"):
        if value is not None:
            raise ValueError(Message("{word} takes no value", word=key))
        return True
    if not value:
        raise ValueError(Message("{word} needs a value, as {word}=...", word=key))
    if key == "version":
        return value[:100]
    if key == "modulus":
        return value
    if key == "scratch":
        if not (match := re.fullmatch(r"(?:([0-9]{0,6})(n)(?:\+(?=.)|$))?([0-9]{0,9})", value)):
            raise ValueError(Message("scratch is a number of limbs, as scratch=2n+64"))
        return int(match[1] or 1) if match[2] else 0, int(match[3] or 0)
    if key == "limb-bits" and value not in ("32", "64"):
        raise ValueError(Message("limb-bits is 32 or 64"))
    return _size(value)


def _size(text: str) -> int:
    """Parse a positive number, written as 4096 or as 2^12. Raises ValueError."""
    if match := re.fullmatch(r"2\^([0-5]?[0-9])|([1-9][0-9]{0,17})", text):
        return 1 << int(match[1]) if match[1] else int(match[2])
    raise ValueError(
        Message("{text!r} is not a positive number, such as 4096 or 2^12", text=text[:40])
    )
