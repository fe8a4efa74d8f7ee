"""Linear oscillators, solved exactly for ground acceleration that is linear between samples."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from records.errors import RecordError

if TYPE_CHECKING:
    from records.record import Record

_SEARCH_PERIODS = np.geomspace(0.05, 15.0, 120)


def spectral_displacement(record: Record, period: float, damping: float) -> float:
    """The true peak displacement: between samples, and after the record's end, too."""
    from records.kernels import linear_peak

    if period == 0:
        return 0.0
    check_oscillator(period, damping)
    period, damping = float(period), float(damping)
    omega, ground = 2 * math.pi / period, np.append(record.acceleration, 0.0)
    forced, u, v = linear_peak(ground, record.dt, omega, damping, 0.0, 0.0)
    free, _, _ = linear_peak(np.zeros(33), period / 16, omega, damping, u, v)
    return max(forced, free)


def response_spectrum(record: Record, periods: ArrayLike, damping: float = 0.05) -> np.ndarray:
    """Spectral displacement Sd (m) at each period (s). Pseudo-acceleration is (2π/T)² Sd."""
    periods = np.asarray(periods, dtype=float)
    ordinates = [record.sd(period, damping) for period in periods.ravel().tolist()]
    return np.reshape(ordinates, periods.shape)


def peak_velocity_period(record: Record) -> float:
    return _spectral_peak(record, power=1)[0]


def corner_period(record: Record) -> float:
    """Where the level of the largest pseudo-acceleration meets that of the largest velocity."""
    if record.pga == 0:
        raise RecordError(f"{record.name}: every sample is zero, so it has no corner period")
    return 2 * math.pi * _spectral_peak(record, power=1)[1] / _spectral_peak(record, power=2)[1]


def _spectral_peak(record: Record, power: int) -> tuple[float, float]:
    """The period and height of the peak of ω^power · Sd at 5 % damping."""
    periods = _SEARCH_PERIODS
    for _ in range(2):
        heights = response_spectrum(record, periods) * (2 * np.pi / periods) ** power
        best = int(heights.argmax())
        peak = float(periods[best]), float(heights[best])
        neighbours = periods[max(best - 1, 0) : best + 2]
        periods = np.geomspace(neighbours[0], neighbours[-1], 11)
    return peak


def check_oscillator(period: float, damping: float) -> None:
    if not 1e-12 < period < 1e12:
        raise RecordError(f"a period must be a positive number of seconds, not {period}")
    if not 0 <= damping < 1e12:
        raise RecordError(f"damping must be a ratio of zero or more (0.05 is 5 %), not {damping}")


def ground_acceleration(record: Record, *, substeps: int = 1, tail: float = 0.0) -> np.ndarray:
    """The record at steps of dt/substeps, with `tail` seconds of rest (whole dt's) added."""
    if substeps < 1 or not 0 <= tail < math.inf:
        raise RecordError(f"substeps must be 1 or more and tail 0 or more: got {substeps}, {tail}")
    ground = np.append(record.acceleration, np.zeros(math.ceil(round(tail / record.dt, 6))))
    if substeps == 1:
        return ground
    between = ground[:-1, None] + np.diff(ground)[:, None] * (np.arange(substeps) / substeps)
    return np.append(between, ground[-1])
