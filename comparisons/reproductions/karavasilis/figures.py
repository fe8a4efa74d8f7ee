"""The counterparts of the paper's Figures 3 to 5 and 7 to 9."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from comparisons.figures.axes import MARKERS, RATIO_LABEL, grid, log_axis, short
from comparisons.figures.style import BLACK, BLUE, COLOURS, GREY, VERMILION, panels
from comparisons.reproductions.karavasilis.curves import master_curve
from comparisons.reproductions.karavasilis.databank import FEWEST_RUNS, PRINTED
from comparisons.reproductions.karavasilis.oscillators import EQUATIONS
from comparisons.reproductions.refits import Refit

_BY_RECORD = (*COLOURS[:-1], GREY)  # black is for the median
_LARGEST_RATIO = 3.0
_BINS = np.linspace(0, _LARGEST_RATIO, 46)
_CLOUD: dict[str, Any] = {
    "linestyle": "",
    "marker": ".",
    "markersize": 2.5,
    "alpha": 0.5,
    "rasterized": True,
}


def master_curves(systems: pd.DataFrame, frames: pd.DataFrame, eq9: Refit, eq16: Refit) -> Figure:
    """Π1 against Π3, with each fit's power of Π2 divided out so that it is one line."""
    figure, axes = panels(1, 2, size=(5.0, 4.0))
    sets = (systems, eq9, "oscillators"), (frames, eq16, "frames")
    for ax, (table, fit, title) in zip(axes, sets, strict=True):
        ax.set(title=title, xlabel="Π3", ylabel=f"Π1 / Π2^{fit.published['s']:g}")
        if table.empty:
            continue
        power = table["pi2"] ** fit.published["s"]
        ax.plot(table["pi3"], table["pi1"] / power, color=GREY, **_CLOUD, label="histories")
        refitted = master_curve(table, **fit.fitted) / power
        ax.plot(table["pi3"], refitted, color=BLUE, **_CLOUD, label="refitted")
        line = pd.DataFrame({"pi2": 1.0, "pi3": np.geomspace(*table["pi3"].agg(["min", "max"]))})
        ax.plot(
            line["pi3"], master_curve(line, **fit.published), color=VERMILION, label=fit.equation
        )
        log_axis(ax.xaxis, table["pi3"].min(), table["pi3"].max())
        ax.legend(frameon=False, fontsize=8, markerscale=3)
    return figure


def oscillator_ratios(systems: pd.DataFrame) -> Figure:
    figure, axes = panels(1, len(EQUATIONS), size=(3.8, 3.3))
    for ax, (equation, column) in zip(axes, EQUATIONS.items(), strict=True):
        for ratio, rows in systems.groupby("strength_ratio"):
            _histogram(ax, rows[column] / rows["peak_m"], histtype="step", label=f"R = {ratio:g}")
        ax.set(title=equation)
        ax.sharey(axes[0])
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside right center", frameon=False)
    return figure


def frame_ratios(samples: Mapping[str, pd.Series]) -> Figure:
    figure, axes = grid(len(samples), 3, (3.9, 3.1))
    for ax, (name, ratios) in zip(axes, samples.items(), strict=True):
        _histogram(ax, ratios, color=BLUE)
        lines = [f"median {ratios.median():.2f}, CoV {ratios.std() / ratios.mean():.2f}"]
        if name in PRINTED:
            median, scatter = PRINTED[name]
            ax.axvline(median, color=VERMILION, linestyle="--")
            lines.append(f"paper {median:.2f}" + (f", {scatter:.2f}" if scatter else ""))
        ax.text(1, 1, "\n".join(lines), transform=ax.transAxes, ha="right", va="top", fontsize=8)
        ax.set_title(name, fontsize=9)
    return figure


def _histogram(ax: Axes, ratios: pd.Series, **style: Any) -> None:
    kept = ratios.dropna().clip(upper=_LARGEST_RATIO)
    weights = np.full(len(kept), 100 / max(len(kept), 1))
    ax.hist(kept, _BINS.tolist(), weights=weights, **style)
    ax.axvline(1, color=BLACK, linewidth=0.8)
    ax.set(xlabel=f"{RATIO_LABEL} (last bin: 3 and over)", ylabel="% of cases")


def valley(table: pd.DataFrame, bands: pd.DataFrame) -> Figure:
    """Figure 7, with each record in a colour of its own."""
    figure, (ax,) = panels(size=(10.0, 5.0))
    ax.set(xlabel="Π2 = Vy / (m ap)", ylabel="Π1 = roof displacement · ωp² / ap")
    if table.empty:
        return figure
    for index, (name, rows) in enumerate(table.groupby("record", sort=False)):
        turn, colour = divmod(index, len(_BY_RECORD))
        style: dict[str, Any] = _CLOUD | {"marker": MARKERS[turn % len(MARKERS)]}
        ax.plot(rows["pi2"], rows["pi1"], **style, color=_BY_RECORD[colour], label=short(name))
    bands = bands[bands["runs"] >= FEWEST_RUNS]
    ax.plot(bands["pi2_median"], bands["pi1_median"], "o-", color=BLACK, ms=3, label="median")
    for place, word in ((0.3, " valley?"), (0.7, " peak?")):
        ax.axvline(place, color=GREY, linestyle="--")
        ax.text(place, 1, word, transform=ax.get_xaxis_transform(), va="top", fontsize=9)
    log_axis(ax.xaxis, min(table["pi2"].min(), 0.25), max(table["pi2"].max(), 1), most=9)
    ax.set_ylim(bottom=0)
    figure.legend(loc="outside right center", frameon=False, fontsize=8, markerscale=2)
    return figure


def beta(table: pd.DataFrame) -> Figure:
    figure, (left, right) = panels(1, 2, size=(4.4, 3.6))
    heights = table.assign(eq17=table["beta"] * table["max_drift"] / table["eq17_drift"])
    medians = heights.groupby("stories")[["beta", "eq17"]].median()
    left.plot(table["stories"], table["beta"], color=GREY, **_CLOUD)
    left.plot(medians["beta"], "o-", color=BLUE, label="median of the histories")
    left.plot(medians["eq17"], "s--", color=VERMILION, label="median of Eq. 17")
    left.set(xlabel="stories", xticks=medians.index, ylabel="β = roof drift / maximum drift")
    left.legend(frameon=False, fontsize=8)
    right.plot(table["ductility"], table["beta"], color=GREY, **_CLOUD)
    right.set(xlabel="roof displacement / uy", ylabel="β")
    return figure
