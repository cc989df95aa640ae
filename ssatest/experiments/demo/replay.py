"""Checking the values in a demo's log, by recomputing them from the logged input."""

from collections.abc import Iterator
from itertools import zip_longest

from ssatest.experiments.demo.convolution import ConvolutionDemo
from ssatest.messages import Message
from ssatest.results import events
from ssatest.results.claims import Claim, LoggedAction
from ssatest.results.events import Agreement, Event


def replay(action: LoggedAction) -> Iterator[Event]:
    """Recompute each logged value, and yield an Agreement that says whether the log is right.

    A value that cannot be recomputed counts as wrong.
    """
    yield events.Action(action.convolution)
    given = {claim.name: claim.value for claim in reversed(action.claims)}
    k, element_bits, a, b = (given.get(name) for name in ("k", "element_bits", "input", "input2"))
    try:
        if k is None or element_bits is None or a is None:
            raise ValueError(Message("k, the element size or the input cannot be read"))
        demo = ConvolutionDemo(action.convolution, k, element_bits, given.get("base"), steps=True)
        demo.check_fits(a, b)
        recomputed = list(demo.events(a, b))
    except ValueError:
        premises = ("k", "element_bits", "base", "input", "input2")
        yield from (Agreement(c.name, False, c.line) for c in action.claims if c.name in premises)
        return

    truth: dict[str, int] = {}
    for event in recomputed:
        if isinstance(event, events.ParametersShown):
            truth |= event.values
        elif isinstance(event, events.Value):
            truth[event.name] = int(event.hex, 16)
        elif isinstance(event, events.Sum):
            truth |= _rows_of(event)
    for claim in action.claims:
        yield _compared(claim, truth.get(claim.name))
    if action.elements:
        yield _containers(action.elements, recomputed)


def _compared(claim: Claim, right: int | None) -> Agreement:
    """Return an Agreement that says whether a logged value equals its recomputed value.

    `claim` holds the logged value. `right` is the recomputed value, or None if there is none.
    """
    if right is not None and claim.value == right:
        return Agreement(claim.name, True, claim.line)
    logged, recomputed = (None if x is None else f"{x:x}" for x in (claim.value, right))
    return Agreement(claim.name, False, claim.line, logged=logged, recomputed=recomputed)


def _rows_of(event: events.Sum) -> dict[str, int]:
    """Return the numbers in the final sum, keyed by the names that the log parser gives them."""
    base, total = int(event.base, 16), int(event.total, 16)
    rows = {"sum": total, "som": total}
    if event.reduced:
        rows["mod"] = int(event.reduced[1], 16)
    place, written = 1, str(base)
    for power, coefficient in enumerate(events.integers(event.coefficients)):
        name = f"element {event.elements[power]}"
        rows |= {name: coefficient, f"{name} × {written}^{power}": coefficient * place}
        place *= base
    return rows


def _containers(logged: list[Claim], recomputed: list[Event]) -> Agreement:
    """Compare the logged elements with the recomputed ones, and report the first difference."""
    shown = (event for event in recomputed if isinstance(event, events.ContainerShown))
    truth = (int(element, 16) for event in shown for element in event.elements)
    for claim, value in zip_longest(logged, truth):
        if claim is None or claim.value != value:
            return _compared(claim or Claim("container", None, logged[-1].line), value)
    return Agreement("container", True, logged[0].line)
