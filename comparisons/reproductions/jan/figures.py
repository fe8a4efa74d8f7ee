"""The counterparts of the paper's Figures 2 to 16."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from approximations import jan
from comparisons.figures.axes import series
from comparisons.figures.style import BLACK, BLUE, GREY, VERMILION, panels
from comparisons.reproductions.jan.design import READ, median_spectrum
from comparisons.reproductions.jan.factors import TABLES
from records import Record

_DISTANCES = ("0 to 2 km", "2 to 5 km", "5 to 8 km", "8 to 12 km")


def factors(statistics: pd.DataFrame) -> Figure:
    figure, axes = panels(2, len(TABLES), size=(2.3, 2.9))
    cells = [(measure, factor) for measure in ("median", "dispersion") for factor in TABLES]
    for ax, (measure, factor) in zip(axes, cells, strict=True):
        for (level, pga), colour in zip(jan.PGA_G.items(), (BLUE, VERMILION), strict=True):
            rows = statistics[(statistics["factor"] == factor) & (statistics["level"] == level)]
            ax.plot(rows["stories"], rows[measure], "o-", color=colour, label=f"ours, {pga:.2f} g")
            printed = rows["stories"], rows[f"published_{measure}"], "s--"
            ax.plot(*printed, color=colour, fillstyle="none", label=f"published, {pga:.2f} g")
        ax.set(xlabel="stories", xticks=jan.STORIES, ylabel=f"{measure} of {TABLES[factor][1]}")
        ax.set_ylim(0, 1.15 * ax.get_ylim()[1])
    entries = axes[0].get_legend_handles_labels()
    figure.legend(*entries, loc="outside upper center", ncols=4, frameon=False)
    return figure


def distance(models: pd.DataFrame) -> Figure:
    figure, axes = panels(1, 2, size=(4.4, 3.6))
    for ax, (level, pga) in zip(axes, jan.PGA_G.items(), strict=True):
        for model, rows in models[models["level"] == level].groupby("model"):
            label = f"model {model}, for {_DISTANCES[model - 1]}"
            ax.plot(rows["stories"], rows["theta_median"], **series(model - 1), label=label)
        ax.set(xlabel="stories", xticks=jan.STORIES, ylabel="median of αθ", title=f"{pga:.2f} g")
        ax.set_ylim(0, 1.1 * np.nan_to_num(models["theta_median"].max(), nan=1))
    axes[0].legend(frameon=False, fontsize=8)
    return figure


def spectra(records: Sequence[Record]) -> Figure:
    figure, (ax,) = panels(size=(7.5, 4.2))
    periods = np.geomspace(0.05, 5, 90)
    for record in records:
        ax.plot(periods, [record.psa(t) / record.pga for t in periods], color=GREY, linewidth=0.5)
    ax.plot(
        periods, [median_spectrum(records, t) for t in periods], color=BLUE, lw=2, label="median"
    )
    ax.plot(*zip(*READ.values(), strict=True), "*", color=BLACK, ms=10, label="the paper's median")
    ax.set(xlabel="period (s)", ylabel="Sa / PGA, 5 % damping", xlim=(0, 5), ylim=(0, None))
    ax.legend(frameon=False)
    return figure
