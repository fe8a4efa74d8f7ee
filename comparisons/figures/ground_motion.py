"""A record's traces with its fitted pulse, and spectra."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter

from comparisons.figures.style import BLUE, COLOURS, GREY, VERMILION, literal, panels
from records import G, Record

# The columns of a spectrum that are drawn: the axis label, and the factor to its unit.
_ORDINATES = {
    "psa_g": ("Pseudo-acceleration (g)", 1),
    "peak_m": ("Inelastic displacement (m)", 1),
    "sd_m": ("Elastic displacement (m)", 1),
    "displacement_ratio": ("Inelastic / elastic displacement", 1),
    "drift": ("Ground-story drift (%)", 100),
}


def traces_figure(record: Record) -> Figure:
    """Acceleration, velocity and displacement, with the fitted pulse over the velocity."""
    figure, axes = panels(3, size=(8.0, 1.9))
    traces = (
        ("Acceleration (g)", record.acceleration / G),
        ("Velocity (m/s)", record.velocity),
        ("Displacement (m)", record.displacement),
    )
    for ax, (label, values) in zip(axes, traces, strict=True):
        ax.plot(record.time, values, color=BLUE, linewidth=0.7)
        reach = 1.1 * np.abs(values).max() or 1
        ax.set(ylabel=label, xlim=(0, record.duration), ylim=(-reach, reach))
        ax.tick_params(labelbottom=ax is axes[-1])
    _draw_pulse(axes[1], record)
    axes[-1].set_xlabel("Time (s)")
    about = ", ".join(filter(None, (record.earthquake, record.station)))
    figure.suptitle(literal(f"{record.name}\n{about}".strip()), fontsize="medium")
    figure.align_ylabels()
    return figure


def _draw_pulse(ax: Axes, record: Record) -> None:
    pulse = record.pulse
    if pulse is None:
        ax.set_title("No pulse", loc="right", fontsize="small", color=GREY)
        return
    found = "Fitted" if record.stated_pulse is None else "Stated"
    title = f"{found} pulse: $T_p$ = {pulse.tp:.2f} s, $v_p$ = {pulse.vp:.2f} m/s"
    ax.set_title(title, loc="right", fontsize="small", color=VERMILION)
    if pulse.t0 is not None and pulse.gamma is not None:
        time = pulse.t0 + pulse.gamma * pulse.tp * np.linspace(-0.5, 0.5, 400)
        velocity = pulse.velocity(time)
        ax.plot(time, velocity, color=VERMILION, linewidth=1.8)
        reach = 1.1 * max(record.pgv, np.abs(velocity).max())
        ax.set_ylim(-reach, reach)


def spectra_figure(spectra: dict[str, dict[str, np.ndarray]], title: str) -> Figure:
    """A panel an ordinate, from each record's columns. Many records go grey under their median."""
    first = next(iter(spectra.values()))
    order = np.argsort(first["period_s"])
    periods = first["period_s"][order]
    drawn = [column for column in _ORDINATES if column in first]
    figure, axes = panels(1, len(drawn), size=(4.4 if len(drawn) > 1 else 6.5, 3.9))
    marker = "o" if periods.size < 20 else ""
    for ax, column in zip(axes, drawn, strict=True):
        label, factor = _ORDINATES[column]
        curves = np.array([spectrum[column][order] * factor for spectrum in spectra.values()])
        if len(spectra) <= len(COLOURS):
            lines = ax.plot(periods, curves.T, linewidth=1.3, marker=marker)
            names = [literal(name) for name in spectra]
        else:
            lines = ax.plot(periods, curves.T, color=GREY, linewidth=0.5, alpha=0.6)[:1]
            lines += ax.plot(periods, np.median(curves, axis=0), linewidth=2, marker=marker)
            names = [f"{len(spectra)} records", "median"]
        if 0 < 100 * periods[0] < periods[-1]:
            ax.set_xscale("log")
            ax.xaxis.set_major_formatter(FormatStrFormatter("%g"))
        ax.set(xlabel="Period (s)", ylabel=label, ylim=(0, None))
    figure.legend(lines, names, loc="outside lower center", ncols=2, frameon=False)
    figure.suptitle(title, fontsize="medium")
    return figure
