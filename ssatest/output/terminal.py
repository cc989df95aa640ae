"""What the terminal shows of a run while it goes: the log's opening and end, and tables between."""

import re
import sys
from collections.abc import Iterable, Sequence
from itertools import product

from rich.text import Text

from ssatest.output import naming, narration, times
from ssatest.output.lines import RIGHT_MARGIN, Line, Note, Rule, lay_out
from ssatest.output.locale import Locale
from ssatest.output.narration import closing, conclusions, measuring, opening, tuning
from ssatest.output.row_table import Cell, RowTable, gap_between, widened
from ssatest.output.screen import STYLES, Screen
from ssatest.results import events, trials
from ssatest.results.cells import Series
from ssatest.results.events import Event, Measurement
from ssatest.results.run import Run

MARK_STYLES = {"*": "bold green", "=": "green", "?": "yellow", " ": ""}
DYADIC_METHODS = ("classic", "karatsuba", "toom3", "fft", "acyclic", "negacyclic")

# What the cells of the live tables usually need.
TIME_WIDTH = 6
K_WIDTHS = (10, 2, 13, 7, 7, 3, 13, 6)
DYADIC_WIDTHS = (7, *[TIME_WIDTH + 1] * len(DYADIC_METHODS), 2, 7)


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
        activity = naming.term(event.activity, self.locale)
        if activity.isdecimal():
            activity = self.locale.bits(int(activity))
        elif event.number:
            activity = f"{self.locale('sweep')} {event.number}"
        self.screen.progress(activity, event.seconds_left)

    def show(self, event: Event, run: Run) -> None:
        locale = self.locale
        match event:
            case events.Header(command="demo"):  # it times nothing: only its log has the machine
                self.screen.show(opening.settings(event, locale))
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
                name = measuring.subject(run, event.operation, event.algorithm, locale)
                if len(run.header.settings.inputs) == 1:  # or else the table says it
                    self.screen.aside(locale(measuring.why_off(event), name=name))
            case events.SizeStarted() | events.SizeDone() | Measurement(status="ok"):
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

    def _series_label(self, series: Series) -> str:
        return f"{'a^2' if series.operation == 'square' else 'a*b'} {self.locale(series.input)}"

    def _start_first_pass(self, run: Run, labels: Sequence[str]) -> RowTable:
        """Cycles stand beside the times if there is room for them; the log always has them."""
        locale, settings = self.locale, run.header.settings
        titles = [naming.title(run, info.name, locale) for info in run.header.routines]
        largest = max(
            settings.bits or (settings.max_bits if isinstance(settings.max_bits, int) else 2**36,)
        )
        first = max(map(len, (locale.number(largest), *labels)))
        self.screen.show([Rule(), Note(locale("first_pass"))])
        unit = f"{locale('cycles')} {locale('time'):>7}"
        corner = "" if labels else locale("bits_unit")
        heads = ["", *map(self.screen.shown, titles)], [corner, *[unit] * len(titles)]
        widths = widened([first, *[0] * len(titles)], *heads)
        has_room = gap_between(widths, self.screen.width) > 0
        self._with_cycles = has_room and bool(run.header.machine.cycles_per_second)
        if self._with_cycles:
            return RowTable(self.screen, widths, *heads)
        return RowTable(self.screen, [first, *[TIME_WIDTH] * len(titles)], [corner, *titles])

    def _cell(self, m: Measurement | None) -> Cell:
        if m is None:
            return "-", "dim"
        if m.status != "ok" or not m.seconds:
            return self.locale(f"status_{m.status}"), STYLES["bad"]
        time = self.locale.duration(m.seconds)
        if self._with_cycles:
            return f"{self.locale.count(m.cycles or 0)} {time:>7}", ""
        return time.replace(" ", "").rjust(TIME_WIDTH), ""

    def _first_row(self, first: Measurement, run: Run) -> None:
        series, bits = Series(first.operation, first.input), first.bits
        if (series, bits) in self._shown:
            return
        self._shown.add((series, bits))
        settings, label = run.header.settings, self.locale.number(bits)
        every = [Series(*pair) for pair in product(settings.operations, settings.inputs)]
        labels = [self._series_label(each) for each in every] if len(every) > 1 else []
        self._table = self._table or self._start_first_pass(run, labels)
        if labels:
            if bits != self._last_bits:
                self.screen.show([Note(self.locale.bits(bits), "heading")])
            self._last_bits = bits
            label = self._series_label(series).ljust(max(map(len, labels)))
        row = run.row(series, bits)
        self._table.row([(label, ""), *(self._cell(row.get(i.name)) for i in run.header.routines)])

    def _final_tables(self, run: Run) -> None:
        """Columns that do not fit go to a further table; cycles are shown if they cause none."""
        locale, width, tables = self.locale, self.screen.width, run.tables
        if tables:
            self.screen.show([Rule(), times.legend(locale)])
        for series, sizes in tables.items():
            if len(tables) > 1:
                self.screen.show([Note(measuring.series_name(series, locale), "heading")])
            rows = self.screen.rows(times.table(run, series, locale, cycles=True), width)
            if len(rows) > len(sizes) + 1 or not run.header.machine.cycles_per_second:
                rows = self.screen.rows(times.table(run, series, locale), width)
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
            locale, best = self.locale, naming.term(name, self.locale)
            self.screen.aside(
                f"{locale.number(event.bits):>13}  {locale('leading')} {best:<18}"
                f"{locale.duration(seconds):>8}"
            )

    def _contest(self, contest: trials.Contest) -> None:
        """The head of a column of times ends in a space, where its cells have their mark."""
        locale, winner = self.locale, contest.winner
        size, verdict = locale.number(winner.bits), tuning.verdict(contest, locale)
        if winner.stage == "k":
            *names, time = tuning.k_head(locale)[0]
            head = [locale("bits_unit"), *names, f"{time} ", locale("column_margin")]
            self._table = self._table or RowTable(self.screen, K_WIDTHS, head)
            for number, trial in enumerate(contest.trials):
                mark = tuning.mark(contest, trial)
                *cells, time = tuning.k_cells(trial, locale)
                texts = [*cells, time + mark, verdict if mark == "*" else ""]
                self._table.row(
                    [("" if number else size, ""), *((text, MARK_STYLES[mark]) for text in texts)]
                )
        elif winner.stage == "dyadic":
            methods = (f"{naming.term(method, locale)} " for method in DYADIC_METHODS)
            head = [locale("column_element"), *methods, "k", locale("column_margin")]
            self._table = self._table or RowTable(self.screen, DYADIC_WIDTHS, head)
            best = [self._best_of(contest, method) for method in DYADIC_METHODS]
            inner_k = str(best[-1].k) if best[-1] else ""
            cells_of_methods = (self._trial_cell(contest, trial) for trial in best)
            self._table.row([(size, ""), *cells_of_methods, (inner_k, ""), (verdict, "")])

    @staticmethod
    def _best_of(contest: trials.Contest, method: str) -> events.Trial | None:
        own = [trial for trial in contest.trials if trial.algorithm == method]
        return min(own, key=lambda trial: (trial is not contest.best, trial.seconds), default=None)

    def _trial_cell(self, contest: trials.Contest, trial: events.Trial | None) -> Cell:
        if trial is None:
            return "- ", "dim"
        mark = tuning.mark(contest, trial)
        return self.locale.duration(trial.seconds or 0).replace(" ", "") + mark, MARK_STYLES[mark]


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
            case (
                events.NativeMissing()
                | events.ProfileIgnored()
                | events.ProfileOutdated()
                | events.FloatStateChanged()
            ):
                lines = narration.render(event, run, self.locale)
            case events.Finished() if any(g.verdict != "within" for g in run.all(events.Gate)):
                lines = conclusions.gate_lines(run, self.locale)
        for row in (row for line in lines for row in lay_out(line, RIGHT_MARGIN)):
            print(row.text, file=sys.stderr, flush=True)
