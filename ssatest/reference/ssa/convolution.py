"""The three convolutions, in a container of D = 2^k elements.

A product may have more than D coefficients. The convolutions differ in what happens to the extra
coefficients:

    acyclic      there are none: enough elements stay empty    a * b
    cyclic       they wrap around and are added                a * b mod base^D - 1
    negacyclic   they wrap around and are subtracted           a * b mod base^D + 1

`base` is the base in which the operands are cut into digits, one digit for each element. With
b = None, each convolution squares a, in one container and with one forward transform.
"""

from dataclasses import dataclass

from ssatest.reference.ssa import digits, stages
from ssatest.reference.ssa.layout import Layout
from ssatest.reference.ssa.stages import Dyadic, classic_dyadic
from ssatest.reference.ssa.transform import cooley_tukey, gentleman_sande, reorder
from ssatest.reference.ssa.watching import Operand, Stage, Step, Watch, unwatched


@dataclass(frozen=True)
class Outcome:
    """The result of a convolution."""

    layout: Layout
    container: tuple[int, ...]  # the coefficients before carrying, in the order 0, D-1, ..., 1
    overflow: int  # the carry out of the highest element
    total: int  # the sum of coefficient j times base^j
    modulus: int | None  # Kortekaas's modulusN; None for the acyclic convolution
    value: int  # the total, reduced by the modulus if there is one

    @property
    def running_sum(self) -> int:
        """The value that the original program logs as SquareSSA: `total + modulus * base^D`.

        That program, SSAtest.exe, adds up the D elements by Horner's rule. To keep the sum
        positive, it starts from the modulus rather than from 0. Each of the D steps multiplies the
        sum by the base, so the starting value becomes modulus * base^D.
        """
        return digits.shift(self.modulus or 0, self.layout.base, self.layout.elements) + self.total


def acyclic(
    a: int, b: int | None, layout: Layout, dyadic: Dyadic = classic_dyadic, watch: Watch = unwatched
) -> Outcome:
    """Compute a * b by an acyclic convolution.

    The product's coefficients must fit in the D elements. So operands of equal length may each
    fill at most half of the elements.

    >>> outcome = acyclic(1234, 5678, Layout(k=3, element_bits=16, base=10))
    >>> outcome.container, outcome.value
    ((32, 0, 5, 16, 34, 60, 61, 52), 7006652)
    """
    filled = digits.length(a, layout.base) + digits.length(a if b is None else b, layout.base)
    if filled - 1 > layout.elements:
        raise ValueError(f"the product takes {filled - 1} elements and there are {layout.elements}")
    x = stages.divide(_convolve(a, b, layout, dyadic, watch, weighted=False), layout)
    watch(Step(Stage.DIVIDE), tuple(x))
    return _compose(x, layout, watch, wrap=None)


def cyclic(
    a: int, b: int | None, layout: Layout, dyadic: Dyadic = classic_dyadic, watch: Watch = unwatched
) -> Outcome:
    """Compute a * b mod base^D - 1 by a cyclic convolution, for a and b below base^D.

    >>> outcome = cyclic(11234, 45678, Layout(k=3, element_bits=16, base=10))
    >>> outcome.container, outcome.value
    ((36, 9, 19, 35, 58, 60, 61, 52), 13146657)
    """
    x = stages.divide(_convolve(a, b, layout, dyadic, watch, weighted=False), layout)
    watch(Step(Stage.DIVIDE), tuple(x))
    return _compose(x, layout, watch, wrap=+1)


def negacyclic(
    a: int, b: int | None, layout: Layout, dyadic: Dyadic = classic_dyadic, watch: Watch = unwatched
) -> Outcome:
    """Compute a * b mod base^D + 1 by a negacyclic convolution, for a and b below base^D.

    >>> outcome = negacyclic(11234, 45678, Layout(k=3, element_bits=16, base=10))
    >>> outcome.container, outcome.value
    ((28, 9, 19, 35, 58, 60, 61, 52), 13146647)
    """
    if layout.element_bits % layout.elements:
        raise ValueError(f"the weights need an element size that {layout.elements} divides")
    x = stages.unweight(_convolve(a, b, layout, dyadic, watch, weighted=True), layout)
    watch(Step(Stage.UNWEIGHT), tuple(x))
    x = stages.restore_signs(x, layout)
    watch(Step(Stage.SIGNS), tuple(x))
    return _compose(x, layout, watch, wrap=-1)


def _convolve(
    a: int, b: int | None, layout: Layout, dyadic: Dyadic, watch: Watch, *, weighted: bool
) -> list[int]:
    """Return inverse(forward(a) * forward(b)): the convolution theorem."""
    x = _forward(a, "a", layout, watch, weighted=weighted)
    y = x if b is None else _forward(b, "b", layout, watch, weighted=weighted)
    z = stages.dyadic_stage(x, y, layout, dyadic)
    watch(Step(Stage.DYADIC), tuple(z))
    cooley_tukey(z, layout.ring, lambda number: watch(Step(Stage.INVERSE, None, number), tuple(z)))
    return z


def _forward(a: int, name: Operand, layout: Layout, watch: Watch, *, weighted: bool) -> list[int]:
    """Return the transformed container of one operand."""
    x = stages.load(a, layout)
    watch(Step(Stage.LOAD, name), tuple(x))
    if weighted:
        x = stages.weight(x, layout)
        watch(Step(Stage.WEIGHT, name), tuple(x))
    gentleman_sande(
        x, layout.ring, lambda number: watch(Step(Stage.FORWARD, name, number), tuple(x))
    )
    return x


def _compose(x: list[int], layout: Layout, watch: Watch, wrap: int | None) -> Outcome:
    """Carry the coefficients and join them into a number.

    The number is reduced modulo base^D - 1 if `wrap` is 1, and modulo base^D + 1 if `wrap` is -1.
    If `wrap` is None, the number is not reduced.
    """
    carried, overflow = stages.carry(x, layout)
    watch(Step(Stage.CARRY), tuple(carried))
    low = digits.join(reorder(carried), layout.base)
    total = low + digits.shift(overflow, layout.base, layout.elements)
    if wrap is None:
        return Outcome(layout, tuple(x), overflow, total, modulus=None, value=total)
    modulus = layout.capacity - wrap
    wrapped = low + overflow if wrap > 0 else low - overflow
    return Outcome(layout, tuple(x), overflow, total, modulus, value=wrapped % modulus)
