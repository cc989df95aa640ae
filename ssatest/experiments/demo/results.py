"""The operands and the result of a demo, under the names that SSAtest.exe logs."""

from collections.abc import Iterator

from ssatest.results import events
from ssatest.results.events import Event


def value(name: str, number: int) -> events.Value:
    """Return the event that reports a named number, in hexadecimal."""
    return events.Value(name, f"{number:x}")


def inputs(a: int, b: int | None) -> Iterator[Event]:
    """Yield an event for each operand. `b` is None for a square."""
    yield value("input", a)
    if b is not None:
        yield value("input2", b)


def checked(method: str, a: int, b: int | None, result: int, *others: int) -> Iterator[Event]:
    """Yield the demo's result, Python's result, and whether they agree.

    `others` holds the results of runs that were counted but not shown. They must agree too.
    """
    kind, expected = ("Square", a * a) if b is None else ("Product", a * b)
    yield value(f"{kind}{method}", result)
    yield value(f"{kind}Python", expected)
    yield events.Agreement(f"{kind}{method}", {result, *others} == {expected}, against="python")
