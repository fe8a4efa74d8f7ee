"""Figures of approximate/exact for the methods of one contest, each of which covers some case."""

import math

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from comparisons.figures import axes as shared
from comparisons.figures.style import BLACK, BLUE, SKY, VERMILION, panels
from comparisons.statistics.samples import QUANTITIES, Sample

TREND_LABELS = {"period_s": "T (s)", "t_over_tp": "T / Tp", "rho": "ρ"}
HISTOGRAM_REACH = 5.0  # ratios beyond this, either way, are gathered in the end bins
PARITY_POINTS = 1500


def trend_figure(trends: pd.DataFrame, methods: list[str]) -> Figure:
    """The median ratio against T, T/Tp and ρ, in as many rows as keep the lines apart."""
    trends = trends[trends["variable"].isin(TREND_LABELS)]
    variables = [name for name in TREND_LABELS if (trends["variable"] == name).any()]
    rows = shared.in_rows(methods)
    figure, axes = panels(len(rows), len(variables), size=(11 / len(variables), 2.9))
    for number, names in enumerate(rows):
        row = axes[number * len(variables) : (number + 1) * len(variables)]
        shown = trends[trends["method"].isin(names)]
        for ax, variable in zip(row, variables, strict=True):
            bins = shown[shown["variable"] == variable]
            rigid = _variable_axis(ax, trends.loc[trends["variable"] == variable, "centre"])
            for index, name in enumerate(names):
                line = bins[bins["method"] == name]
                ax.plot(np.minimum(line["centre"], rigid), line["median"], **shared.series(index))
            shared.ratio_axis(ax, shown["median"])
            ax.set_xlabel(TREND_LABELS[variable])
        row[0].set_ylabel(f"median {shared.RATIO_LABEL}")
        handles = [Line2D([], [], **shared.series(index)) for index in range(len(names))]
        shared.side_legend(row[-1], handles, names)
    return figure


def _variable_axis(ax: Axes, values: pd.Series) -> float:
    """Lay out the axis, and return the place on it that stands for infinity."""
    finite = values[np.isfinite(values)]
    low, high = (finite.min(), finite.max()) if len(finite) else (1.0, 1.0)
    rigid = high * max(high / low, 4) ** 0.25
    if len(finite) == len(values):
        shared.log_axis(ax.xaxis, low, high, most=6)
        return rigid
    shared.log_axis(ax.xaxis, low, rigid, most=6)
    ticks = [tick for tick in ax.get_xticks() if tick <= high * 1.01 and len(finite)]
    ax.set_xticks([*ticks, rigid], [*(f"{tick:.4g}" for tick in ticks), "∞"])
    return rigid


def histogram_figure(samples: list[Sample]) -> Figure:
    """A histogram a method, stacked on one axis so that they can be compared by eye."""
    ratios = [sample.ratio[sample.counted] for sample in samples]
    reach = np.clip(
        max(np.abs(np.log(each)).max() for each in ratios), 0.2, np.log(HISTOGRAM_REACH)
    )
    bins = 2 * int(np.clip(2 * math.sqrt(max(map(len, ratios))), 12, 40))
    edges = np.exp(np.linspace(-reach, reach, bins + 1))
    figure, (ax,) = panels(size=(11, 0.9 + 0.42 * len(samples)))
    for row, each in enumerate(ratios):
        counts = np.histogram(np.clip(each, edges[0], edges[-1]), edges)[0]
        tops, half = 0.85 * counts / counts.max() - row, bins // 2
        ax.stairs(tops[:half], edges[: half + 1], baseline=-row, fill=True, color=VERMILION)
        ax.stairs(tops[half:], edges[half:], baseline=-row, fill=True, color=SKY)
    medians = np.clip([np.median(each) for each in ratios], edges[0], edges[-1])
    places = -np.arange(len(samples))
    ax.plot(medians, places, "^", color=BLACK, markersize=5, clip_on=False)
    ax.axvline(1, color=BLACK, linewidth=0.8)
    shared.log_axis(ax.xaxis, edges[0], edges[-1], most=14)
    ax.set_yticks(places, [shared.short(sample.method.name) for sample in samples], va="bottom")
    ax.tick_params(axis="y", length=0)
    ax.spines["left"].set_visible(False)
    ax.set(ylim=(places[-1] - 0.25, 1), xlabel=f"← unsafe     {shared.RATIO_LABEL}     safe →")
    return figure


def parity_figure(samples: list[Sample]) -> Figure:
    """Each method's estimates against the exact values, in a panel of its own."""
    quantity = samples[0].quantity
    factor, unit = (1, "m") if quantity == "roof" else (100, "%")
    columns = 5 if len(samples) > 8 or len(samples) == 5 else 4
    figure, axes = shared.grid(len(samples), columns, (11 / columns, 11 / columns + 0.1))
    exact = factor * samples[0].exact
    low, high = exact[exact > 0].min() / 1.6, exact[exact > 0].max() * 1.6
    for index, (ax, sample) in enumerate(zip(axes, samples, strict=True)):
        cases = shared.spread(np.flatnonzero(sample.counted).tolist(), PARITY_POINTS)
        estimates = np.clip(factor * sample.estimate[cases], low, high)
        size, alpha = (4, 0.7) if len(cases) < 150 else (2.2, 0.3)
        dots = {"markersize": size, "alpha": alpha, "markeredgewidth": 0, "rasterized": size < 4}
        ax.plot(exact[cases], estimates, "o", color=BLUE, **dots)
        ax.plot([low, high], [low, high], color=BLACK, linewidth=0.8)
        for axis in (ax.xaxis, ax.yaxis):
            shared.log_axis(axis, low, high, most=5)
        ax.tick_params(labelsize=8, labelleft=index % columns == 0)
        ax.set_title(shared.short(sample.method.name, 30), fontsize=9, y=1)
    figure.supxlabel(f"exact {QUANTITIES[quantity]} ({unit})", fontsize=10)
    figure.supylabel(f"approximate ({unit})", fontsize=10)
    return figure
