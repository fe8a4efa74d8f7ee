"""Scaling, baseline correction, filtering and rotation. None of it happens unless asked for."""

import math
from dataclasses import replace

import numpy as np

from records.errors import RecordError
from records.limits import MAX_SAMPLES
from records.record import Record

_COARSE_STEP = 0.025  # s: ten samples in the shortest pulse
_SQUARE_WITHIN = 2.0  # degrees


def factor_to_pga(record: Record, pga: float) -> float:
    """The scale that gives a peak ground acceleration of `pga`, m/s²."""
    return _factor(record, pga, record.pga)


def factor_to_sa(record: Record, sa: float, period: float, damping: float = 0.05) -> float:
    """The scale that gives a pseudo-acceleration of `sa`, m/s², at `period`."""
    return _factor(record, sa, record.psa(period, damping))


def _factor(record: Record, target: float, present: float) -> float:
    if not 0 < target < math.inf:
        raise RecordError(f"{record.name}: the target must be a positive number, not {target}")
    if present == 0:
        raise RecordError(f"{record.name}: every sample is zero, so it cannot be scaled")
    return target / present


def correct_baseline(record: Record, order: int = 1) -> Record:
    """Remove from the acceleration the polynomial that best explains the velocity's drift.

    Order 0 removes a constant offset, order 1 a linear trend too.
    """
    if order not in range(7) or record.npts < order + 3:
        raise RecordError(
            f"{record.name}: the baseline's order must be 0 to 6, and well under the number of "
            f"samples; got {order}"
        )
    x, powers = np.linspace(0, 1, record.npts)[:, None], np.arange(order + 1)
    integrals = x ** (powers + 1) / (powers + 1) * record.duration
    weights = np.linalg.lstsq(integrals, record.velocity)[0]
    return replace(record, acceleration=record.acceleration - x**powers @ weights)


def butterworth(
    record: Record, *, highpass: float | None = None, lowpass: float | None = None, order: int = 4
) -> Record:
    """Filter forwards and backwards, so with no phase shift. Corners are in Hz.

    The filter spreads the motion both ways in time. The record is lengthened at both ends to hold
    that, since cutting it off would bring back the drift that a high-pass filter removes.
    """
    from scipy.signal import butter, sosfilt

    corners = [corner for corner in (highpass, lowpass) if corner is not None]
    edges = [0, *corners, 0.5 / record.dt]
    if not corners or not (np.diff(edges) > 0).all() or order not in range(1, 11):
        raise RecordError(
            f"{record.name}: a filter needs 0 < high-pass < low-pass < {edges[-1]:g} Hz "
            "(either corner may be left out) and an order from 1 to 10"
        )
    pad = 0.75 * order / corners[0] / record.dt
    if record.npts + 2 * pad > MAX_SAMPLES:
        raise RecordError(f"{record.name}: a corner of {corners[0]:g} Hz is too low; raise it")
    motion = np.pad(record.acceleration, math.ceil(pad))
    for kind, corner in (("highpass", highpass), ("lowpass", lowpass)):
        if corner is not None:
            sections = butter(order, corner, kind, fs=1 / record.dt, output="sos")
            motion = sosfilt(sections, sosfilt(sections, motion)[::-1])[::-1]
    return replace(record, acceleration=motion)


def rotate(first: Record, second: Record, azimuth: float) -> Record:
    """The motion of a horizontal pair along `azimuth`, degrees clockwise from north."""
    if not math.isfinite(azimuth):
        raise RecordError(f"the azimuth must be a number of degrees, not {azimuth}")
    start, turn = pair_azimuths(first, second)
    return _combine(first, second, turn * (azimuth - start), azimuth % 360, f"{azimuth % 360:03g}")


def rotate_to_pulse(first: Record, second: Record) -> Record:
    """The motion of a horizontal pair along its strongest pulse. Azimuths need not be known."""
    from records.classification import classify

    found = classify(first, second)
    return _combine(first, second, found.angle, found.azimuth, "pulse")


def _combine(
    first: Record, second: Record, angle: float, azimuth: float | None, label: str
) -> Record:
    a, b = (component.acceleration for component in common_samples(first, second))
    return replace(
        first,
        name=f"{first.name}_rotated_{label}",
        acceleration=a * math.cos(math.radians(angle)) + b * math.sin(math.radians(angle)),
        component=label,
        azimuth=azimuth,
        stated_pulse=None,
    )


def pair_azimuths(first: Record, second: Record) -> tuple[float, int]:
    """The first component's azimuth, and 1 if the second lies clockwise of it, else -1."""
    if first.azimuth is None or second.azimuth is None:
        unknown = first if first.azimuth is None else second
        raise RecordError(
            f"{unknown.name}: its azimuth is unknown, so the pair cannot be turned to an azimuth; "
            "give azimuth_deg in a manifest, or rotate to the strongest pulse"
        )
    between = (second.azimuth - first.azimuth) % 360
    if abs(between % 180 - 90) > _SQUARE_WITHIN:
        raise RecordError(
            f"{first.name} and {second.name} are not at right angles: "
            f"their azimuths are {first.azimuth:g}° and {second.azimuth:g}°"
        )
    return first.azimuth, 1 if between < 180 else -1


def common_samples(first: Record, second: Record) -> list[Record]:
    """A horizontal pair cut to one length. Both must start at the same instant."""
    pair = f"{first.name} and {second.name} are no horizontal pair"
    if first.vertical or second.vertical:
        raise RecordError(f"{pair}: one is vertical")
    if not math.isclose(first.dt, second.dt):
        raise RecordError(f"{pair}: their time steps are {first.dt:g} and {second.dt:g} s")
    for label in ("earthquake", "station", "scale"):
        ours, theirs = getattr(first, label), getattr(second, label)
        if ours and theirs and ours != theirs:
            raise RecordError(f"{pair}: they differ in {label}, {ours} and {theirs}")
    count = min(first.npts, second.npts)
    return [replace(r, acceleration=r.acceleration[:count], dt=first.dt) for r in (first, second)]


def coarse_velocity(record: Record) -> tuple[np.ndarray, float]:
    """The velocity thinned to the detail that a pulse needs, and its time step."""
    stride = max(1, int(_COARSE_STEP / record.dt + 1e-6))
    # Each sample is shared between its two coarse neighbours. That triangular average keeps what
    # is thinned out from folding back into long periods.
    before, offset = np.divmod(np.arange(record.npts), stride)
    later = record.velocity * offset / stride
    total = np.bincount(before + 1, later)
    total[:-1] += np.bincount(before, record.velocity - later)
    return total / stride, stride * record.dt
