"""The look that all plots share."""

from collections.abc import Callable, Sequence
from itertools import cycle, islice
from math import log2, log10
from typing import Any

from ssatest.output.locale import Locale, printable
from ssatest.output.report.plain_matplotlib import (
    Axes,
    FixedLocator,
    FuncFormatter,
    Line2D,
    NullLocator,
)
from ssatest.results.digits import DIGITS_PER_BIT

# Okabe and Ito's colours, which the colour-blind can tell apart, less the yellow. Markers and
# dashes differ as well, so that nothing rests on colour alone.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9", "#000000")
MARKERS = "os^Dv<>ph"
DASHES = ("-", "--", ":")
GREY = "#666666"
SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def style(index: int) -> dict[str, Any]:
    colour, dash = COLOURS[index % len(COLOURS)], DASHES[index // len(COLOURS) % len(DASHES)]
    marker = next(islice(cycle(MARKERS), index, None))
    return {
        "color": colour,
        "linestyle": dash,
        "marker": marker,
        "markersize": 3.5,
        "linewidth": 1.4,
    }


def _round_ticks(low: float, high: float, most: int) -> list[int]:
    """Return round whole numbers for a logarithmic axis, as many as fit evenly.

    >>> _round_ticks(15, 700, 6), _round_ticks(15, 9e7, 4), _round_ticks(950, 1050, 6)
    ([20, 50, 100, 200, 500], [100, 10000, 1000000], [1000])
    """
    for steps, stride in (((1, 2, 5), 1), ((1, 3), 1), *(((1,), stride) for stride in (1, 2, 4))):
        ticks = [m * 10**e for e in range(0, 20, stride) for m in steps if low <= m * 10**e <= high]
        if len(ticks) <= most:
            break
    return ticks or [max(1, round((low * high) ** 0.5))]


class Chart:
    def __init__(self, axes: Axes, locale: Locale, *, narrow: bool) -> None:
        self.axes, self.locale, self.narrow = axes, locale, narrow
        self._legend: dict[str, Line2D] = {}
        axes.grid(color="#e4e4e4", linewidth=0.7)
        axes.set_axisbelow(True)
        axes.spines[["top", "right"]].set_visible(False)

    def draw(
        self, label: str, points: dict[int, float] | Sequence[tuple[float, float]], **look: Any
    ) -> None:
        pairs = list(points.items() if isinstance(points, dict) else points)
        if pairs:
            [line] = self.axes.plot([x for x, _ in pairs], [y for _, y in pairs], **look)
            self._legend.setdefault(printable(label), line)

    def size_axis(self, key: str) -> None:
        """Powers of two, no more of them than have room."""
        axes = self.axes
        axes.set_xscale("log", base=2)
        low, high = (log2(limit) for limit in axes.get_xlim())
        step = max(1, -(-int(high - low) // (6 if self.narrow else 12)))
        powers = [power for power in range(0, 64, step) if low <= power <= high]
        if len(powers) > 1:
            axes.xaxis.set_major_locator(FixedLocator([2.0**power for power in powers]))
            axes.xaxis.set_major_formatter(
                FuncFormatter(lambda x, _: "2" + str(round(log2(x))).translate(SUPERSCRIPTS))
            )
        else:
            axes.xaxis.set_major_locator(
                FixedLocator([2 ** (low + (high - low) * part) for part in (0.1, 0.5, 0.9)])
            )
            axes.xaxis.set_major_formatter(FuncFormatter(lambda x, _: self.locale.number(round(x))))
        axes.xaxis.set_minor_locator(NullLocator())
        axes.set_xlabel(self.locale(key))
        self._digits_axis()

    def _digits_axis(self) -> None:
        """The same sizes along the top, in round numbers of decimal digits."""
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
            return self.locale.number(round(digits))

        top.xaxis.set_major_locator(FixedLocator(ticks))
        top.xaxis.set_major_formatter(FuncFormatter(text))
        top.xaxis.set_minor_locator(NullLocator())
        top.set_xlabel(self.locale("axis_digits"))

    def log_axis(self, key: str, text: Callable[[float], str], top: float | None = None) -> None:
        """A logarithmic scale with the finest round ticks that leave room for their labels."""
        axes = self.axes
        axes.set_yscale("log")
        low, high = axes.get_ylim()
        if top and high > top:
            least = axes.dataLim.ymin
            low, high = axes.set_ylim(least / 1.1, max(top, 2 * least))
        for steps in (
            (1, 1.1, 1.2, 1.3, 1.5, 1.7, 2, 2.5, 3, 4, 5, 6, 7, 8, 9),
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
        axes.yaxis.set_major_formatter(FuncFormatter(lambda y, _: text(y)))
        axes.yaxis.set_minor_locator(NullLocator())
        axes.set_ylabel(self.locale(key))

    def finish(self, title: str) -> None:
        """The legend stands outside the plot, where it can hide nothing."""
        self.axes.set_title(
            title.replace(": ", "\n", 1) if self.narrow else title,
            loc="left",
            fontweight="bold",
            fontsize=10.5,
        )
        place: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1.01, 1)}
        if self.narrow:
            place = {"loc": "upper center", "bbox_to_anchor": (0.42, -0.2), "ncols": 2}
        # The texts are set afterwards: matplotlib drops a label that starts with an underscore.
        legend = self.axes.legend(
            self._legend.values(), ["."] * len(self._legend), frameon=False, **place
        )
        for text, label in zip(legend.get_texts(), self._legend, strict=True):
            text.set_text(label if len(label) <= 24 else label[:23] + "…")
