"""The events of `ssatest tune-k`, and its summary."""

from collections.abc import Iterator, Sequence

from ssatest.output import naming
from ssatest.output.lines import Field, Grid, Line, Note, Rule, heads, notes
from ssatest.output.locale import Locale
from ssatest.output.narration import conclusions, measuring, sawtooth
from ssatest.output.times import spread
from ssatest.results import events, trials
from ssatest.results.events import Event, Trial, Winner
from ssatest.results.noise import Estimate
from ssatest.results.ratios import Standing
from ssatest.results.run import Run
from ssatest.results.trials import Contest

K_COLUMNS = ("k", "column_elements", "column_element", "column_content", "E", "time")


def _label(entrant: trials.Named, locale: Locale) -> str:
    return naming.term(trials.label(entrant), locale)


def timed(trial: Trial, locale: Locale) -> str:
    return f"{locale.duration(trial.seconds or 0)} {spread(trial, locale):>4}"


def k_head(locale: Locale) -> list[Sequence[str]]:
    return [("k", *row) for row in heads(locale, *K_COLUMNS[1:])]


def k_cells(trial: Trial, locale: Locale) -> list[str]:
    c, time = trial.container, timed(trial, locale)
    if c is None:
        return [str(trial.k), "", "", "", "", time]
    used = f"{locale.number(c.elements)}/{locale.number(2**c.k)}"
    sizes = (locale.number(c.element_bits), locale.number(c.content_bits))
    return [str(trial.k), used, *sizes, locale.percent(c.efficiency), time]


def mark(contest: Contest, trial: Trial) -> str:
    return contest.standing(trial).value


def verdict(contest: Contest, locale: Locale) -> str:
    if contest.having(Standing.UNDECIDED):
        return "?"
    if contest.having(Standing.TIED):
        return locale("tie")
    margin = contest.winner.margin
    return "" if margin is None else locale.percent(margin, 1, signed=True)


def contest_table(contest: Contest, locale: Locale) -> Grid:
    if contest.winner.stage == "k":
        head = [(*row, "") for row in k_head(locale)]
        return Grid(head, [(*k_cells(t, locale), mark(contest, t)) for t in contest.trials])
    rows = [
        (
            _label(t, locale),
            locale.number(t.cycles or 0),
            timed(t, locale),
            mark(contest, t),
        )
        for t in contest.trials
    ]
    return Grid(heads(locale, "column_method", "cycles", "time", ""), rows)


def _contest(contest: Contest, locale: Locale) -> Iterator[Line]:
    winner = contest.winner
    size = "element_size" if winner.stage == "dyadic" else "input_bits"
    yield Field(locale(size), locale.number(winner.bits))
    yield contest_table(contest, locale)
    best = _label(winner, locale)
    standings = {best: Standing.FASTEST} | {
        _label(t, locale): contest.standing(t) for t in contest.trials
    }
    if {Standing.TIED, Standing.UNDECIDED} & set(standings.values()):
        yield from measuring.outcome_lines(standings, locale)
    else:
        yield Field(locale("winner"), f"{best} {verdict(contest, locale)}".rstrip(), 2)


def _threshold(event: events.Threshold, locale: Locale) -> Field:
    name = ("auto: " if event.subject == "auto" else "") + naming.term(event.algorithm, locale)
    return Field(locale("threshold", name=name), locale.number(event.bits), 2, "good")


def _gain(event: events.Gain, locale: Locale) -> Iterator[Line]:
    interval = f"({locale.decimal(event.low)} - {locale.decimal(event.high)})"
    yield Field(locale("gain", name=event.algorithm), f"{locale.decimal(event.ratio)}× {interval}")
    if not Estimate(event.ratio, event.low, event.high).differs_from_one:
        yield from notes(locale, "no_gain")
    elif event.ratio < 1:
        yield from notes(locale, "loss", "warning")


def render(event: Event, run: Run, locale: Locale) -> Iterator[Line]:
    match event:
        case events.StageStarted():
            yield Rule()
            yield from notes(locale, f"stage_{event.stage}", "heading")
            yield Field(locale(event.operation), naming.term(event.subject or "", locale), 2)
        case Trial(fault=events.Fault() as fault):
            yield Field(locale("input_bits"), locale.number(event.bits))
            yield from measuring.fault_lines(_label(event, locale), fault, locale)
        case Winner():
            yield from _contest(trials.last_contest(run), locale)
        case events.Threshold():
            yield _threshold(event, locale)
        case events.Gain():
            yield from _gain(event, locale)


def summary(run: Run, locale: Locale) -> Iterator[Line]:
    operations = run.header.settings.operations
    for operation in operations:
        if len(operations) > 1:
            yield Note(locale(operation), "heading")
        if contests := trials.contests(run, "k", operation):
            yield from sawtooth.lines(contests, locale)
        if thresholds := [t for t in run.all(events.Threshold) if t.operation == operation]:
            yield from notes(locale, "stage_thresholds")
            for t in thresholds:
                yield from conclusions.with_digits(_threshold(t, locale), t.bits, t.bits, locale)
        for gain in run.all(events.Gain):
            yield from _gain(gain, locale) if gain.operation == operation else ()
    yield from conclusions.conditions(run, locale)
    yield from conclusions.checks(run, locale)
    for saved in run.all(events.ProfileSaved):
        yield from measuring.command_lines("profile_saved", saved.path, locale)
    if not run.all(events.ProfileSaved):
        yield from notes(locale, "profile_not_saved")
