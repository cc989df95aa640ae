"""The content of a report, for HTML and Markdown alike."""

from collections.abc import Iterator
from typing import NamedTuple

from ssatest.output import log, times
from ssatest.output.lines import Grid, Line, Note, Verbatim, heads
from ssatest.output.locale import Locale
from ssatest.output.narration import closing, measuring, opening, tuning, verifying
from ssatest.output.report import findings
from ssatest.results import events, trials
from ssatest.results.run import Run


class Section(NamedTuple):
    key: str
    lines: list[Line]


def _tables(run: Run, locale: Locale) -> Iterator[Line]:
    if run.tables:
        yield times.legend(locale)
    for series in run.tables:
        yield Note(measuring.series_name(series, locale), "heading")
        yield times.table(run, series, locale)
        yield from times.against_baseline(run, series, locale)
    for operation in run.header.settings.operations:
        for stage, size in (("k", "bits_unit"), ("dyadic", "column_element")):
            tables = [
                (c, tuning.contest_table(c, locale)) for c in trials.contests(run, stage, operation)
            ]
            rows = [
                (
                    "" if i else locale.number(contest.winner.bits),
                    *row,
                    tuning.verdict(contest, locale) if row[-1] == "*" else "",
                )
                for contest, table in tables
                for i, row in enumerate(table.rows)
            ]
            if rows:
                yield Note(f"{locale(f'stage_{stage}')} ({locale(operation)})", "heading")
                first, last = heads(locale, size, "column_margin")[0]
                yield Grid([(first, *tables[0][1].head[0], last)], rows)
    if run.header.command == "demo":
        yield from (Verbatim(line) for line in log.whole(run, locale).splitlines())


def _faults(run: Run, locale: Locale) -> Iterator[Line]:
    for m in run.all(events.Measurement):
        yield from measuring.render(m, run, locale) if m.status != "ok" else ()
    for failure in run.all(events.Failure):
        yield from verifying.failure_lines(failure, locale, run)


def sections(run: Run, locale: Locale) -> list[Section]:
    notices = (
        e
        for _, e in run.entries
        if isinstance(e, events.NativeMissing | events.ProfileIgnored | events.ProfileOutdated)
    )
    found = {
        "summary": closing.summary(run, locale),
        "faults_heading": _faults(run, locale),
        "analysis": findings.lines(run, locale),
        "measurements": _tables(run, locale),
        "machine": opening.machine(run.header, run.started, locale),
        "settings": [
            *opening.settings(run.header, locale),
            *(line for e in notices for line in opening.render(e, run, locale)),
        ],
    }
    return [section for key, lines in found.items() if (section := Section(key, list(lines))).lines]
