"""A pushover: the curve with its fit, the hinges on the frame's elevation, and the drifts."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from analyses import HingeEvent, Pushover
from comparisons.figures.style import BLACK, BLUE, GREY, VERMILION, literal, panels
from frames import Frame


def pushover_figure(frame: Frame, result: Pushover) -> Figure:
    figure, (curve, elevation, drifts) = panels(1, 3, size=(4.2, 4.6))
    figure.suptitle(literal(frame.name))
    _draw_curve(curve, frame, result)
    _draw_elevation(elevation, frame, result)
    levels = np.cumsum([0, *(story.height for story in frame.stories)])
    drifts.stairs(100 * result.drifts_at_target, levels, orientation="horizontal", linewidth=2)
    drifts.set(xlabel="Story drift (%)", ylabel="Height (m)", xlim=(0, None), ylim=(0, None))
    drifts.set_title(f"At a roof displacement of {result.target_roof:.3g} m", fontsize=10)
    return figure


def _draw_curve(ax: Axes, frame: Frame, result: Pushover) -> None:
    shear = result.base_shear / frame.weight
    ax.plot(result.roof, shear, color=BLUE, linewidth=2, label="Pushover")
    if result.hinges:
        first = result.hinges[0].roof
        ax.plot(first, np.interp(first, result.roof, shear), "^", color=BLUE, label="First hinge")
    if fit := result.fit:
        corners = np.array([0, fit.vy, fit.end_shear]) / frame.weight
        ax.plot([0, fit.uy, fit.end_roof], corners, "--", color=VERMILION, label="Bilinear fit")
        label = f"Vy = {corners[1]:.3g} W, uy = {fit.uy:.3g} m"
        ax.plot(fit.uy, corners[1], "o", color=VERMILION, label=label)
        ax.axvline(result.target_roof, color=GREY, linestyle=":", label="Target")
    else:
        ax.set_title("No yield point", fontsize=10)
    ax.set(xlabel="Roof displacement (m)", ylabel="Base shear / W", xlim=(0, None), ylim=(0, None))
    ax.legend(loc="lower right", fontsize=9)


def _draw_elevation(ax: Axes, frame: Frame, result: Pushover) -> None:
    lines = np.cumsum([0, *frame.bay_widths])
    levels = np.cumsum([0, *(story.height for story in frame.stories)])
    ax.vlines(lines, 0, levels[-1], color=GREY, linewidth=1)
    ax.hlines(levels[1:], 0, lines[-1], color=GREY, linewidth=1)
    ax.axhline(0, color=BLACK, linewidth=2)

    def place(hinge: HingeEvent) -> tuple[float, float]:
        share = 0.15 if hinge.end in ("left", "bottom") else 0.85
        if hinge.member == "beam":
            left, right = lines[hinge.position - 1 : hinge.position + 1]
            return left + share * (right - left), levels[hinge.story]
        bottom, top = levels[hinge.story - 1 : hinge.story + 1]
        return lines[hinge.position - 1], bottom + share * (top - bottom)

    formed = [place(hinge) for hinge in result.hinges if hinge.roof <= result.target_roof]
    if formed:
        size = min(60, 400 / max(len(frame.stories), 2 * len(frame.bay_widths)))
        order = np.arange(1, len(formed) + 1)
        across, up = np.transpose(formed)
        dots = ax.scatter(across, up, c=order, s=size, cmap="viridis", zorder=3)
        ticks = MaxNLocator(integer=True)
        ax.figure.colorbar(dots, ax=ax, label="Order of forming", shrink=0.7, ticks=ticks)
    ax.set_title(f"{len(formed)} hinges at the target", fontsize=10)
    ax.set(xlabel="Width (m)", ylabel="Height (m)")
    ax.grid(False)
