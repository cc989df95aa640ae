"""The page's steps for SSA and the three convolutions, from the containers of a run."""

from collections.abc import Iterator, Sequence

from ssatest.messages import Message
from ssatest.messages.dependencies import template
from ssatest.output.document import (
    Style,
)
from ssatest.output.steps import totals
from ssatest.output.steps.figures import DemoStep, grid, marked, step
from ssatest.output.steps.transform import round_steps
from ssatest.results import events
from ssatest.results.events import integers
from ssatest.results.run import Run

Values = tuple[str, Sequence[object]]  # a column: its title, and a cell for each element
LOADING = {
    "acyclic": template("The empty elements leave room for the whole product."),
    "cyclic": template(
        "A column past the last element wraps around and is added at the start. So the "
        "result is modulo {base}^{size} - 1."
    ),
    "negacyclic": template(
        "A column past the last element wraps around and is subtracted at the start. "
        "So the result is modulo {base}^{size} + 1."
    ),
}
LAST_CARRY = {
    "acyclic": template("The last carry becomes the highest digit."),
    "cyclic": template("The last carry is added to the units, as {base}^{size} counts as 1."),
    "negacyclic": template(
        "The last carry is subtracted from the units, as {base}^{size} counts as -1."
    ),
}


class Convolution:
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
        figures = {"base": self.base, "size": self.size, "n": self.n, "modulus": self.modulus}
        self.names = {name: str(figure) for name, figure in figures.items()}

    def after(self, stage: str, operand: str | None = None) -> list[int]:
        return integers(self._of(stage, operand)[-1].elements)

    def _of(self, stage: str, operand: str | None) -> list[events.ContainerShown]:
        return [event for event in self.shown if (event.stage, event.operand) == (stage, operand)]

    def _step(
        self,
        texts: tuple[str, str],
        chapter: str,
        columns: Sequence[Values],
        new: int = 1,
        remarks: Sequence[str] = (),
        order: Sequence[int] = (),
    ) -> DemoStep:
        """Return a step with a row for each element. It has made the last `new` columns."""
        columns = [(Message("element"), range(self.size)), *columns]
        rows = [[str(cells[i]) for _, cells in columns] for i in order or range(self.size)]
        marks: dict[tuple[int, int], Style] = {
            (row, column): "faint" if rows[row][column] == "0" else mark
            for (row, column), mark in marked(
                range(self.size), range(len(columns) - new, len(columns))
            ).items()
        }
        table = grid([name for name, _ in columns], rows, (), marks)
        return step(texts[0], [texts[1], *remarks], [table], self.names, chapter)

    def _rounds(self, stage: str, operand: str | None, start: list[int]) -> Iterator[DemoStep]:
        shown = self._of(stage, operand)
        containers = [start, *(integers(event.elements) for event in shown)]
        rounds = [event.butterflies for event in shown]
        chapter = (
            Message("transform {operand}", operand=operand)
            if operand
            else Message("transform back")
        )
        return round_steps(containers, rounds, self.modulus, chapter, inverse=operand is None)

    def _places(self, powers: Sequence[int]) -> Values:
        return Message("stands for"), [f"{self.base}^{power}" for power in powers]

    def steps(self) -> Iterator[DemoStep]:
        names = self.operands
        start = {name: self.after("load", name) for name in names}
        columns: list[Values] = [self._places(range(self.size)), *start.items()]
        remarks = [LOADING[self.kind]]
        yield self._step(
            (
                template("Load the digits into the container"),
                template(
                    "Each of the {size} elements gets one digit in base {base}, the lowest first, "
                    "and works modulo 2^{n} + 1 = {modulus}. We are after the column sums of the "
                    "school method, the convolution. After a transform, that takes only one "
                    "product for each element."
                ),
            ),
            Message("split"),
            columns,
            len(names),
            remarks,
        )
        if self.kind == "negacyclic":
            weights = (Message("weight"), [f"× 2^{e}" for e in self.weights])
            weighted = {name: self.after("weight", name) for name in names}
            columns = [*start.items(), weights, *weighted.items()]
            yield self._step(
                (
                    template("Weight"),
                    template(
                        "Each element is multiplied by a power of two of its own, modulo "
                        "{modulus}. What wraps around then gains a factor 2^{n} ≡ -1: it is "
                        "subtracted, and not added."
                    ),
                ),
                Message("weighting"),
                columns,
                len(names),
            )
            start = weighted
        for name in names:
            yield from self._rounds("forward", name, start[name])

        x, y = self.after("forward", names[0]), self.after("forward", names[-1])
        columns = [(names[0], x), (names[-1], y), (Message("product"), self.after("dyadic"))]
        yield self._step(
            (
                template("Multiply element by element"),
                template(
                    "This is the dyadic stage. The value of a product is the product of the "
                    "values, so {size} products modulo {modulus} are enough. They are the only "
                    "true multiplications; for large elements, SSA calls itself to make them."
                ),
            ),
            Message("multiply"),
            columns,
        )
        yield from self._rounds("inverse", None, self.after("dyadic"))
        yield from self._to_digits()

    def _to_digits(self) -> Iterator[DemoStep]:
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
                    "One shift modulo {modulus} removes the weight, and also the factor {size} "
                    "that comes of transforming there and back. Note that an element's number is "
                    "no longer its power of {base}."
                ),
            )
            if stage == "unweight"
            else (
                template("Divide by {size}"),
                template(
                    "Transforming there and back has made everything {size} times as large. Modulo "
                    "{modulus}, dividing is a shift too. That leaves the column sums. Note that an "
                    "element's number is no longer its power of {base}."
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
                        "The subtraction can make a coefficient negative. That of {base}^j is at "
                        "most (j + 1) × {base}^2. If an element holds more, it is really "
                        "negative, and {modulus} is taken off."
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
                    "Start at the lowest power. Add the carry and divide by {base}: the remainder "
                    "is the digit, and the quotient goes on to the next power."
                ),
            ),
            Message("carry"),
            columns,
            1,
            remarks,
            rising,
        )
