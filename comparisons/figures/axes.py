"""Axes, legends and labels that the report's figures share."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from matplotlib.ticker import FixedLocator, NullLocator

from comparisons.figures.style import BLACK, COLOURS, literal, panels

BOTTOM_MARGIN = 0.55  # inches
MARKERS = "osD^vPX"
RATIO_LABEL = "approximate / exact"
# Round numbers of one decade, from the densest set to the sparsest.
_ROUND = (
    (1, 1.1, 1.2, 1.3, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8, 9),
    (1, 1.2, 1.5, 2, 3, 4, 6, 8),
    (1, 1.5, 2, 3, 5, 7),
    (1, 2, 5),
    (1, 3),
    (1,),
)


def short(name: str, most: int = 42) -> str:
    """A name as typed, or its end if it would crowd the plot: names mostly differ there."""
    if len(name) > most:
        name = name.split("/", 1)[-1]  # a catalog's name says the least
    return literal(name if len(name) <= most else f"…{name[1 - most :]}")


def series(index: int) -> dict[str, Any]:
    """A line style told apart by its marker as well as its colour."""
    turn = index % len(COLOURS)
    return {"color": COLOURS[turn], "marker": MARKERS[turn], "markersize": 4, "linewidth": 1.3}


def in_rows(items: Sequence[Any]) -> list[Sequence[Any]]:
    """Even batches, none with more lines than there are colours."""
    size = math.ceil(len(items) / math.ceil(len(items) / len(COLOURS)))
    return [items[start : start + size] for start in range(0, len(items), size)]


def grid(count: int, columns: int, size: tuple[float, float]) -> tuple[Figure, list[Axes]]:
    """Just `count` panels."""
    columns = min(columns, count)
    figure, axes = panels(math.ceil(count / columns), columns, size=size)
    for spare in axes[count:]:
        spare.remove()
    return figure, axes[:count]


def round_ticks(low: float, high: float, most: int) -> list[float]:
    """At most `most` round numbers, far enough apart to label on a logarithmic axis."""
    decades = 10.0 ** np.arange(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    for steps in _ROUND:
        ticks = [tick for tick in np.outer(decades, steps).flat if low <= tick <= high]
        if len(ticks) <= most and (np.diff(np.log(ticks)) > math.log(high / low) / 2 / most).all():
            break
    if len(ticks) < 2:  # a span too short to hold two round numbers
        return sorted({float(f"{tick:.2g}") for tick in np.geomspace(low, high, 7)[1::2]})
    return ticks[:: max(math.ceil(len(ticks) / most), 1)]


def log_axis(axis: Axis, low: float, high: float, most: int = 7) -> None:
    """A logarithmic scale, labelled with at most `most` plain numbers."""
    ax, name = axis.axes, "x" if axis is axis.axes.xaxis else "y"
    margin = max(high / low, 2.0) ** 0.05
    low, high = low / margin, high * margin
    getattr(ax, f"set_{name}scale")("log")
    axis.set_minor_locator(NullLocator())
    axis.set_major_locator(FixedLocator(round_ticks(low, high, most)))
    axis.set_major_formatter("{x:.4g}")
    getattr(ax, f"set_{name}lim")(low, high)


def set_margins(
    figure: Figure,
    *,
    left: float,
    right: float,
    top: float = 0.1,
    gap: tuple[float, float] = (0, 0),
) -> None:
    """Lay the panels out by hand, in inches: far quicker than measuring every label."""
    width, height = figure.get_size_inches()
    rows, columns = figure.axes[0].get_gridspec().get_geometry()  # type: ignore[union-attr]
    figure.set_layout_engine(None)
    figure.subplots_adjust(
        left / width,
        BOTTOM_MARGIN / height,
        1 - right / width,
        1 - top / height,
        wspace=gap[0] * columns / (width - left - right - gap[0] * (columns - 1)),
        hspace=gap[1] * rows / (height - top - BOTTOM_MARGIN - gap[1] * (rows - 1)),
    )


def label_width(names: Sequence[str]) -> float:
    """The width in inches of the longest name, as `short` gives it, in 9-point type."""
    font = FontProperties(size=9)
    widths = (text_to_path.get_text_width_height_descent(short(n), font, False)[0] for n in names)
    return max(widths) / 72


def ratio_axis(ax: Axes, ratios: Any) -> None:
    """The vertical axis for these ratios, with a line at 1."""
    ax.axhline(1, color=BLACK, linewidth=0.8, zorder=1)
    log_axis(ax.yaxis, min(np.nanmin(ratios), 0.8), max(np.nanmax(ratios), 1.25), most=6)


def side_legend(
    ax: Axes, handles: Sequence[Artist], labels: Sequence[str], title: str = ""
) -> None:
    ax.legend(
        handles,
        [short(label) for label in labels],
        title=title or None,
        loc="upper left",
        bbox_to_anchor=(1.02, 1),
        frameon=False,
        fontsize=9,
        borderaxespad=0,
    )


def spread(items: Sequence[Any], most: int) -> list[Any]:
    """At most `most` of the items, evenly spaced from the first to the last."""
    picks = np.linspace(0, len(items) - 1, min(most, len(items))).round().astype(int)
    return [items[index] for index in picks]


def thinned(positions: np.ndarray, most: int) -> np.ndarray:
    """A seeded sample of runs. An even stride could fall on the same record of every frame."""
    return np.random.default_rng(0).permutation(positions)[:most]
