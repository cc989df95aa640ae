"""The operands and the result of a demo, under the names that SSAtest.exe logs."""

from collections.abc import Iterator

from ssatest.results import events
from ssatest.results.events import Event


def value(name: str, number: int) -> events.Value:
    return events.Value(name, f"{number:x}")


def inputs(a: int, b: int | None) -> Iterator[Event]:
    yield value("input", a)
    if b is not None:
        yield value("input2", b)


def checked(method: str, a: int, b: int | None, result: int, *others: int) -> Iterator[Event]:
    """Yield the result beside Python's. `others` are those of the runs that were only counted."""
    kind, expected = ("Square", a * a) if b is None else ("Product", a * b)
    yield value(f"{kind}{method}", result)
    yield value(f"{kind}Python", expected)
    yield events.Agreement(f"{kind}{method}", {result, *others} == {expected}, against="python")
