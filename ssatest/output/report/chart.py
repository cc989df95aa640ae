"""Drawing a plot with matplotlib."""

import io
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from math import log2, log10
from typing import Any

from ssatest import messages
from ssatest.messages import Message, figures, printable, say
from ssatest.output.report.plain_matplotlib import (
    Axes,
    Figure,
    FixedLocator,
    FuncFormatter,
    Line2D,
    MaxNLocator,
    NullLocator,
    our_style,
)
from ssatest.output.report.plots import Curve, Plot
from ssatest.results.digits import DIGITS_PER_BIT

# Okabe and Ito's palette for colour-blind readers, without its yellow. Markers and dashes differ as
# well, so that colour is never the only difference between two curves.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9", "#222222")
MARKERS = "os^Dv<>ph"
DASHES = ("-", "--", ":")
INK, GREY, GRID = "#000000", "#666666", "#e4e4e4"
CURVE_ID = "curve-"  # a curve's id in an SVG is this prefix followed by the curve's index
LONGEST_LABEL = 24
SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def look(curve: Curve) -> dict[str, Any]:
    """Return matplotlib's options for a curve."""
    usual = {
        "color": COLOURS[curve.look % len(COLOURS)],
        "linestyle": DASHES[curve.look // len(COLOURS) % len(DASHES)],
        "marker": MARKERS[curve.look % len(MARKERS)],
        "markersize": 3.5,
        "linewidth": 1.4,
    }
    forms: dict[str, dict[str, Any]] = {
        "trend": {"marker": ""},
        "rings": {"linestyle": "", "markersize": 6, "fillstyle": "none"},
        "specks": {"linestyle": "", "marker": ".", "markersize": 3, "color": GREY},
        "crosses": {"linestyle": "", "marker": "x", "markersize": 9, "color": INK},
    }
    return usual | forms.get(curve.form, {})


def _round_time(seconds: float) -> str:
    """Format a time for an axis label, in a suitable unit and without trailing zeros."""
    unit, size = next(
        u for u in reversed(figures.TIME_UNITS) if seconds >= 0.999 * u[1] or u[0] == "ns"
    )
    return messages.Figure(f"{seconds / size:.4g} {unit}")


def _round_ticks(low: float, high: float, most: int) -> list[int]:
    """Return round, evenly spaced ticks for a logarithmic axis, aiming for at most `most`.

    >>> _round_ticks(15, 700, 6), _round_ticks(15, 9e7, 4), _round_ticks(950, 1050, 6)
    ([20, 50, 100, 200, 500], [100, 10000, 1000000], [1000])
    """
    for steps, stride in (((1, 2, 5), 1), ((1, 3), 1), *(((1,), stride) for stride in (1, 2, 4))):
        ticks = [m * 10**e for e in range(0, 20, stride) for m in steps if low <= m * 10**e <= high]
        if len(ticks) <= most:
            break
    return ticks or [max(1, round((low * high) ** 0.5))]


class Chart:
    """Draws one plot on the given matplotlib axes."""

    def __init__(self, axes: Axes, plot: Plot, lang: str, *, narrow: bool = False) -> None:
        self.axes, self.plot, self.lang, self.narrow = axes, plot, lang, narrow
        self.lines: dict[str, Line2D] = {}
        axes.grid(color=GRID, linewidth=0.7)
        axes.set_axisbelow(True)
        axes.spines[["top", "right"]].set_visible(False)
        for index, curve in enumerate(plot.curves):
            if curve.dots:
                xs, ys, _ = zip(*curve.dots, strict=True)
                [line] = axes.plot(xs, ys, gid=f"{CURVE_ID}{index}", **look(curve))
                self.lines[self._say(curve.label)] = line
        if plot.x_axis == "moment":
            axes.set_xlabel(self._say(Message("seconds into the run")))
        else:
            is_size = plot.x_axis == "size"
            self._size_axis(Message("size (bits)") if is_size else Message("element size (bits)"))
        if plot.y_axis == "k":
            axes.yaxis.set_major_locator(MaxNLocator(nbins=16, integer=True, min_n_ticks=1))
            axes.set_ylabel("k")
        elif plot.y_axis == "time":
            self._log_axis(Message("time for one call"), _round_time)
        else:
            self._log_axis(
                Message("times as long (lower is faster)"), lambda y: messages.Figure(f"{y:.3g}×")
            )

    def _say(self, text: str) -> str:
        """Translate a text into the chart's language, and escape its unprintable characters."""
        return printable(say(text, self.lang))

    def _size_axis(self, label: str) -> None:
        """Set up the size axis, with ticks at as many powers of two as fit.

        A range that holds too few powers of two gets ticks at round sizes instead.
        """
        axes = self.axes
        axes.set_xscale("log", base=2)
        low, high = (log2(limit) for limit in axes.get_xlim())
        step = max(1, -(-int(high - low) // (6 if self.narrow else 12)))
        powers = [power for power in range(0, 64, step) if low <= power <= high]
        if len(powers) > 2:
            axes.xaxis.set_major_locator(FixedLocator([2.0**power for power in powers]))
            axes.xaxis.set_major_formatter(
                FuncFormatter(lambda x, _: "2" + str(round(log2(x))).translate(SUPERSCRIPTS))
            )
        else:
            axes.xaxis.set_major_locator(MaxNLocator(3 if self.narrow else 7, integer=True))
            axes.xaxis.set_major_formatter(
                FuncFormatter(lambda x, _: self._say(figures.number(round(x))))
            )
        axes.xaxis.set_minor_locator(NullLocator())
        axes.set_xlabel(self._say(label))
        self._digits_axis()

    def _digits_axis(self) -> None:
        """Add an axis along the top that gives the sizes in decimal digits."""
        factor: Any = float(DIGITS_PER_BIT)  # it is applied to arrays
        top = self.axes.secondary_xaxis(
            "top", functions=(lambda bits: bits * factor, lambda digits: digits / factor)
        )
        low, high = (limit * factor for limit in self.axes.get_xlim())
        ticks = _round_ticks(low, high, 5 if self.narrow else 9)
        is_long = max(ticks) >= (10**5 if self.narrow else 10**7)

        def text(digits: float, _: object) -> str:
            if is_long and digits >= 100 and log10(digits).is_integer():
                return "10" + str(round(log10(digits))).translate(SUPERSCRIPTS)
            return self._say(figures.number(round(digits)))

        top.xaxis.set_major_locator(FixedLocator(ticks))
        top.xaxis.set_major_formatter(FuncFormatter(text))
        top.xaxis.set_minor_locator(NullLocator())
        top.set_xlabel(self._say(Message("decimal digits")))

    def _log_axis(self, label: str, text: Callable[[float], str]) -> None:
        """Make the y axis logarithmic, with ticks at round values, if possible ten or fewer.

        `label` is the title of the axis, and the function `text` formats the value at each tick.
        """
        axes, top = self.axes, self.plot.top
        axes.set_yscale("log")
        low, high = axes.get_ylim()
        if top and high > top:
            least = axes.dataLim.ymin
            low, high = axes.set_ylim(least / top**0.05, max(top, 1.5 * least))
        for steps in (
            (1, 1.1, 1.2, 1.3, 1.4, 1.5, 1.7, 2, 2.5, 3, 4, 5, 6, 7, 8, 9),
            (1, 1.5, 2, 3, 5, 7),
            (1, 2, 5),
            (1,),
        ):
            ticks = [
                m * 10.0**e for e in range(-12, 9) for m in steps if low <= m * 10.0**e <= high
            ]
            if len(ticks) <= 10:
                break
        axes.yaxis.set_major_locator(FixedLocator(ticks or [(low * high) ** 0.5]))
        axes.yaxis.set_major_formatter(FuncFormatter(lambda y, _: self._say(text(y))))
        axes.yaxis.set_minor_locator(NullLocator())
        axes.set_ylabel(self._say(label))

    def add_title_and_legend(self) -> None:
        """Add the title and the legend. The legend goes beside the plot, so it hides no data."""
        self.axes.set_title(
            self._say(self.plot.title), loc="left", fontweight="bold", fontsize=10.5
        )
        # The texts are set afterwards: matplotlib drops a label that starts with an underscore.
        legend = self.axes.legend(
            self.lines.values(),
            ["."] * len(self.lines),
            frameon=False,
            loc="upper left",
            bbox_to_anchor=(1.01, 1),
        )
        for text, label in zip(legend.get_texts(), self.lines, strict=True):
            text.set_text(
                label if len(label) <= LONGEST_LABEL else label[: LONGEST_LABEL - 1] + "…"
            )


@contextmanager
def drawing(settings: Mapping[str, object] | None = None) -> Iterator[None]:
    """Apply our matplotlib style plus `settings`, and silence warnings about missing glyphs."""
    with our_style(settings or {}), warnings.catch_warnings():
        warnings.filterwarnings(
            "ignore", "Glyph"
        )  # a plug-in's name in a script that the font lacks
        yield


def image(plots: Sequence[Plot], form: str, lang: str) -> bytes:
    """Return the plots, one below the other, as PNG, SVG or PDF."""
    with drawing():
        figure = Figure((8.6, 4.6 * len(plots)), layout="constrained")
        for number, plot in enumerate(plots, start=1):
            Chart(figure.add_subplot(len(plots), 1, number), plot, lang).add_title_and_legend()
        content = io.BytesIO()
        stamps = {"svg": ("Date", "Creator"), "pdf": ("CreationDate", "Creator", "Producer")}
        metadata = dict.fromkeys(stamps.get(form, ("Software",)))
        figure.savefig(content, format=form, dpi=130, metadata=metadata)
    return content.getvalue()
