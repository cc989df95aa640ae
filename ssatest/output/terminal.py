"""What the terminal shows of a run while it goes: the log's opening and end, and tables between."""

from collections.abc import Sequence

from rich.text import Text

from ssatest.output import narration
from ssatest.output.lines import Note, Rule
from ssatest.output.locale import Locale, printable
from ssatest.output.narration import measuring, opening, tuning
from ssatest.output.screen import STYLES, Screen
from ssatest.results import analysis, events, trials
from ssatest.results.events import Event, Measurement
from ssatest.results.run import Run, Series

Cell = tuple[str, str]  # text and style

MARK_STYLES = {"*": "bold green", "=": "green", " ": ""}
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
    def __init__(self, locale: Locale) -> None:
        self.screen = Screen(locale)
        self.locale = self.screen.locale
        self._table: RowTable | None = None
        self._with_cycles = False
        self._last_bits, self._last_title = 0, ""

    def progress(self, event: events.Progress) -> None:
        activity = event.activity
        if activity.isdigit():
            activity = f"{self.locale.number(int(activity))} {self.locale('bits_unit')}"
        self.screen.progress(activity, event.seconds_left)

    def show(self, event: Event, run: Run) -> None:
        locale = self.locale
        match event:
            case events.Header():
                self.screen.show(
                    [
                        *opening.machine(event, run.started, locale),
                        Rule(),
                        *opening.settings(event, locale),
                    ]
                )
            case events.SizeDone():
                self._size(event, run)
            case events.Winner():
                self._contest(trials.last_contest(run))
            case events.SwitchedOff(reason="cutoff" | "memory"):
                name = measuring.label(run, event.operation, event.algorithm)
                if len(run.header.settings.inputs) == 1:  # or else the table says it
                    self.screen.print(
                        Text(printable(locale(f"off_{event.reason}", name=name)), "dim")
                    )
            case events.SizeStarted() | Measurement(status="ok") | events.Gain():
                pass
            case events.StageStarted():
                self._table = None
                title = f"{locale(f'stage_{event.stage}')} ({locale(event.operation)})"
                if title != self._last_title:
                    self.screen.show([Rule(), Note(title, "heading")])
                self._last_title = title
            case _:
                if isinstance(event, events.Finished):
                    self.screen.end_progress()
                self.screen.show(narration.render(event, run, locale))

    def _start_sizes(self, run: Run) -> RowTable:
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
        self.screen.show([Rule(), Note(locale("legend"))])
        if self._with_cycles:
            units = [f"{locale('cycles')} {locale('time'):>7}"] * len(titles)
            return RowTable(
                self.screen, [first, *wide], ["", *titles], [locale("bits_unit"), *units]
            )
        widths = [first, *(max(8, len(title) + 1) for title in titles)]
        return RowTable(self.screen, widths, [locale("bits_unit"), *titles])

    def _cell(self, m: Measurement | None, best: Sequence[str]) -> Cell:
        if m is None:
            return "- ", "dim"
        if m.status != "ok" or not m.seconds:
            return self.locale(f"status_{m.status}")[:7], STYLES["bad"]
        mark = " " if m.algorithm not in best else "*" if m.algorithm == best[0] else "="
        time = self.locale.duration(m.seconds)
        text = (
            f"{self.locale.count(m.cycles or 0)} {time:>7}"
            if self._with_cycles
            else time.replace(" ", "")
        )
        return text + mark, MARK_STYLES[mark]

    def _size(self, event: events.SizeDone, run: Run) -> None:
        self._table = self._table or self._start_sizes(run)
        settings, label = run.header.settings, self.locale.number(event.bits)
        if len(settings.operations) * len(settings.inputs) > 1:
            if event.bits != self._last_bits:
                self.screen.print(Text(label, STYLES["heading"]))
            self._last_bits = event.bits
            product = "a^2" if event.operation == "square" else "a*b"
            label = f"{product} {self.locale(event.input)[:7]:<7}"
        row = run.row(Series(event.operation, event.input), event.bits)
        best = analysis.fastest(row)
        self._table.row(
            [(f"{label} ", ""), *(self._cell(row.get(i.name), best) for i in run.header.routines)]
        )

    def _contest(self, contest: trials.Contest) -> None:
        locale, winner = self.locale, contest.winner
        size, verdict = f"{locale.number(winner.bits)} ", f"{tuning.verdict(winner, locale)} "
        if winner.stage == "k":
            head = [locale("bits_unit"), *tuning.k_head(locale)[0], locale("column_margin")]
            self._table = self._table or RowTable(self.screen, [14, 4, 16, 9, 9, 6, 11, 9], head)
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
