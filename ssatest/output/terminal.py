"""What the terminal shows of a run while it goes: the log's opening and end, and tables between."""

import re
import sys
from collections.abc import Iterable, Sequence

from rich.text import Text

from ssatest.output import narration, times
from ssatest.output.lines import RIGHT_MARGIN, Line, Note, Rule, lay_out
from ssatest.output.locale import Locale, printable
from ssatest.output.narration import closing, conclusions, measuring, opening, tuning
from ssatest.output.screen import STYLES, Screen
from ssatest.results import events, trials
from ssatest.results.cells import Series
from ssatest.results.events import Event, Measurement
from ssatest.results.run import Run

Cell = tuple[str, str]  # text and style

MARK_STYLES = {"*": "bold green", "=": "green", "?": "yellow", " ": ""}
DYADIC_METHODS = ("classic", "karatsuba", "toom3", "acyclic", "negacyclic")


class RowTable:
    """A table that is printed row by row. A row that is too wide goes on below, like the head."""

    def __init__(self, screen: Screen, widths: Sequence[int], *heads: Sequence[str]) -> None:
        self.screen, self.widths = screen, widths
        for head in heads:
            self.row([(f"{text} ", STYLES["heading"]) for text in head])

    def row(self, cells: Sequence[Cell]) -> None:
        text, used = Text(), 0
        for (content, style), width in zip(cells, self.widths, strict=True):
            if used + width > self.screen.width:
                text.append("\n" + " " * (used := self.widths[0]))
            text.append(printable(content).rjust(width), style)
            used += width
        text.rstrip()
        self.screen.print(text)


