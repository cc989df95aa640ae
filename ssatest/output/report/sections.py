"""The content of a report, for HTML and Markdown alike."""

from collections.abc import Iterator
from typing import NamedTuple

from ssatest.output import log
from ssatest.output.lines import Grid, Line, Note, Verbatim, heads
from ssatest.output.narration import closing, measuring, opening, tuning, verifying
from ssatest.output.report import findings
from ssatest.output.words import Words
from ssatest.results import analysis, events, trials
from ssatest.results.run import Run, Series


class Section(NamedTuple):
    key: str
    lines: list[Line]


def _times(run: Run, series: Series, words: Words) -> Grid:
    names, rows = run.names(series), []
    for bits, row in run.tables[series].items():
        best, cells = analysis.fastest(row), [words.number(bits)]
        for name in names:
            if (m := row.get(name)) is None:
                cells.append("-")
            elif m.status != "ok" or not m.seconds:
                cells.append(words(f"status_{m.status}"))
            else:
                mark = "" if name not in best else "* " if name == best[0] else "= "
                cells.append(mark + words.duration(m.seconds))
        rows.append(cells)
    return Grid([(words("bits_unit"), *(run.routine(name).title for name in names))], rows)


def _tables(run: Run, words: Words) -> Iterator[Line]:
    if run.tables:
        yield Note(words("legend"))
    for series in run.tables:
        yield Note(measuring.series_name(series, words), "heading")
        yield _times(run, series, words)
    for operation in run.header.settings.operations:
        for stage, size in (("k", "bits_unit"), ("dyadic", "column_element")):
            tables = [
                (c.winner, tuning.contest_table(c, words))
                for c in trials.contests(run, stage, operation)
            ]
            rows = [
                (
                    "" if i else words.number(winner.bits),
                    *row,
                    tuning.verdict(winner, words) if row[-1] == "*" else "",
                )
                for winner, table in tables
                for i, row in enumerate(table.rows)
            ]
            if rows:
                yield Note(f"{words(f'stage_{stage}')} ({words(operation)})", "heading")
                first, last = heads(words, size, "column_margin")[0]
                yield Grid([(first, *tables[0][1].head[0], last)], rows)
    if run.header.command == "demo":
        yield from (Verbatim(line) for line in log.whole(run, words).splitlines())


def _faults(run: Run, words: Words) -> Iterator[Line]:
    for m in run.all(events.Measurement):
        yield from measuring.tell(m, run, words) if m.status != "ok" else ()
    for failure in run.all(events.Failure):
        yield from verifying.failure_lines(failure, words)


def sections(run: Run, words: Words) -> list[Section]:
    notices = (
        e for _, e in run.entries if isinstance(e, events.NativeMissing | events.ProfileIgnored)
    )
    found = {
        "summary": closing.summary(run, words),
        "faults_heading": _faults(run, words),
        "analysis": findings.lines(run, words),
        "measurements": _tables(run, words),
        "machine": opening.machine(run.header, run.started, words),
        "settings": [
            *opening.settings(run.header, words),
            *(line for e in notices for line in opening.tell(e, run, words)),
        ],
    }
    return [section for key, lines in found.items() if (section := Section(key, list(lines))).lines]
