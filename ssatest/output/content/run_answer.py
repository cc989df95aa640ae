"""The closing summary of `ssatest run`: which routine wins where, by how much and how reliably."""

from collections.abc import Collection, Iterable, Iterator

from ssatest.messages import Message, figures, joined, listed
from ssatest.messages.dependencies import template
from ssatest.output import naming
from ssatest.output.content import conditions, notices, papers
from ssatest.output.document import Block, Cell, Column, Group, Heading, Paragraph, Style, Table
from ssatest.results import digits, events
from ssatest.results.cells import Series
from ssatest.results.events import Header
from ssatest.results.findings import TimingFindings
from ssatest.results.findings.papers import ORIGINAL
from ssatest.results.findings.ranges import Lead, Range
from ssatest.results.findings.rivals import Headline, Rivalry
from ssatest.results.findings.timing import OperationFindings
from ssatest.results.noise import Estimate

# A ratio is given as "roughly" if half the width of its interval is at least this fraction of it.
ROUGH = 0.25
SMALL_CHANGE = 0.05
NOT_COMPARED = template(
    "NOT COMPARED: {name} and {baseline} were timed at no common size. One of them failed, or was "
    "switched off before the other began; see --cutoff."
)


def _title(header: Header, found: OperationFindings, *, with_machine: bool) -> Heading:
    """Return the heading for one operation, such as "Squaring random numbers".

    With `with_machine`, the heading also names the processor and the number of threads.
    """
    what = naming.activity(found.operation, [table.series.input for table in found.tables])
    if (ratio := header.settings.ratio) and found.operation == "multiply":
        what = Message("{what} of lengths {ratio}", what=what, ratio="{}:{}".format(*ratio))
    what = naming.with_modulus(what, found.main.claims)
    if not with_machine:
        return Heading(what)
    threads = header.settings.threads
    cores = Message("one core") if threads == 1 else Message("up to {count} threads", count=threads)
    return Heading(
        Message(
            "{what} on {machine}, {cores}", what=what, machine=naming.machine(header), cores=cores
        )
    )


def _leaders(header: Header, found: OperationFindings, stretch: Range) -> str:
    """Name the fastest routines in a range of sizes, and say why if there is no single winner."""
    titles = [naming.title(header, name) for name in stretch.names]
    both, either = listed(titles), listed(titles, either=True)
    text = {
        Lead.TOO_CLOSE: Message("{names}: cannot tell", names=either),
        Lead.IN_TURN: Message("{names} in turn", names=both),
        Lead.BY_INPUT: Message("{names}, depending on the input", names=either),
        Lead.MIXED: Message("{names}: it varies", names=either),
    }.get(stretch.lead, either)
    if "auto" not in stretch.names and any(
        stretch.first <= bits <= stretch.last for bits in found.auto_leads
    ):
        return Message("{names} (also as Auto)", names=text)
    return text


def _ranges(header: Header, found: OperationFindings, *, has_few_samples: bool) -> Table:
    """Return the table that gives the fastest routine for each range of sizes."""

    def fastest(stretch: Range) -> Cell:
        if stretch.lead is Lead.ALONE:
            return Cell(_leaders(header, found, stretch), "fastest")
        return Cell(
            Message("cannot tell yet") if has_few_samples else _leaders(header, found, stretch)
        )

    columns = (
        Column("bits", left=True),
        Column(Message("decimal digits"), left=True),
        Column(Message("fastest"), left=True, wraps=True),
    )
    rows = [
        (
            figures.span(r.first, r.last),
            figures.span(digits.of_bits(r.first), digits.of_bits(r.last)),
            fastest(r),
        )
        for r in found.ranges
    ]
    return Table(columns, rows, indent=2)


def _factor(ratio: Estimate) -> str:
    """Format a ratio. If its confidence interval is wide, round it and add "roughly"."""
    if ratio.reach < ROUGH:
        return figures.factor(ratio.value)
    return Message("roughly {factor}", factor=figures.factor(float(f"{ratio.value:.2g}")))


