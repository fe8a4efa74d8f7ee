"""The counterparts of the paper's Figures 1, 2 and 6 to 9."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.figure import Figure

from approximations import FrameSummary
from approximations.beam import beam_modes
from comparisons.figures.axes import RATIO_LABEL
from comparisons.figures.style import BLACK, GREY, panels
from comparisons.reproductions.akkar.errors import enough


def mode_shapes(frames: Sequence[FrameSummary]) -> Figure:
    figure, axes = panels(2, 2, size=(4.2, 3.6))
    levels, cantilever = np.linspace(0, 1, 50), beam_modes(0.0, 1)
    for stories, left, right in zip((5, 20), axes[::2], axes[1::2], strict=True):
        for ax, values in ((left, cantilever.shapes(levels)), (right, cantilever.slopes(levels))):
            ax.plot(values / values[-1], levels, "--", color=BLACK, label="ρ = 0 (a cantilever)")
        shown = [frame for frame in frames if frame.stories == stories]
        for frame, style in zip(shown, _styles([frame.rho for frame in shown]), strict=True):
            floors, drifts = frame.floor_heights / frame.height, frame.modal_drifts[:, 0]
            left.plot([0, *frame.mode_shapes[:, 0]], [0, *floors], **style)
            right.plot(drifts / drifts.max(), floors - 0.5 / stories, **style)
        left.set(xlabel=f"first mode of {stories} stories", ylabel="z / H")
        right.set(xlabel="its story drift, over the largest", ylabel="z / H")
    return _with_legend(figure)


def gammas(table: pd.DataFrame) -> Figure:
    figure, (left, middle, right) = panels(1, 3, size=(4.0, 3.8))
    for rows, style in _by_rho(table):
        period, colour = rows["period_s"], style["color"]
        for ax, ours, printed in ((left, "gamma1", "gamma1_eq9"), (right, "gamma2", "gamma2_eq11")):
            ax.plot(period, rows[ours], "o", markersize=3, color=colour)
            ax.plot(period, rows[printed], **style)
        middle.plot(period, rows["roof_over_shear_frame"], "o", markersize=3, color=colour)
    left.set(ylabel="γ1: frames (dots) and Eq. 9 (lines)")
    middle.set(ylabel="roof displacement over a shear frame's")
    right.set(ylabel="γ2: frames (dots) and Eq. 11 (lines)")
    for ax in figure.axes:
        ax.set(xlabel="T (s)")
    return _with_legend(figure)


def errors(by_pulse: pd.DataFrame, by_period: pd.DataFrame) -> Figure:
    """The grey bands are the paper's claims."""
    figure, axes = panels(2, 3, size=(4.0, 3.3))
    columns = {
        "ground_mean": "mean ratio, ground story",
        "max_mean": "mean ratio, maximum drift",
        "max_deviation": "deviation, maximum drift",
    }
    sets = (
        (axes[:3], by_pulse, "t_over_tp", "T / Tp, with a pulse", (0, 1.5), (0.9, 1.1)),
        (axes[3:], by_period, "period_s", "T (s), with no pulse", (0.3, 2), (0.9, 1.15)),
    )
    for row, table, across, label, span, band in sets:
        for ax, (column, name) in zip(row, columns.items(), strict=True):
            limits = ((0, 1.5), 0, 0.1) if column == "max_deviation" else (span, *band)
            ax.fill_between(*limits, color=GREY, alpha=0.2, linewidth=0)
            for rows, style in _by_rho(enough(table)):
                ax.plot(rows[across], rows[column], marker=".", **style)
            ax.set(xlabel=label, ylabel=name)
    return _with_legend(figure)


def rivals(table: pd.DataFrame) -> Figure:
    figure, axes = panels(1, 2, size=(4.8, 3.8))
    shear = {
        "miranda_30": "Miranda, α = 30",
        "iwan": "Iwan, the frame's height",
        "iwan_code_height": "Iwan, the height that T implies",
    }
    shown = ((math.inf, shear), (2.0, {"miranda_10": "Miranda, α = 10"}))
    for ax, (rho, methods) in zip(axes, shown, strict=True):
        rows = table[table["rho"] == rho]
        for column, label in {"akkar": "Eq. 12", **methods}.items():
            ax.plot(rows["period_s"], rows[column], marker=".", label=label)
        ax.axhline(1, color=BLACK, linewidth=0.8)
        ax.set(xlabel="T (s)", ylabel=f"mean {RATIO_LABEL}", title=_label(rho))
        ax.legend(frameon=False, fontsize=8)
    return figure


def _label(rho: float) -> str:
    return f"ρ = {rho:g}".replace("inf", "∞")


def _styles(rhos: Sequence[float]) -> list[dict[str, Any]]:
    colours = colormaps["viridis"](np.linspace(0, 0.9, len(rhos)))
    pairs = zip(rhos, colours, strict=True)
    return [{"color": colour, "linewidth": 1.2, "label": _label(rho)} for rho, colour in pairs]


def _by_rho(table: pd.DataFrame) -> Iterator[tuple[pd.DataFrame, dict[str, Any]]]:
    groups = dict(list(table.groupby("rho")))
    return zip(groups.values(), _styles(list(groups)), strict=True)


def _with_legend(figure: Figure) -> Figure:
    entries = max((ax.get_legend_handles_labels() for ax in figure.axes), key=lambda e: len(e[0]))
    if entries[0]:
        figure.legend(*entries, loc="outside right center", frameon=False, fontsize=8)
    return figure
