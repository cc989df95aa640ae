"""What `ssatest compare` shows: as lines, as Markdown, as JSON and as CSV."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import msgspec

from ssatest.output import naming
from ssatest.output.lines import Field, Grid, Line, Note, Rule, Tone, Verbatim, notes
from ssatest.output.locale import Locale
from ssatest.output.narration import conclusions, measuring, opening
from ssatest.output.report import markdown, spreadsheet
from ssatest.results import speed
from ssatest.results.cells import Series
from ssatest.results.comparison import Change, Column, Comparison
from ssatest.results.run import Run

FORMAT = 1  # of the JSON
TONES: dict[str, Tone] = {
    "slower": "bad",
    "faster": "good",
    "undecided": "warning",
    "same": "plain",
}
CSV_COLUMNS = ("operation", "input", "algorithm", "bits", "ratio", "beyond_noise", "too_slow")


def _cell(change: Change | None, locale: Locale) -> str:
    return "- " if change is None else locale.decimal(change.ratio) + ("!" if change.real else " ")


def _names(run: Run, *, failed: bool = False) -> set[str]:
    return {t.algorithm for t in run.timings if t.status != "ok" or not failed}


@dataclass(frozen=True)
class Shown:
    old_path: Path
    new_path: Path
    comparison: Comparison
    columns: Sequence[Column]

    @property
    def too_slow(self) -> list[Column]:
        return [c for c in self.columns if c.slowdowns and self.comparison.percent is not None]

    @property
    def cut_short(self) -> bool:
        return self.comparison.new.outcome != "complete"

    def _name(self, routine: str, locale: Locale) -> str:
        old, new = self.comparison.old, self.comparison.new
        return naming.name(new if routine in _names(new) else old, routine, locale)

    def _differences(self, locale: Locale) -> Iterator[Line]:
        comparison = self.comparison
        differences = comparison.differences()
        yield from notes(locale, "differences" if differences else "no_differences")
        for field, *values in differences:
            texts = (opening.setting(field, value, locale) for value in values)
            yield Field(locale(field), " -> ".join(texts), 2)
        before, after = _names(comparison.old), _names(comparison.new)
        for key, names in (("only_in_old", before - after), ("only_in_new", after - before)):
            if names:
                yield Field(
                    locale(key), ", ".join(self._name(name, locale) for name in sorted(names)), 2
                )
        if (slowing := comparison.machine_slowing()) is None:
            yield from notes(locale, "no_yardstick", "warning")
        else:
            yield Field(locale("machine_change"), f"{locale.decimal(slowing)}×")
            if max(slowing, 1 / slowing) > speed.STEADY:
                yield from notes(locale, "machine_changed", "warning")

    def _table(self, series: Series, locale: Locale) -> Iterator[Line]:
        own = [column for column in self.columns if column.series == series]
        sizes = sorted({bits for column in own for bits in column.sizes})
        width = max(len(locale.number(max(sizes, default=0))), len(locale("overall")))
        rows = [
            (locale.number(bits).rjust(width), *(_cell(c.sizes.get(bits), locale) for c in own))
            for bits in sizes
        ]
        rows.append((locale("overall").rjust(width), *(_cell(c.overall, locale) for c in own)))
        yield Note(measuring.series_name(series, locale), "heading")
        names = [self._name(column.algorithm, locale) for column in own]
        yield Grid([(locale("bits_unit").rjust(width), *(f"{name} " for name in names))], rows)
        for name, column in zip(names, own, strict=True):
            text = locale(column.verdict)
            if column.overall:
                text = f"{locale.percent(column.overall.ratio - 1, signed=True)}, {text}"
            yield Field(name, text, 0, TONES[column.verdict])
            yield from conclusions.slowdown_lines(column.slowdowns, locale)
            if missing := column.not_compared:
                sizes_left = conclusions.span(missing[0], missing[-1], locale)
                yield Field(locale("not_compared"), f"{len(missing)}: {sizes_left}", 2, "warning")

    def _verdict(self, locale: Locale) -> Iterator[Line]:
        comparison = self.comparison
        for name in sorted(_names(comparison.new, failed=True)):
            yield from notes(locale, "failed_in_new", "bad", name=self._name(name, locale))
        if self.cut_short:
            yield from notes(locale, "new_cut_short", "bad")
        elif any(column.not_compared for column in self.columns) or (
            comparison.old.tables.keys() - comparison.new.tables.keys()
        ):
            yield from notes(locale, "new_is_smaller", "warning")
        for name in dict.fromkeys(column.algorithm for column in self.too_slow):
            yield from notes(locale, "too_slow", "bad", name=self._name(name, locale))

    def lines(self, locale: Locale) -> Iterator[Line]:
        yield Verbatim(f"{locale('old')}: {self.old_path}")
        yield Verbatim(f"{locale('new')}: {self.new_path}")
        yield from self._differences(locale)
        yield Rule()
        yield from notes(locale, "compare_legend")
        if self.comparison.relative_to:
            yield from notes(
                locale, "compare_relative", name=self._name(self.comparison.relative_to, locale)
            )
        for series in dict.fromkeys(column.series for column in self.columns):
            yield Rule()
            yield from self._table(series, locale)
        yield from self._verdict(locale)

    def markdown(self, locale: Locale) -> str:
        return markdown.of_lines(list(self.lines(locale))) + "\n"

    def json(self, exit_status: int) -> str:
        comparison = self.comparison
        document = {
            "format": FORMAT,
            "old": str(self.old_path),
            "new": str(self.new_path),
            "relative_to": comparison.relative_to,
            "fail_slower": comparison.percent,
            "exit_status": exit_status,
            "cut_short": self.cut_short,
            "failed": sorted(_names(comparison.new, failed=True)),
            "machine_ratio": comparison.machine_slowing(),
            "differences": [difference._asdict() for difference in comparison.differences()],
            "algorithms": [
                {
                    **column.series._asdict(),
                    "algorithm": column.algorithm,
                    "verdict": column.verdict,
                    "ratio": column.overall and column.overall.ratio,
                    "slowdowns": msgspec.to_builtins(column.slowdowns),
                    "not_compared": column.not_compared,
                    "sizes": [
                        {"bits": bits, "ratio": change.ratio, "beyond_noise": change.real}
                        for bits, change in column.sizes.items()
                    ],
                }
                for column in self.columns
            ],
        }
        return json.dumps(document, indent=1, allow_nan=False) + "\n"

    def csv(self, form: str = "csv") -> str:
        """A row for each size; where the routine was switched off, one row without a ratio."""

        def rows(column: Column) -> Iterator[Sequence[object]]:
            slow = column.slowdowns if column in self.too_slow else []
            lost = {found.first_bits: None for found in column.slowdowns if found.ratio is None}
            for bits, change in (column.sizes | lost).items():
                too_slow = any(found.first_bits <= bits <= found.last_bits for found in slow)
                ratio, real = change or (None, True)
                yield (*column.series, column.algorithm, bits, ratio, int(real), int(too_slow))

        return spreadsheet.table(CSV_COLUMNS, (row for c in self.columns for row in rows(c)), form)