def _headline(header: Header, line: Headline) -> Iterator[Block]:
    """Yield the fastest routine's time at one size, and how the other routines compare there."""
    facts = {
        "bits": figures.number(line.bits),
        "name": naming.title(header, line.fastest),
        "time": figures.duration(line.seconds),
    }
    if line.is_largest:
        count = figures.number(digits.of_bits(line.bits))
        first = Message(
            "At {bits} bits ({digits} digits), {name} takes {time}.", digits=count, **facts
        )
    elif not line.is_everyone:
        first = Message(
            "At {bits} bits, the largest size that {count} of them ran, {name} takes {time}.",
            count=line.count,
            **facts,
        )
    elif line.count == 2:
        first = Message(
            "At {bits} bits, the largest size that both ran, {name} takes {time}.", **facts
        )
    else:
        first = Message(
            "At {bits} bits, the largest size that all {count} ran, {name} takes {time}.",
            count=line.count,
            **facts,
        )
    yield Paragraph(first)
    if line.slower:
        factors = (
            Message(
                "{factor} times as fast as {name}",
                factor=_factor(ratio),
                name=naming.title(header, name),
            )
            for name, ratio in line.slower
        )
        yield Paragraph(Message("That is {factors}.", factors=listed(factors)))
    if line.as_fast:
        names = listed((naming.title(header, name) for name in line.as_fast), either=True)
        yield Paragraph(Message("It is not clearly faster than {names} there.", names=names))


def _rivalry(header: Header, found: Rivalry) -> Message:
    """Return a sentence that says how much faster or slower a routine is than its rival.

    The rival is either one named routine, or the fastest of the other routines at each size.
    """
    least, most = found.least, found.most
    rival = (
        naming.title(header, found.rival) if found.rival else Message("the fastest of the others")
    )
    who = {"name": naming.title(header, found.name), "rival": rival}
    is_faster = found.is_ever_faster and most.ratio.value < 1
    if is_faster:
        least, most = most, least
    low, high = (figures.factor(at.ratio.value ** (-1 if is_faster else 1)) for at in (least, most))
    span = low if low == high else Message("{first} to {last}", first=low, last=high)
    sizes = {"least": figures.number(least.bits), "most": figures.number(most.bits)}
    if not found.is_ever_faster and not found.is_ever_slower:
        return Message(
            "{name} is not clearly faster or slower than {rival}: it takes {span} times as long.",
            span=span,
            **who,
        )
    if found.is_ever_faster and found.is_ever_slower:
        return Message(
            "{name} is up to {gain} times as fast as {rival} (at {least} bits), but takes up to "
            "{loss} times as long (at {most} bits).",
            gain=figures.factor(1 / least.ratio.value),
            loss=high,
            **who,
            **sizes,
        )
    how = Message("{name} takes {span} times as long as {rival}", span=span, **who)
    if is_faster:
        how = Message("{name} is {span} times as fast as {rival}", span=span, **who)
    if low == high or least.bits == most.bits:
        return Message("{sentence}.", sentence=how)
    return Message("{sentence}: least at {least} bits, most at {most}.", sentence=how, **sizes)


def _between(ratios: Collection[float]) -> str:
    """Format the range of the ratios, such as "1.20 to 1.45"."""
    low, high = (figures.decimal(pick(ratios)) for pick in (min, max))
    return low if low == high else Message("{first} to {last}", first=low, last=high)


def _inputs(found: TimingFindings) -> Iterator[Block]:
    """Yield a sentence on how the kind of input affects the time, over all routines."""
    by_input: dict[str, list[float]] = {}
    for own in found.operations:
        for form, ratios in own.over_random.items():
            by_input.setdefault(form, []).extend(ratios.values())
    changes = [abs(ratio - 1) for ratios in by_input.values() for ratio in ratios]
    if changes and max(changes) < SMALL_CHANGE:
        share = figures.percent(max(*changes, 0.01))
        yield Paragraph(
            Message(
                "The kind of input changes a routine's mean time by at most {share}.", share=share
            )
        )
    elif changes:
        effects = listed(
            Message(
                "{input} input takes {span} times as long",
                input=naming.word(form),
                span=_between(ratios),
            )
            for form, ratios in by_input.items()
        )
        yield Paragraph(Message("Compared with random input, {effects}.", effects=effects))


def _kortekaas(found: TimingFindings) -> Iterator[Block]:
    """Yield a sentence that compares two sizes from which SSA is fastest: ours and Kortekaas's.

    Yield nothing unless the run repeats the experiment in Kortekaas's paper, which squares random
    numbers with the original program's algorithms.
    """
    first = found.operations[0]
    is_his = first.main.series == Series("square", "random") and first.main.names == ORIGINAL
    if is_his and len(first.tables) == 1 and found.crossovers and not found.has_few_samples:
        last = first.ranges[-1] if first.ranges else None
        if last and last.names == ("ssa",) and last.first == found.crossovers.ssa_from:
            text = Message(
                "In Kortekaas's paper SSA won from about {then} bits; here it wins from {now}.",
                then=figures.number(papers.KORTEKAAS_SSA),
                now=figures.number(last.first),
            )
            yield Paragraph(text, optional=True)


