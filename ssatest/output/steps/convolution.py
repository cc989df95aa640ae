"""The page's steps for SSA and the three convolutions, from the containers of a run."""

from collections.abc import Iterator, Sequence

from ssatest.output.lines import heads
from ssatest.output.locale import Locale
from ssatest.output.steps import totals
from ssatest.output.steps.figures import DemoStep, Mark, Table, marked
from ssatest.output.steps.transform import round_steps
from ssatest.results import events
from ssatest.results.events import integers
from ssatest.results.run import Run

Column = tuple[str, Sequence[object]]  # the key of its head, and a cell for each element


class Convolution:
    def __init__(self, run: Run, locale: Locale) -> None:
        [action], [parameters] = run.all(events.Action), run.all(events.ParametersShown)
        self.kind, self.locale = action.convolution, locale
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
        key: str,
        chapter: str,
        columns: Sequence[Column],
        new: int = 1,
        remarks: Sequence[str] = (),
        order: Sequence[int] = (),
    ) -> DemoStep:
        """Return a step with a row for each element. It has made the last `new` columns."""
        columns = [("step_order", range(self.size)), *columns]
        rows = [[str(cells[i]) for _, cells in columns] for i in order or range(self.size)]
        marks: dict[tuple[int, int], Mark] = {
            (row, column): "faint" if rows[row][column] == "0" else mark
            for (row, column), mark in marked(
                range(self.size), range(len(columns) - new, len(columns))
            ).items()
        }
        table = Table(heads(self.locale, *(name for name, _ in columns)), rows, (), marks)
        return DemoStep(key, [table], self.names, self.locale(chapter), remarks)

    def _rounds(self, stage: str, operand: str | None, start: list[int]) -> Iterator[DemoStep]:
        shown = self._of(stage, operand)
        containers = [start, *(integers(event.elements) for event in shown)]
        rounds = [event.butterflies for event in shown]
        chapter = self.locale(f"demo_chapter_{stage}", operand=operand or "")
        return round_steps(containers, rounds, self.modulus, chapter, inverse=operand is None)

    def _places(self, powers: Sequence[int]) -> Column:
        return "demo_place", [f"{self.base}^{power}" for power in powers]

    def steps(self) -> Iterator[DemoStep]:
        names = self.operands
        start = {name: self.after("load", name) for name in names}
        columns: list[Column] = [self._places(range(self.size)), *start.items()]
        remarks = [f"demo_load_{self.kind}"]
        yield self._step("demo_load", "demo_chapter_split", columns, len(names), remarks)
        if self.kind == "negacyclic":
            weights = ("demo_weight_column", [f"× 2^{e}" for e in self.weights])
            weighted = {name: self.after("weight", name) for name in names}
            columns = [*start.items(), weights, *weighted.items()]
            yield self._step("demo_weight", "step_weight", columns, len(names))
            start = weighted
        for name in names:
            yield from self._rounds("forward", name, start[name])

        x, y = self.after("forward", names[0]), self.after("forward", names[-1])
        columns = [(names[0], x), (names[-1], y), ("demo_product_column", self.after("dyadic"))]
        yield self._step("demo_dyadic", "demo_chapter_multiply", columns)
        yield from self._rounds("inverse", None, self.after("dyadic"))
        yield from self._to_digits()

    def _to_digits(self) -> Iterator[DemoStep]:
        stage = "unweight" if self.kind == "negacyclic" else "divide"
        places, coefficients = self._places(self.powers), self.after(stage)
        shifts = [f"× 2^{2 * self.n - self.k - self.weights[power]}" for power in self.powers]
        columns: list[Column] = [
            places,
            ("demo_before", self.after("inverse")),
            ("demo_shift_column", shifts),
            ("demo_coefficient", coefficients),
        ]
        yield self._step(f"demo_{stage}", "demo_chapter_divide", columns)
        if self.kind == "negacyclic":
            signed = self.after("signs")
            columns = [places, ("demo_before", coefficients), ("demo_coefficient", signed)]
            remarks = ["demo_signs_none"] * (signed == coefficients)
            yield self._step("demo_signs", "demo_chapter_divide", columns, 1, remarks)
            coefficients = signed

        rising, digits = sorted(range(self.size), key=self.powers.__getitem__), self.after("carry")
        carries = totals.carries(
            [coefficients[i] for i in rising], [digits[i] for i in rising], self.base
        )
        columns = [
            places,
            ("demo_coefficient", coefficients),
            ("demo_carry_in", [carries[power] for power in self.powers]),
            ("demo_carry_out", [carries[power + 1] for power in self.powers]),
            ("demo_digit", digits),
        ]
        remarks = [f"demo_overflow_{self.kind}"] * bool(carries[-1])
        yield self._step("demo_carry", "demo_chapter_carry", columns, 1, remarks, rising)
