"""The web page's steps for SSA, in its acyclic, cyclic and negacyclic forms.

The steps are built from the run's snapshots of the container, which is SSA's array of elements. A
and B are the polynomials whose coefficients are the digits of the two operands.
"""

from collections.abc import Iterator, Sequence

from ssatest.messages import Message
from ssatest.messages.dependencies import template
from ssatest.output.document import (
    Style,
)
from ssatest.output.steps import totals
from ssatest.output.steps.figures import DemoStep, Equation, Equations, Figure, grid, marked, step
from ssatest.output.steps.ssa_reasons import Reasons, polynomial
from ssatest.output.steps.transform import round_steps
from ssatest.output.steps.transform_reasons import halving, reversal, way_back
from ssatest.results import events
from ssatest.results.events import integers
from ssatest.results.run import Run

Values = tuple[str, Sequence[object]]  # a column: its title, and a cell for each element
TO_VALUES, BACK = Message("transform"), Message("transform back")
LAST_CARRY = {
    "acyclic": template("The last carry becomes the highest digit."),
    "cyclic": template("The last carry is added to the units, as {base}^{size} counts as 1."),
    "negacyclic": template(
        "The last carry is subtracted from the units, as {base}^{size} counts as -1."
    ),
}


class Convolution:
    """Builds the steps of an SSA demo from the containers that the run has recorded."""

    def __init__(self, run: Run) -> None:
        [action], [parameters] = run.all(events.Action), run.all(events.ParametersShown)
        self.kind = action.convolution
        self.shown = run.all(events.ContainerShown)
        self.k, self.n = parameters.values["k"], parameters.values["element_bits"]
        self.size, self.modulus = 1 << self.k, 2**self.n + 1
        self.base = totals.values(run)["ContLba"]
        self.operands = [event.operand or "" for event in self.shown if event.stage == "load"]
        self.powers = [event.order for event in self.shown if event.order][-1]
        self.weights = [
            j * self.n // self.size * (self.kind == "negacyclic") for j in range(self.size)
        ]
        self.reasons = Reasons(self.k, self.n, self.base)

    def after(self, stage: str, operand: str | None = None) -> list[int]:
        """Return the container's elements at the end of a stage.

        `operand` is "a" or "b", or None for the stages that work on the product.
        """
        return integers(self._of(stage, operand)[-1].elements)

    def _of(self, stage: str, operand: str | None) -> list[events.ContainerShown]:
        """Return the containers that were recorded for this stage and operand, in order."""
        return [event for event in self.shown if (event.stage, event.operand) == (stage, operand)]

    def _step(
        self,
        texts: tuple[str, str],
        chapter: str,
        columns: Sequence[Values],
        new: int = 1,
        remarks: Sequence[str] = (),
        order: Sequence[int] = (),
        below: Sequence[Figure] = (),
    ) -> DemoStep:
        """Return a step with a table that has a row for each element.

        `texts` holds the title and the first paragraph. `remarks` holds any further paragraphs.
        `new` is the number of columns to highlight, counted from the right. `order` lists the
        elements' indices in the order of the rows. `below` holds figures to show after the table.
        """
        columns = [(Message("element"), range(self.size)), *columns]
        rows = [[str(cells[i]) for _, cells in columns] for i in order or range(self.size)]
        marks: dict[tuple[int, int], Style] = {
            (row, column): "faint" if rows[row][column] == "0" else mark
            for (row, column), mark in marked(
                range(self.size), range(len(columns) - new, len(columns))
            ).items()
        }
        table = grid([name for name, _ in columns], rows, (), marks)
        return step(texts[0], [texts[1], *remarks], [table, *below], self.reasons.names, chapter)

    def _rounds(self, stage: str, operand: str | None, start: list[int]) -> Iterator[DemoStep]:
        """Return a step for each round of a transform. The inverse transform has no `operand`."""
        shown = self._of(stage, operand)
        containers = [start, *(integers(event.elements) for event in shown)]
        rounds = [event.butterflies for event in shown]
        chapter = TO_VALUES if operand else BACK
        return round_steps(containers, rounds, self.modulus, chapter, inverse=operand is None)

    def _places(self, powers: Sequence[int]) -> Values:
        """Return the column that says which power of x each element belongs to."""
        return Message("power"), [f"x^{power}" for power in powers]

    def steps(self) -> Iterator[DemoStep]:
        """Yield the steps in order, from the idea behind SSA to the final carries."""
        start = {name: self.after("load", name) for name in self.operands}
        yield from self.reasons.opening(self.kind, start["a"], start.get("b"))
        yield self._step(
            (
                template("Load the digits into the container"),
                template(
                    "Now for the computation. Each number goes into a container, which is a row "
                    "of {size} elements. Element i gets the coefficient of x^i, and the elements "
                    "that are left over get 0."
                ),
            ),
            Message("load"),
            [(Message("power"), [f"x^{i}" for i in range(self.size)]), *start.items()],
            len(start),
        )
        if self.kind == "negacyclic":
            weighted = {name: self.after("weight", name) for name in self.operands}
            yield self._weighting(start, weighted)
            start = weighted
        yield from halving(self.reasons, start["a"], TO_VALUES)
        yield from self._rounds("forward", "a", start["a"])
        yield self._values_of_a(start["a"])
        if "b" in start:
            yield self._values_of_b(start["b"])
        yield self._dyadic()
        yield way_back(self.reasons, start["a"], BACK)
        yield reversal(self.reasons, BACK)
        yield from self._rounds("inverse", None, self.after("dyadic"))
        yield from self._to_digits()

    def _weighting(self, start: dict[str, list[int]], weighted: dict[str, list[int]]) -> DemoStep:
        """Return the step that multiplies each element by its weight (negacyclic form only)."""
        weights = (Message("weight"), [f"× 2^{e}" for e in self.weights])
        return self._step(
            (
                template("Weight"),
                template(
                    "Each element is multiplied by its own power of two, called its weight. Each "
                    "weight is the same multiple of the one before. If the series went on, "
                    "element {size} would get the weight 2^{n} ≡ -1. So whatever wraps around to "
                    "element 0 is subtracted, and not added. From here on, A and B have the "
                    "weighted coefficients."
                ),
            ),
            Message("load"),
            [*start.items(), weights, *weighted.items()],
            len(start),
        )

    def _points(self) -> Values:
        """Return the column that gives each element's evaluation point after a transform.

        The point is w^j. Here w is the root of unity, and j is the element's index with its bits
        reversed.
        """
        return Message("point"), [f"w^{int(f'{i:0{self.k}b}'[::-1], 2)}" for i in range(self.size)]

    def _values_of_a(self, coefficients: list[int]) -> DemoStep:
        """Return the step that lists A's value at each point, and checks one value directly."""
        values, w = self.after("forward", "a"), str(2**self.reasons.g)
        check = Equation(f"A({w})", polynomial(coefficients, w), str(values[self.size // 2]))
        return self._step(
            (
                template("The values of A"),
                template(
                    "The values are not in the order of their points. The table shows which point "
                    "each element belongs to. As a check, the line below it evaluates A directly "
                    "at w = 2^{g}. That gives the same value as in element {half}."
                ),
            ),
            TO_VALUES,
            [self._points(), (Message("value of A"), values)],
            below=[Equations([check], "≡")],
        )

    def _values_of_b(self, coefficients: list[int]) -> DemoStep:
        """Return the step that shows all the rounds of B's transform in a single table."""
        *rounds, values = (integers(event.elements) for event in self._of("forward", "b"))
        between = [(Message("round {round}", round=i), x) for i, x in enumerate(rounds, start=1)]
        return self._step(
            (
                template("The values of B"),
                template("The same butterflies turn the coefficients of B into its values."),
            ),
            TO_VALUES,
            [("b", coefficients), *between, (Message("value of B"), values)],
        )

    def _dyadic(self) -> DemoStep:
        """Return the step that multiplies the values of A and B, element by element."""
        x, y = (self.after("forward", self.operands[i]) for i in (0, -1))
        return self._step(
            (
                template("Multiply element by element"),
                template(
                    "At each point, the value of C is that of A times that of B, modulo "
                    "{modulus}. These {size} products are the only full multiplications in SSA. "
                    "This step is known as the pointwise or dyadic stage. Huge numbers need a "
                    "much larger modulus, so their elements are long numbers too. SSA then calls "
                    "itself to multiply two elements."
                ),
            ),
            Message("multiply"),
            [self._points(), ("A", x), ("B", y), ("C", self.after("dyadic"))],
        )

    def _to_digits(self) -> Iterator[DemoStep]:
        """Yield the steps that turn the output of the inverse transform into digits."""
        stage = "unweight" if self.kind == "negacyclic" else "divide"
        places, coefficients = self._places(self.powers), self.after(stage)
        shifts = [f"× 2^{2 * self.n - self.k - self.weights[power]}" for power in self.powers]
        columns: list[Values] = [
            places,
            (Message("before"), self.after("inverse")),
            (Message("shift"), shifts),
            (Message("coefficient"), coefficients),
        ]
        yield self._step(
            (
                template("Unweight, and divide by {size}"),
                template(
                    "Each element is still {size} = 2^{k} times too large, and still has its "
                    "weight. Both are powers of two, so a single shift divides by both."
                ),
            )
            if stage == "unweight"
            else (
                template("Divide by {size}"),
                template(
                    "Each round of the way back doubled the numbers, so they are {size} = 2^{k} "
                    "times too large. Since 2^{k} × 2^{inverse} = 2^{twice_n} ≡ 1, multiplying by "
                    "2^{inverse} divides them by {size}. What remains are the coefficients of C, "
                    "the same column sums as in step 2."
                ),
            ),
            Message("divide"),
            columns,
        )
        if self.kind == "negacyclic":
            signed = self.after("signs")
            columns = [places, (Message("before"), coefficients), (Message("coefficient"), signed)]
            remarks = [template("With these numbers that does not happen.")] * (
                signed == coefficients
            )
            yield self._step(
                (
                    template("Restore the signs"),
                    template(
                        "The subtraction can make a coefficient negative, and a negative number "
                        "shows up as a large remainder. The coefficient of x^j cannot exceed "
                        "(j + 1) × {base}^2. So if an element holds more than that, we subtract "
                        "{modulus} from it."
                    ),
                ),
                Message("divide"),
                columns,
                1,
                remarks,
            )
            coefficients = signed

        rising, digits = sorted(range(self.size), key=self.powers.__getitem__), self.after("carry")
        carries = totals.carries(
            [coefficients[i] for i in rising], [digits[i] for i in rising], self.base
        )
        columns = [
            places,
            (Message("coefficient"), coefficients),
            (Message("carry in"), [carries[power] for power in self.powers]),
            (Message("carry out"), [carries[power + 1] for power in self.powers]),
            (Message("digit"), digits),
        ]
        remarks = [LAST_CARRY[self.kind]] * bool(carries[-1])
        yield self._step(
            (
                template("Carry"),
                template(
                    "The product is C({base}), but a coefficient can be too large for one digit. "
                    "So we carry, as at school. Start at the lowest power. Add the carry and "
                    "divide by {base}: the remainder is the digit, and the quotient is the next "
                    "carry."
                ),
            ),
            Message("carry"),
            columns,
            1,
            remarks,
            rising,
        )
