"""Bilinear oscillators with kinematic hardening, and constant-strength spectra."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from records.errors import RecordError
from records.limits import MAX_PERIOD, MIN_PERIOD
from records.oscillators.linear import check_oscillator
from records.record import Record
from records.spectra.response import response_spectrum


def bilinear_peak(
    record: Record,
    period: float,
    damping: float,
    yield_displacement: float,
    post_yield_ratio: float = 0.0,
) -> float:
    """Peak displacement, m; infinite if a softening system runs away.

    Damping is viscous and constant, a ratio of critical at the elastic period.

    Args:
        period: the elastic one, in s.
        damping: a ratio of critical; 0.05 is 5 %.
        yield_displacement: in m.
        post_yield_ratio: the second slope over the first; negative if it softens.
    """
    from records.oscillators import kernels

    check_oscillator(period, damping)
    if not MIN_PERIOD <= period <= MAX_PERIOD:
        raise RecordError(
            f"a yielding oscillator needs a period from {MIN_PERIOD:g} to {MAX_PERIOD:g} s, "
            f"not {period}"
        )
    if not yield_displacement > 0:
        raise RecordError(f"the yield displacement must be positive, not {yield_displacement}")
    if not -math.inf < post_yield_ratio <= 1:
        raise RecordError(f"the post-yield ratio must be 1 or less, not {post_yield_ratio}")
    elastic = record.sd(period, damping)
    if elastic <= yield_displacement:
        return elastic
    system = map(float, (period, damping, yield_displacement, post_yield_ratio))
    return kernels.bilinear_peak(record.acceleration, record.dt, *system)


@dataclass(frozen=True, eq=False)
class InelasticSpectrum:
    """Displacements in m, one a period."""

    elastic: np.ndarray
    yield_displacement: np.ndarray
    peak: np.ndarray

    @property
    def ductility(self) -> np.ndarray:
        return self.peak / self.yield_displacement

    @property
    def displacement_ratio(self) -> np.ndarray:
        """C_R: the inelastic peak over the elastic one."""
        return self.peak / self.elastic


def inelastic_spectrum(
    record: Record,
    periods: ArrayLike,
    strength_ratio: float,
    damping: float = 0.05,
    post_yield_ratio: float = 0.0,
) -> InelasticSpectrum:
    """Peaks of oscillators whose strength is the elastic demand over `strength_ratio` (R).

    Args:
        periods: the elastic ones, in s.
        damping: a ratio of critical; 0.05 is 5 %.
        post_yield_ratio: the second slope over the first; negative if it softens.
    """
    if not 0 < strength_ratio < math.inf:
        raise RecordError(f"the strength ratio R must be a positive number, not {strength_ratio}")
    periods = np.atleast_1d(np.asarray(periods, dtype=float))
    elastic = response_spectrum(record, periods, damping)
    yields = elastic / strength_ratio
    peaks = [
        bilinear_peak(record, period, damping, uy, post_yield_ratio)
        for period, uy in zip(periods, yields, strict=True)
    ]
    return InelasticSpectrum(elastic, yields, np.array(peaks))
