"""Demos of SSA's acyclic, cyclic and negacyclic convolutions.

SSAtest.exe has the acyclic and negacyclic demos as its actions 6 and 7.
"""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from ssatest.experiments.demo import results, transform
from ssatest.experiments.demo.results import value
from ssatest.messages import Message
from ssatest.reference import classic, ssa
from ssatest.reference.ssa import Layout, Outcome, Stage, Step, digits
from ssatest.reference.ssa.transform import reorder
from ssatest.results import events
from ssatest.results.events import Event, hexes

Convolution = Literal["acyclic", "cyclic", "negacyclic"]

LARGEST_K = 12
LARGEST_CONTAINER_BITS = 2**20


@dataclass(frozen=True)
class ConvolutionDemo:
    convolution: Convolution
    k: int = 5
    element_bits: int = 64
    base: int | None = None  # with None, each element holds as many bits as fit
    steps: bool = False
    is_lesson: bool = False  # see events.Action

    @cached_property
    def layout(self) -> Layout:
        """The container's shape. Raises ValueError for parameters that do not go together."""
        if not 1 <= self.k <= LARGEST_K:
            raise ValueError(Message("k can be 1 to {most} in a demo", most=LARGEST_K))
        if self.element_bits << self.k > LARGEST_CONTAINER_BITS:
            raise ValueError(
                Message(
                    "with k = {k} a demo's elements can have at most {bits} bits",
                    k=self.k,
                    bits=LARGEST_CONTAINER_BITS >> self.k,
                )
            )
        if self.convolution == "negacyclic" and self.element_bits % (1 << self.k):
            raise ValueError(
                Message(
                    "with k = {k} the weights need an element size that is a multiple of {bits}",
                    k=self.k,
                    bits=1 << self.k,
                )
            )
        if self.base is None:
            return Layout.binary(self.k, self.element_bits)
        return Layout(self.k, self.element_bits, self.base)

    @property
    def filled(self) -> int:
        """The number of elements that each operand may fill, if both have the same length."""
        return self.layout.elements // (2 if self.convolution == "acyclic" else 1)

    @property
    def limit(self) -> int:
        """The smallest number that needs more elements than an operand may fill (`self.filled`)."""
        limit: int = self.layout.base**self.filled
        return limit

    def random_input(self, seed: int) -> int:
        """Return a random operand that takes up exactly `self.filled` elements.

        If no base was given, the top bit of the last element is set.
        """
        return random.Random(seed).randrange(self.limit // (self.base or 2), self.limit)

    def check_fits(self, number: int, other: int | None = None) -> None:
        """Raise ValueError unless the operands and their product fit in the container."""
        layout, largest = self.layout, max(number, other or 0)
        filled = self.filled if other is None else layout.elements
        if largest >= (limit := layout.base**filled):
            room = Message("{count} bits", count=limit.bit_length() - 1)
            if self.base:
                room = Message(
                    "{count} digits in base {base} ({bits})",
                    count=filled,
                    base=self.base,
                    bits=room,
                )
            raise ValueError(
                Message(
                    "the input has {bits} bits, and only {room} fit: raise --k or --element-bits",
                    bits=largest.bit_length(),
                    room=room,
                )
            )
        if self.convolution == "acyclic" and other is not None:
            needed = digits.length(number, layout.base) + digits.length(other, layout.base) - 1
            if needed > layout.elements:
                raise ValueError(
                    Message(
                        "the product takes {needed} elements, and the container has {count}: "
                        "raise --k",
                        needed=needed,
                        count=layout.elements,
                    )
                )

    def check_drawable(self) -> None:
        """Raise ValueError for a container whose butterflies would not fit on a page."""
        if self.k > transform.LARGEST_K or self.element_bits > transform.LARGEST_ELEMENT_BITS:
            raise ValueError(
                Message(
                    "a page can draw {most} elements of {most_bits} bits, and this container "
                    "has {count} of {bits}: take shorter numbers or a smaller container, or "
                    "leave --output out",
                    most=2**transform.LARGEST_K,
                    most_bits=transform.LARGEST_ELEMENT_BITS,
                    count=2**self.k,
                    bits=self.element_bits,
                )
            )

    def events(self, a: int, b: int | None = None) -> Iterator[Event]:
        """Yield the values that SSAtest.exe logs. With `steps`, also yield SSA's steps."""
        layout, kind = self.layout, "Square" if b is None else "Product"
        steps: list[Event] = []

        def watch(step: Step, container: tuple[int, ...]) -> None:
            if self.steps:
                steps.append(self._shown(step, container))

        outcome = getattr(ssa, self.convolution)(a, b, layout, watch=watch)
        product = classic.square(a) if b is None else classic.multiply(a, b)
        expected = a * (a if b is None else b)

        yield events.Action(self.convolution, self.is_lesson)
        yield from results.inputs(a, b) if self.is_lesson else ()
        yield events.ParametersShown(self._parameters(a))
        yield value("modulus", layout.ring.modulus)
        if outcome.modulus:
            yield value("modulusN", outcome.modulus)
        yield value("ContLba", layout.base)
        yield from () if self.is_lesson else results.inputs(a, b)
        yield value(f"{kind}Classic", product)
        yield from (*steps, _sum(outcome)) if self.steps else ()
        yield value(f"{kind}SSA", outcome.running_sum)
        if outcome.modulus:
            product, expected = product % outcome.modulus, expected % outcome.modulus
            yield value(f"{kind}SSA_mod_modulusN", outcome.value)
            yield value(f"{kind}Classic_mod_modulusN", product)
        yield events.Agreement(f"{kind}SSA", outcome.value == product == expected)

    def _shown(self, step: Step, container: tuple[int, ...]) -> Event:
        """Return the event that shows the container's elements after one step of SSA."""
        size, ring = self.layout.elements, self.layout.ring
        order: list[int] = []
        butterflies: tuple[events.Butterfly, ...] = ()
        if step == Step(Stage.LOAD, "a"):
            order = list(range(size))
        elif step == Step(Stage.INVERSE, None, self.k):
            order = reorder(list(range(size)))
        if step.round:
            distance = size >> step.round if step.stage is Stage.FORWARD else 1 << step.round - 1
            butterflies = transform.round_of(size, distance, ring)
        return events.ContainerShown(
            step.stage.value, step.operand, step.round, hexes(container), tuple(order), butterflies
        )

    def _parameters(self, a: int) -> dict[str, int]:
        """Return the sizes and parameters that the demo reports for operand `a`, by name."""
        layout = self.layout
        content = {"base": self.base} if self.base else {"content": layout.base.bit_length() - 1}
        sizes = {"k": self.k, "elements": layout.elements, "element_bits": self.element_bits}
        return {"input_bits": a.bit_length(), **sizes, "root": layout.g, **content}


def _sum(outcome: Outcome) -> events.Sum:
    """Return the event that shows how the final elements add up to the result."""
    return events.Sum(
        f"{outcome.layout.base:x}",
        hexes(reorder(list(outcome.container))),
        f"{outcome.total:x}",
        tuple(reorder(list(range(outcome.layout.elements)))),
        (f"{outcome.modulus:x}", f"{outcome.value:x}") if outcome.modulus else None,
    )
