"""Actions 6 and 7 of SSAtest.exe, and the cyclic convolution between them."""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from ssatest.reference import classic, ssa
from ssatest.reference.ssa import Layout, Stage, Step
from ssatest.results import events
from ssatest.results.events import Event

Convolution = Literal["acyclic", "cyclic", "negacyclic"]

LARGEST_K = 12
LARGEST_CONTAINER_BITS = 2**20


@dataclass(frozen=True)
class Demo:
    convolution: Convolution
    k: int = 5
    element_bits: int = 64
    base: int | None = None  # None loads as many bits as fit
    steps: bool = False

    @cached_property
    def layout(self) -> Layout:
        """Raises ValueError, with the reason, for parameters that do not go together."""
        if not 1 <= self.k <= LARGEST_K:
            raise ValueError(f"k can be 1 to {LARGEST_K} in a demo")
        if self.element_bits << self.k > LARGEST_CONTAINER_BITS:
            raise ValueError(
                f"with k = {self.k} a demo's elements can have at most "
                f"{LARGEST_CONTAINER_BITS >> self.k} bits"
            )
        if self.convolution == "negacyclic" and self.element_bits % (1 << self.k):
            raise ValueError(
                f"with k = {self.k} the weights need an element size that is a multiple of "
                f"{1 << self.k}"
            )
        if self.base is None:
            return Layout.binary(self.k, self.element_bits)
        return Layout(self.k, self.element_bits, self.base)

    @property
    def filled(self) -> int:
        """The elements that an operand may fill."""
        return self.layout.elements // (2 if self.convolution == "acyclic" else 1)

    @property
    def limit(self) -> int:
        limit: int = self.layout.base**self.filled
        return limit

    def random_input(self, seed: int) -> int:
        """Return a number that fills the container; in binary, to its top bit."""
        return random.Random(seed).randrange(self.limit // (self.base or 2), self.limit)

    def check_fits(self, number: int) -> None:
        if number >= self.limit:
            room = f"{self.limit.bit_length() - 1} bits"
            if self.base:
                room = f"{self.filled} digits in base {self.base} ({room})"
            raise ValueError(
                f"the input has {number.bit_length()} bits, and only {room} fit: raise --k or "
                "--element-bits"
            )

    def events(self, a: int, b: int | None = None) -> Iterator[Event]:
        """Yield what the original logs, in its order; the steps come before the result of SSA."""
        layout, kind = self.layout, "Square" if b is None else "Product"
        steps: list[Event] = []

        def watch(step: Step, container: tuple[int, ...]) -> None:
            reordered = step.stage is Stage.INVERSE and step.round == self.k
            order = [-i % layout.elements if reordered else i for i in range(layout.elements)]
            elements = tuple(f"{x:x}" for x in container)
            numbered = reordered or (step.stage is Stage.LOAD and step.operand == "a")
            steps.append(
                events.ContainerShown(
                    step.stage.value,
                    step.operand,
                    step.round,
                    elements,
                    tuple(order) if numbered else (),
                )
            )

        outcome = getattr(ssa, self.convolution)(a, b, layout, watch=watch)
        product = classic.square(a) if b is None else classic.multiply(a, b)

        yield events.Action(self.convolution)
        yield events.Parameters(self._parameters(a))
        yield _value("modulus", layout.ring.modulus)
        if outcome.modulus:
            yield _value("modulusN", outcome.modulus)
        yield _value("ContLba", layout.base)
        yield _value("input", a)
        if b is not None:
            yield _value("input2", b)
        yield _value(f"{kind}Classic", product)
        yield from steps if self.steps else ()
        yield _value(f"{kind}SSA", outcome.running_sum)
        if outcome.modulus:
            product %= outcome.modulus
            yield _value(f"{kind}SSA_mod_modulusN", outcome.value)
            yield _value(f"{kind}Classic_mod_modulusN", product)
        yield events.Agreement(f"{kind}SSA", outcome.value == product)

    def _parameters(self, a: int) -> dict[str, int]:
        layout = self.layout
        content = {"base": self.base} if self.base else {"content": layout.base.bit_length() - 1}
        shape = {"k": self.k, "elements": layout.elements, "element_bits": self.element_bits}
        return {"input_bits": a.bit_length(), **shape, "root": layout.g, **content}


def _value(name: str, number: int) -> events.Value:
    return events.Value(name, f"{number:x}")
