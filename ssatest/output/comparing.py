"""What `ssatest compare` shows."""

from collections.abc import Iterator, Sequence

from ssatest.output.lines import Field, Grid, Line, Note, Rule, Verbatim, notes
from ssatest.output.locale import Locale
from ssatest.output.narration import measuring, opening
from ssatest.results import comparison
from ssatest.results.comparison import Change, Column
from ssatest.results.events import Measurement
from ssatest.results.jsonl import Saved
from ssatest.results.run import Run


def _cell(change: Change | None, locale: Locale) -> str:
    return "- " if change is None else locale.decimal(change.ratio) + ("!" if change.real else " ")


def _differences(old: Run, new: Run, locale: Locale) -> Iterator[Line]:
    differences = comparison.differences(old, new)
    yield from notes(locale, "differences" if differences else "no_differences")
    for field, *values in differences:
        texts = (
            str(value) if field == "seed" else opening.setting(value, locale) for value in values
        )
        yield Field(locale(field), " -> ".join(texts), 2)
    before, after = ({m.algorithm for m in run.all(Measurement)} for run in (old, new))
    for key, names in (("only_in_old", before - after), ("only_in_new", after - before)):
        if names:
            yield Field(locale(key), ", ".join(sorted(names)), 2)
    for name in dict.fromkeys(m.algorithm for m in new.all(Measurement) if m.status != "ok"):
        yield from notes(locale, "failed_in_new", "bad", name=name)


def lines(
    old: Saved, new: Saved, columns: Sequence[Column], relative_to: str | None, locale: Locale
) -> Iterator[Line]:
    yield Verbatim(f"{locale('old')}: {old.path}")
    yield Verbatim(f"{locale('new')}: {new.path}")
    yield from _differences(old.run, new.run, locale)
    yield Rule()
    yield from notes(locale, "compare_legend")
    if relative_to:
        yield from notes(locale, "compare_relative", name=relative_to)
    for series in dict.fromkeys(column.series for column in columns):
        own = [column for column in columns if column.series == series]
        sizes = sorted({bits for column in own for bits in column.sizes})
        width = max(len(locale.number(sizes[-1])), len(locale("overall")))
        rows = [
            (locale.number(bits).rjust(width), *(_cell(c.sizes.get(bits), locale) for c in own))
            for bits in sizes
        ]
        rows.append(
            (locale("overall").rjust(width), *(_cell(column.overall, locale) for column in own))
        )
        yield Rule()
        yield Note(measuring.series_name(series, locale), "heading")
        yield Grid(
            [(locale("bits_unit").rjust(width), *(f"{column.algorithm} " for column in own))], rows
        )
        for column in own:
            ratio, real = column.overall
            verdict = locale("same" if not real else "slower" if ratio > 1 else "faster")
            text = f"{locale.percent(ratio - 1, signed=True)}, {verdict}"
            yield Field(
                column.algorithm, text, 0, "plain" if not real else "bad" if ratio > 1 else "good"
            )
