"""Comparing a run with published results: growth, kinds of input, crossovers and memory."""

from collections.abc import Iterator

from ssatest.messages import Message, figures, joined
from ssatest.output import naming
from ssatest.output.document import Block, Column, Field, Heading, Paragraph, Table
from ssatest.results import digits
from ssatest.results.events import RoutineInfo
from ssatest.results.findings import TimingFindings
from ssatest.results.findings.papers import LEAST_FITTED_BITS

# Kortekaas's figures for the time on minimum and on maximum input, relative to random input.
PUBLISHED_INPUTS = {
    "classic": ("-25%", "+40%"),
    "karatsuba": ("-15%", "+4%"),
    "toom3": ("-15%", "-3..+4%"),
    "ssa": ("-30%", "0%"),
}
KORTEKAAS_CLASSIC, KORTEKAAS_SSA, GMP_KARATSUBA, ZURAS_NO_FFT = 4_000, 11_000, 830, 37_000_000
ZURAS_MULTIPLY = (1.4, 1.7)
USE_SSA = ("ssa", "gmp", "node")  # these routines use SSA for their largest operands
ALGORITHM = Column(Message("algorithm"), left=True)


def growth_in_theory(info: RoutineInfo) -> str:
    """Return a routine's theoretical growth as text: an exponent, a formula, or "-" if unknown."""
    if info.exponent == 1:
        return "n log n log log n" if info.name in USE_SSA else "n log n"
    return figures.decimal(info.exponent, 3) if info.exponent else "-"


def _exponents(found: TimingFindings) -> Iterator[Block]:
    """Yield a table of each routine's fitted growth exponent beside its theoretical growth."""
    run = found.run
    rows = [
        (
            naming.title(run.header, name),
            figures.decimal(fitted),
            growth_in_theory(run.routine(name)),
        )
        for name, fitted in found.exponents.items()
        if fitted is not None
    ]
    if found.exponents:
        yield Heading(Message("How the time grows: the exponent over the largest sizes"))
    if rows:
        yield Table([ALGORITHM, Column(Message("fitted")), Column(Message("theory"))], rows)
    if len(rows) < len(found.exponents):
        yield Paragraph(
            Message(
                "An exponent needs four sizes from {bits} bits up that span a factor of four. "
                "At smaller sizes the fixed cost of a call hides the growth.",
                bits=figures.number(LEAST_FITTED_BITS),
            )
        )


def _inputs(found: TimingFindings) -> Iterator[Block]:
    """Yield a table of how minimum and maximum input change the time, beside Kortekaas's figures.

    The minimum input is a one followed by zeros, and the maximum input is all ones. Each is
    compared with random input.
    """
    forms = [found.operations[0].over_random.get(form, {}) for form in ("minimum", "maximum")]
    rows = []
    for name in dict.fromkeys(name for ratios in forms for name in ratios):
        cells = [naming.title(found.run.header, name)]
        for ratios, published in zip(forms, PUBLISHED_INPUTS.get(name, ("-", "-")), strict=True):
            cells += (
                figures.percent(ratios[name] - 1, signed=True) if name in ratios else "-",
                published,
            )
        rows.append(cells)
    if rows:
        yield Heading(Message("Time relative to random input"))
        titles = (Message("minimum"), "Kortekaas", Message("maximum"), "Kortekaas")
        yield Table([ALGORITHM, *map(Column, titles)], rows)


def _multiply_cost(found: TimingFindings) -> Iterator[Block]:
    """Yield how many times as long multiplying takes as squaring, beside Zuras's figures."""
    if found.multiply_cost:
        yield Heading(Message("Cost of a multiplication, in squarings"))
        for name, ratio in found.multiply_cost.items():
            yield Field(naming.title(found.run.header, name), figures.decimal(ratio), 2)
        low, high = (figures.decimal(x, 1) for x in ZURAS_MULTIPLY)
        yield Field(Message("Zuras found"), Message("{first} to {last}", first=low, last=high), 2)


def _rounded(figure: int) -> str:
    """Round a figure from a paper to two significant digits, which is all the precision it has."""
    return figures.number(round(figure, 2 - len(str(figure))))


def _crossovers(found: TimingFindings) -> Iterator[Block]:
    """Yield the sizes at which one algorithm overtakes another, as measured and as published."""
    if not (c := found.crossovers):
        return
    facts = (
        (Message("Classic fastest up to (Kortekaas)"), c.classic_until, "~", KORTEKAAS_CLASSIC),
        (Message("SSA fastest from (Kortekaas)"), c.ssa_from, "~", KORTEKAAS_SSA),
        (Message("Karatsuba beats Classic (GMP)"), c.karatsuba_over_classic, "~", GMP_KARATSUBA),
        (Message("SSA beats Toom (Zuras)"), c.ssa_over_toom3, "> ", ZURAS_NO_FFT),
    )
    for heading, unit in (
        (Message("Crossovers, today and as published (bits)"), int),
        (Message("The same crossovers in decimal digits"), digits.of_bits),
    ):
        rows = [
            (label, figures.number(unit(today)), joined("", (about, _rounded(unit(then)))))
            for label, today, about, then in facts
            if today
        ]
        if rows:
            yield Heading(heading)
            yield Table(
                [Column(left=True), Column(Message("today")), Column(Message("published"))], rows
            )


def _memory(found: TimingFindings) -> Iterator[Block]:
    """Yield the measured and the predicted peak memory, and each routine's scratch at that size."""
    if peak := found.memory:
        yield Heading(Message("Peak memory"))
        size = Message("At {bits} bits", bits=figures.number(peak.bits))
        yield Field(size, figures.memory(peak.peak_bytes), 2)
        if peak.predicted_bytes:
            yield Field(Message("Predicted"), figures.memory(peak.predicted_bytes), 2)
        for name, times in peak.scratch.items():
            title = naming.title(found.run.header, name)
            label = Message("Scratch of {name}, times the input", name=title)
            yield Field(label, figures.decimal(times, 1), 2)


def analysis(found: TimingFindings) -> Iterator[Block]:
    """Yield every comparison with the papers for which this run has the data."""
    for part in (_crossovers, _exponents, _inputs, _multiply_cost, _memory) if found.tables else ():
        yield from part(found)
