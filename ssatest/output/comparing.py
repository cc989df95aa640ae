"""What `ssatest compare` shows."""

from collections.abc import Iterator, Sequence

from ssatest.output.lines import Field, Grid, Line, Note, Rule, Verbatim, notes
from ssatest.output.narration import measuring, opening
from ssatest.output.words import Words
from ssatest.results import comparison
from ssatest.results.comparison import Change, Column
from ssatest.results.events import Measurement
from ssatest.results.jsonl import Saved
from ssatest.results.run import Run


def _cell(change: Change | None, words: Words) -> str:
    return "- " if change is None else words.decimal(change.ratio) + ("!" if change.real else " ")


def _differences(old: Run, new: Run, words: Words) -> Iterator[Line]:
    differences = comparison.differences(old, new)
    yield from notes(words, "differences" if differences else "no_differences")
    for field, *values in differences:
        texts = (
            str(value) if field == "seed" else opening.setting(value, words) for value in values
        )
        yield Field(words(field), " -> ".join(texts), 2)
    before, after = ({m.algorithm for m in run.all(Measurement)} for run in (old, new))
    for key, names in (("only_in_old", before - after), ("only_in_new", after - before)):
        if names:
            yield Field(words(key), ", ".join(sorted(names)), 2)
    for name in dict.fromkeys(m.algorithm for m in new.all(Measurement) if m.status != "ok"):
        yield from notes(words, "failed_in_new", "bad", name=name)


def lines(
    old: Saved, new: Saved, columns: Sequence[Column], relative_to: str | None, words: Words
) -> Iterator[Line]:
    yield Verbatim(f"{words('old')}: {old.path}")
    yield Verbatim(f"{words('new')}: {new.path}")
    yield from _differences(old.run, new.run, words)
    yield Rule()
    yield from notes(words, "compare_legend")
    if relative_to:
        yield from notes(words, "compare_relative", name=relative_to)
    for series in dict.fromkeys(column.series for column in columns):
        own = [column for column in columns if column.series == series]
        sizes = sorted({bits for column in own for bits in column.sizes})
        width = max(len(words.number(sizes[-1])), len(words("overall")))
        rows = [
            (words.number(bits).rjust(width), *(_cell(c.sizes.get(bits), words) for c in own))
            for bits in sizes
        ]
        rows.append(
            (words("overall").rjust(width), *(_cell(column.overall, words) for column in own))
        )
        yield Rule()
        yield Note(measuring.series_name(series, words), "heading")
        yield Grid(
            [(words("bits_unit").rjust(width), *(f"{column.algorithm} " for column in own))], rows
        )
        for column in own:
            ratio, real = column.overall
            verdict = words("same" if not real else "slower" if ratio > 1 else "faster")
            text = f"{words.percent(ratio - 1, signed=True)}, {verdict}"
            yield Field(
                column.algorithm, text, 0, "plain" if not real else "bad" if ratio > 1 else "good"
            )
