"""The display names of routines, methods and series. A plug-in's name is shown unchanged."""

import re

from ssatest.messages import Message, joined
from ssatest.results.cells import Series
from ssatest.results.events import Claims, Header
from ssatest.results.findings.tables import SeriesFindings

# These words are always English in the results file and on the command line. They are translated
# only for display.
_WORDS = {
    str(word): word
    for word in (
        Message("classic"),
        Message("native"),
        Message("all"),
        Message("dyadic"),
        Message("thresholds"),
        Message("square"),
        Message("multiply"),
        Message("minimum"),
        Message("maximum"),
        Message("random"),
        Message("memory"),
    )
}
LONGEST_MODULUS = 40  # characters
_TITLES = {
    "classic": Message("Classic"),
    "classic-rows": Message("scalar"),
    "classic-lanes": Message("vector"),
    "acyclic": Message("acyclic"),
    "negacyclic": Message("negacyclic"),
    "untuned": Message("built-in"),
    "tuned": Message("new"),
    "profile": Message("profile"),
    "karatsuba": "Karatsuba",
    "auto": "Auto",
    **{name: name.upper() for name in ("ssa", "ntt", "fft")},
}


def word(name: str) -> str:
    """Return an option's value, such as `random`, as a message that can be translated."""
    return _WORDS.get(name, name)


def method(name: str) -> str:
    """Return the title of one of our algorithms, or of a candidate in a tuning.

    >>> method("toom3"), method("ssa")
    ('Toom-3', 'SSA')
    """
    return _TITLES.get(name) or re.sub(r"^toom(?=\d+$)", "Toom-", name)


def title(header: Header, name: str) -> str:
    """Return a routine's name for a heading or a sentence."""
    info = next((info for info in header.routines if info.name == name), None)
    if info is None or info.is_plugin:
        return name
    algorithm, at, kernel_set = name.partition("@")  # `verify` tests each kernel set
    if info.is_ours and at:
        base, dash, variant = algorithm.partition("-")
        return joined("", (word(base), dash, variant, at, kernel_set))
    return method(name) if info.is_ours and method(name) != name else info.title


def operation(name: str) -> str:
    """Return an operation's title: "Squaring" or "Multiplying"."""
    return Message("Squaring") if name == "square" else Message("Multiplying")


def series(of: Series) -> str:
    """Return the title of a series (an operation on one kind of input).

    An example is "Squaring random numbers".
    """
    return activity(of.operation, [of.input])


def with_modulus(what: str, claims: Claims) -> str:
    """Append the routine's modulus, if it has one, to a title such as "Squaring random numbers"."""
    if (modulus := claims.modulus) is None:
        return what
    modulus = modulus if len(modulus) <= LONGEST_MODULUS else f"{modulus[:12]}...{modulus[-8:]}"
    text = Message("{what} mod {modulus}", what=what, modulus=modulus)
    if claims.montgomery:
        return Message("{what}, in Montgomery form (2^{n})", what=text, n=claims.montgomery)
    return Message("{what}, with an overflow flag", what=text) if claims.overflow else text


def table(found: SeriesFindings) -> str:
    """Return the title of a series' table, including any modulus."""
    return with_modulus(series(found.series), found.claims)


def activity(operation: str, inputs: list[str]) -> str:
    """Return a title for an operation on these inputs, such as "Squaring random numbers"."""
    kinds = {
        "random": Message("random numbers"),
        "minimum": Message("minimum input (a one, then zeros)"),
        "maximum": Message("maximum input (all ones)"),
    }
    numbers = kinds.get(inputs[0], inputs[0])
    if len(inputs) > 1:
        numbers = Message("{count} kinds of input", count=len(inputs))
    if operation == "square":
        return Message("Squaring {numbers}", numbers=numbers)
    return Message("Multiplying {numbers}", numbers=numbers)


def machine(header: Header) -> str:
    """Return the processor and the kernels' instruction set, such as "AMD EPYC (avx2)"."""
    brand = header.machine.brand or Message("an unknown processor")
    return joined(" ", (brand, f"({header.kernels})"))