class Terminal:
    """A run's table is shown twice: row by row in the first pass, and whole after the sweeps."""

    def __init__(self, locale: Locale) -> None:
        self.screen = Screen(locale)
        self.locale = self.screen.locale
        self._table: RowTable | None = None
        self._with_cycles = False
        self._shown: set[tuple[Series, int]] = set()
        self._last_bits, self._last_title = 0, ""

    def progress(self, event: events.Progress) -> None:
        activity = event.activity
        if activity.isdigit():
            activity = self.locale.bits(int(activity))
        elif event.number:
            activity = f"{self.locale('sweep')} {event.number}"
        self.screen.progress(activity, event.seconds_left)

    def show(self, event: Event, run: Run) -> None:
        locale = self.locale
        match event:
            case events.Header():
                machine = opening.machine(event, run.started, locale)
                self.screen.show([*machine, Rule(), *opening.settings(event, locale)])
            case events.Sampled(sweep=0):
                self._first_row(event.cells[0], run)
            case events.FirstPass():
                self._first_times(event)
            case events.Winner():
                self._contest(trials.last_contest(run))
            case events.SwitchedOff(reason="cutoff" | "memory"):
                name = measuring.label(run, event.operation, event.algorithm)
                if len(run.header.settings.inputs) == 1:  # or else the table says it
                    text = printable(locale(measuring.why_off(event), name=name))
                    self.screen.print(Text(text, "dim"))
            case (
                events.SizeStarted() | events.SizeDone() | Measurement(status="ok") | events.Gain()
            ):
                pass
            case events.StageStarted():
                self._table = None
                title = f"{locale(f'stage_{event.stage}')} ({locale(event.operation)})"
                if title != self._last_title:
                    self.screen.show([Rule(), Note(title, "heading")])
                self._last_title = title
            case events.Finished():
                self.screen.end_progress()
                self._final_tables(run)
                self.screen.show(closing.ending(event, run, locale))
            case _:
                self.screen.show(narration.render(event, run, locale))

    def _start_first_pass(self, run: Run) -> RowTable:
        """Cycles stand beside the times if there is room for them; the log always has them."""
        locale, titles = self.locale, [info.title for info in run.header.routines]
        settings = run.header.settings
        largest = max(
            settings.bits or (settings.max_bits if isinstance(settings.max_bits, int) else 2**36,)
        )
        several = len(settings.operations) * len(settings.inputs) > 1
        first = max(len(locale.number(largest)), 12 if several else 4) + 1
        wide = [max(16, len(title) + 2) for title in titles]
        self._with_cycles = (
            bool(run.header.machine.cycles_per_second) and first + sum(wide) <= self.screen.width
        )
        self.screen.show([Rule(), Note(locale("first_pass"))])
        if self._with_cycles:
            units = [f"{locale('cycles')} {locale('time'):>7}"] * len(titles)
            return RowTable(
                self.screen, [first, *wide], ["", *titles], [locale("bits_unit"), *units]
            )
        widths = [first, *(max(8, len(title) + 1) for title in titles)]
        return RowTable(self.screen, widths, [locale("bits_unit"), *titles])

    def _cell(self, m: Measurement | None) -> Cell:
        if m is None:
            return "- ", "dim"
        if m.status != "ok" or not m.seconds:
            return self.locale(f"status_{m.status}")[:7], STYLES["bad"]
        time = self.locale.duration(m.seconds)
        if self._with_cycles:
            return f"{self.locale.count(m.cycles or 0)} {time:>7} ", ""
        return time.replace(" ", "") + " ", ""

    def _first_row(self, first: Measurement, run: Run) -> None:
        series, bits = Series(first.operation, first.input), first.bits
        if (series, bits) in self._shown:
            return
        self._shown.add((series, bits))
        self._table = self._table or self._start_first_pass(run)
        settings, label = run.header.settings, self.locale.number(bits)
        if len(settings.operations) * len(settings.inputs) > 1:
            if bits != self._last_bits:
                self.screen.print(Text(label, STYLES["heading"]))
            self._last_bits = bits
            product = "a^2" if series.operation == "square" else "a*b"
            label = f"{product} {self.locale(series.input)[:7]:<7}"
        row = run.row(series, bits)
        self._table.row(
            [(f"{label} ", ""), *(self._cell(row.get(i.name)) for i in run.header.routines)]
        )

    def _final_tables(self, run: Run) -> None:
        """Columns that do not fit go to a further table; cycles are shown if they cause none."""
        locale, width, tables = self.locale, self.screen.width, run.tables
        if tables:
            self.screen.show([Rule(), times.legend(locale)])
        for series, sizes in tables.items():
            if len(tables) > 1:
                self.screen.show([Note(measuring.series_name(series, locale), "heading")])
            rows = list(lay_out(times.table(run, series, locale, cycles=True), width))
            if len(rows) > len(sizes) + 1 or not run.header.machine.cycles_per_second:
                rows = list(lay_out(times.table(run, series, locale), width))
            else:
                self.screen.show([Note(locale("with_cycles"))])
            for row in rows:
                text = Text(row.text, STYLES[row.tone])
                for mark, style in MARK_STYLES.items() if row.tone == "plain" else ():
                    text.highlight_regex(rf"\S+ \S+ +\S+{re.escape(mark)}(?!\S)", style)
                self.screen.print(text)
            self.screen.show(times.against_baseline(run, series, locale), wide=True)

    def _first_times(self, event: events.FirstPass) -> None:
        """The stages with a table show each size at once; the table follows their sweeps."""
        if event.stage in ("k", "dyadic") and event.seconds:
            name, seconds = min(event.seconds.items(), key=lambda item: item[1])
            size, time = self.locale.number(event.bits), self.locale.duration(seconds)
            line = f"{size:>13}  {self.locale('leading')} {name:<16}{time:>8}"
            self.screen.print(Text(printable(line), "dim"))

    def _contest(self, contest: trials.Contest) -> None:
        locale, winner = self.locale, contest.winner
        size, verdict = f"{locale.number(winner.bits)} ", f"{tuning.verdict(contest, locale)} "
        if winner.stage == "k":
            head = [locale("bits_unit"), *tuning.k_head(locale)[0], locale("column_margin")]
            self._table = self._table or RowTable(self.screen, [14, 4, 15, 9, 9, 6, 15, 8], head)
            for number, trial in enumerate(contest.trials):
                mark = tuning.mark(contest, trial)
                *cells, time = tuning.k_cells(trial, locale)
                texts = [
                    *(f"{cell} " for cell in cells),
                    time + mark,
                    verdict if mark == "*" else "",
                ]
                self._table.row(
                    [("" if number else size, ""), *((text, MARK_STYLES[mark]) for text in texts)]
                )
        elif winner.stage == "dyadic":
            head = [locale("column_element"), *DYADIC_METHODS, "k", locale("column_margin")]
            self._table = self._table or RowTable(self.screen, [9, 11, 11, 11, 11, 12, 4, 9], head)
            best = [self._best_of(contest, method) for method in DYADIC_METHODS]
            inner_k = f"{best[-1].k} " if best[-1] else ""
            self._table.row(
                [
                    (size, ""),
                    *(self._trial_cell(contest, t) for t in best),
                    (inner_k, ""),
                    (verdict, ""),
                ]
            )

    @staticmethod
    def _best_of(contest: trials.Contest, method: str) -> events.Trial | None:
        own = [trial for trial in contest.trials if trial.algorithm == method]
        return min(own, key=lambda trial: (trial is not contest.best, trial.seconds), default=None)

    def _trial_cell(self, contest: trials.Contest, trial: events.Trial | None) -> Cell:
        if trial is None:
            return "- ", "dim"
        mark = tuning.mark(contest, trial)
        return self.locale.duration(trial.seconds or 0) + mark, MARK_STYLES[mark]


class QuietTerminal(Terminal):
    """For scripts: only what needs attention, on standard error."""

    def progress(self, event: events.Progress) -> None:
        pass

    def show(self, event: Event, run: Run) -> None:
        lines: Iterable[Line] = ()
        match event:
            case Measurement(status="ok"):
                pass
            case Measurement() | events.LongCall() | events.Remembers() | events.MemoryLimit():
                lines = narration.render(event, run, self.locale)
            case events.NativeMissing() | events.ProfileIgnored() | events.FloatStateChanged():
                lines = narration.render(event, run, self.locale)
            case events.Finished() if any(g.verdict != "within" for g in run.all(events.Gate)):
                lines = conclusions.gate_lines(run, self.locale)
        for row in (row for line in lines for row in lay_out(line, RIGHT_MARGIN)):
            print(row.text, file=sys.stderr, flush=True)
