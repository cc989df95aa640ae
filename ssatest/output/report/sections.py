"""The content of a report, for HTML and Markdown alike."""

from collections.abc import Iterator
from typing import NamedTuple

from ssatest.output import log
from ssatest.output.lines import Grid, Line, Note, Verbatim, heads
from ssatest.output.locale import Locale
from ssatest.output.narration import closing, measuring, opening, tuning, verifying
from ssatest.output.report import findings
from ssatest.results import analysis, events, trials
from ssatest.results.run import Run, Series


class Section(NamedTuple):
    key: str
    lines: list[Line]


def _times(run: Run, series: Series, locale: Locale) -> Grid:
    names, rows = run.names(series), []
    for bits, row in run.tables[series].items():
        best, cells = analysis.fastest(row), [locale.number(bits)]
        for name in names:
            if (m := row.get(name)) is None:
                cells.append("-")
            elif m.status != "ok" or not m.seconds:
                cells.append(locale(f"status_{m.status}"))
            else:
                mark = "" if name not in best else "* " if name == best[0] else "= "
                cells.append(mark + locale.duration(m.seconds))
        rows.append(cells)
    return Grid([(locale("bits_unit"), *(run.routine(name).title for name in names))], rows)


def _tables(run: Run, locale: Locale) -> Iterator[Line]:
    if run.tables:
        yield Note(locale("legend"))
    for series in run.tables:
        yield Note(measuring.series_name(series, locale), "heading")
        yield _times(run, series, locale)
    for operation in run.header.settings.operations:
        for stage, size in (("k", "bits_unit"), ("dyadic", "column_element")):
            tables = [
                (c.winner, tuning.contest_table(c, locale))
                for c in trials.contests(run, stage, operation)
            ]
            rows = [
                (
                    "" if i else locale.number(winner.bits),
                    *row,
                    tuning.verdict(winner, locale) if row[-1] == "*" else "",
                )
                for winner, table in tables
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
        yield from verifying.failure_lines(failure, locale)


def sections(run: Run, locale: Locale) -> list[Section]:
    notices = (
        e for _, e in run.entries if isinstance(e, events.NativeMissing | events.ProfileIgnored)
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
