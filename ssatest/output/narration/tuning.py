"""The events of `ssatest tune-k`, and its summary."""

from collections.abc import Iterator, Sequence
from math import log2

from ssatest.output.lines import Field, Grid, Line, Note, Rule, Verbatim, heads, notes
from ssatest.output.narration import measuring
from ssatest.output.words import Words
from ssatest.results import events, trials
from ssatest.results.events import Event, Trial, Winner
from ssatest.results.noise import Estimate
from ssatest.results.run import Run
from ssatest.results.trials import Contest

K_COLUMNS = ("k", "column_elements", "column_element", "column_content", "E", "time")
CHART_COLUMNS = 58
BAR_ROWS = 5


def k_head(words: Words) -> list[Sequence[str]]:
    return [("k", *row) for row in heads(words, *K_COLUMNS[1:])]


def k_cells(trial: Trial, words: Words) -> list[str]:
    c, time = trial.container, words.duration(trial.seconds or 0)
    if c is None:
        return [str(trial.k), "", "", "", "", time]
    used = f"{words.number(c.elements)}/{words.number(2**c.k)}"
    sizes = (words.number(c.element_bits), words.number(c.content_bits))
    return [str(trial.k), used, *sizes, words.percent(c.efficiency), time]


def mark(contest: Contest, trial: Trial) -> str:
    return "*" if trial is contest.best else "=" if contest.ties(trial) else " "


def verdict(winner: Winner, words: Words) -> str:
    if winner.tied:
        return words("tie")
    return "" if winner.margin is None else words.percent(winner.margin, 1, signed=True)


def contest_table(contest: Contest, words: Words) -> Grid:
    if contest.winner.stage == "k":
        head = [(*row, "") for row in k_head(words)]
        return Grid(head, [(*k_cells(t, words), mark(contest, t)) for t in contest.trials])
    rows = [
        (
            trials.label(t),
            words.number(t.cycles or 0),
            words.duration(t.seconds or 0),
            mark(contest, t),
        )
        for t in contest.trials
    ]
    return Grid(heads(words, "column_method", "cycles", "time", ""), rows)


def _contest(contest: Contest, words: Words) -> Iterator[Line]:
    winner = contest.winner
    size = "element_size" if winner.stage == "dyadic" else "input_bits"
    yield Field(words(size), words.number(winner.bits))
    yield contest_table(contest, words)
    if winner.tied:
        yield Field(words("tied"), ", ".join((trials.label(winner), *winner.tied)), 2)
    else:
        yield Field(words("winner"), f"{trials.label(winner)} {verdict(winner, words)}".rstrip(), 2)


def _threshold(event: events.Threshold, words: Words) -> Field:
    name = f"auto: {event.algorithm}" if event.subject == "auto" else event.algorithm
    return Field(words("threshold", name=name), words.number(event.bits), 2, "good")


def _gain(event: events.Gain, words: Words) -> Iterator[Line]:
    interval = f"({words.decimal(event.low)} - {words.decimal(event.high)})"
    yield Field(words("gain", name=event.algorithm), f"{words.decimal(event.ratio)}× {interval}")
    if not Estimate(event.ratio, event.low, event.high).differs_from_one:
        yield from notes(words, "no_gain")
    elif event.ratio < 1:
        yield from notes(words, "loss", "warning")


def tell(event: Event, run: Run, words: Words) -> Iterator[Line]:
    match event:
        case events.StageStarted():
            yield Rule()
            yield from notes(words, f"stage_{event.stage}", "heading")
            yield Field(words(event.operation), event.subject or "", 2)
        case Trial(fault=events.Fault() as fault):
            yield Field(words("input_bits"), words.number(event.bits))
            yield from measuring.fault_lines(trials.label(event), fault, words)
        case Winner():
            yield from _contest(trials.last_contest(run), words)
        case events.Threshold():
            yield _threshold(event, words)
        case events.Gain():
            yield from _gain(event, words)


def _sawtooth(contests: Sequence[Contest], words: Words) -> Iterator[Line]:
    """Draw k against size, and under it the teeth that the element size cuts in the time."""
    contests = contests[:: -(-len(contests) // CHART_COLUMNS)]
    width = min(4, CHART_COLUMNS // len(contests))
    ks = {trial.k or 0 for contest in contests for trial in contest.trials}

    def row(label: object, cells: Iterator[str]) -> Verbatim:
        return Verbatim(f"{label:>5} :" + "".join(cell.rjust(width) for cell in cells))

    def symbol(contest: Contest, k: int) -> str:
        trial = next((trial for trial in contest.trials if trial.k == k), None)
        return " " if trial is None else {"*": "#", "=": "o", " ": "."}[mark(contest, trial)]

    yield from notes(words, "sawtooth")
    for k in sorted(ks, reverse=True):
        yield row(f"k={k}", (symbol(contest, k) for contest in contests))
    if len(contests) > 2:
        costs = [c.seconds / c.winner.bits / log2(2 * c.winner.bits) for c in contests]
        yield from notes(words, "time_per_bit")
        for level in range(BAR_ROWS, 0, -1):
            height = min(costs) * (max(costs) / min(costs)) ** ((level - 1) / BAR_ROWS)
            label = f"{words.decimal(height / min(costs), 1)}×"
            yield row(label, ("#" if cost >= height else " " for cost in costs))
    axis = ""
    for index, contest in enumerate(contests):
        if (column := 6 + (index + 1) * width) > len(axis) + 1:
            axis = axis.ljust(column) + "^" + words.count(contest.winner.bits)
    yield Verbatim(axis)


def summary(run: Run, words: Words) -> Iterator[Line]:
    operations = run.header.settings.operations
    for operation in operations:
        if len(operations) > 1:
            yield Note(words(operation), "heading")
        if contests := trials.contests(run, "k", operation):
            yield from _sawtooth(contests, words)
        if thresholds := [t for t in run.all(events.Threshold) if t.operation == operation]:
            yield from notes(words, "stage_thresholds")
            yield from (_threshold(threshold, words) for threshold in thresholds)
        for gain in run.all(events.Gain):
            yield from _gain(gain, words) if gain.operation == operation else ()
    yield from measuring.checks(run, words)
    for saved in run.all(events.ProfileSaved):
        yield from measuring.command_lines("profile_saved", saved.path, words)
    if not run.all(events.ProfileSaved):
        yield from notes(words, "profile_not_saved")