def _operation(found: TimingFindings, own: OperationFindings) -> Iterator[Group]:
    """Yield the part of the summary that is about one operation.

    That part holds the title, the comparisons with rivals, the fastest routine for each range of
    sizes, and the times at one size.
    """
    header, is_first = found.run.header, own is found.operations[0]
    standings = [Paragraph(_rivalry(header, rivalry), "heading") for rivalry in own.rivalries]
    for name in own.not_compared:
        text = Message("{name} was not compared: no rival ran at any of its sizes.", name=name)
        standings.append(notices.warning(text))
    yield [_title(header, own, with_machine=is_first), *standings]
    if own.has_contest:
        yield [_ranges(header, own, has_few_samples=found.has_few_samples)]
    yield [
        *(_headline(header, own.headline) if own.headline else ()),
        *(_kortekaas(found) if is_first else ()),
    ]


def slowdowns(found: Iterable[events.Slowdown]) -> Iterator[Block]:
    """Yield a line for each range of sizes at which a routine was too slow."""
    for slow in found:
        sizes = figures.span(slow.first_bits, slow.last_bits)
        text = Message("At {sizes} bits it was switched off for being too slow.", sizes=sizes)
        if slow.ratio:
            share = figures.percent(slow.ratio - 1, 1)
            text = Message("At {sizes} bits it takes {share} longer.", sizes=sizes, share=share)
        yield Paragraph(text, "bad", indent=2)


def gates(found: TimingFindings) -> Iterator[Block]:
    """Yield the verdicts of `--fail-slower`."""
    header = found.run.header
    limit = figures.percent((header.settings.fail_slower or 0) / 100, 1)
    for gate in found.gates:
        facts = {
            "name": gate.algorithm,
            "baseline": naming.title(header, gate.baseline),
            "limit": limit,
        }
        verdicts: dict[str, tuple[str, Style]] = {
            "within": (
                Message("PASS: {name} is at most {limit} slower than {baseline}.", **facts),
                "good",
            ),
            "slower": (
                Message("FAIL: {name} is more than {limit} slower than {baseline}.", **facts),
                "bad",
            ),
            "undecided": (
                Message(
                    "Cannot tell whether {name} is more than {limit} slower than {baseline}: "
                    "there is too much noise, or it is too near the limit.",
                    **facts,
                ),
                "warning",
            ),
        }
        text, style = verdicts[gate.verdict]
        if gate.compared_nothing:
            text, style = Message(NOT_COMPARED, **facts), "bad"
        if len(found.tables) > 1:
            text = joined(": ", (naming.series(Series(gate.operation, gate.input)), text))
        yield Paragraph(text, style)
        if gate.ratio and gate.low and gate.high:
            mean, low, high = (
                figures.percent(x - 1, 1, signed=True) for x in (gate.ratio, gate.low, gate.high)
            )
            text = Message(
                "Its time differs by {mean} on average (95% interval: {low} to {high}).",
                mean=mean,
                low=low,
                high=high,
            )
            yield Paragraph(text, indent=2, optional=gate is not found.gates[0])
        yield from slowdowns(gate.slowdowns)


def _multiply_cost(found: TimingFindings) -> Iterator[Block]:
    """Yield a sentence that says how many times as long multiplying takes as squaring."""
    if found.multiply_cost:
        span = _between(found.multiply_cost.values())
        text = Message("Multiplying takes {span} times as long as squaring.", span=span)
        yield Paragraph(text)


def answer(found: TimingFindings) -> Iterator[Group]:
    """Yield the closing summary of `ssatest run`.

    Faults and `--fail-slower` verdicts come first, then each operation, then checks and caveats.
    """
    header = found.run.header
    yield [*conditions.failures(found.conditions, header), *gates(found)]
    if found.has_few_samples:
        text = Message("Most times are from one or two samples, so only large differences count.")
        yield [notices.warning(text)]
    for own in found.operations:
        yield from _operation(found, own)
    yield [
        *_inputs(found),
        *_multiply_cost(found),
        conditions.checks(found.conditions),
        *conditions.caveats(found.conditions, header),
    ]
