"""A linear oscillator, solved exactly for ground acceleration that is linear between samples."""

from collections.abc import Callable

import numpy as np

from records.errors import RecordError

_SEARCH_PERIODS = np.geomspace(0.05, 15.0, 120)


def peak_displacement(acceleration: np.ndarray, dt: float, period: float, damping: float) -> float:
    """The true peak displacement: between samples, and after the record's end, too."""
    from records.oscillators.kernels import linear_peak

    if period == 0:
        return 0.0
    check_oscillator(period, damping)
    return linear_peak(acceleration, dt, float(period), float(damping))


def spectral_peak(sd: Callable[[float], float], power: int) -> tuple[float, float]:
    """The period and height of the peak of ω^power · Sd."""
    periods = _SEARCH_PERIODS
    for _ in range(2):
        heights = np.array(list(map(sd, periods.tolist()))) * (2 * np.pi / periods) ** power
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
