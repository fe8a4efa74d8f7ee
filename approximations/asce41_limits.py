"""What ASCE 41 reads of a building to tell whether its static method may be used alone."""

import math
from functools import lru_cache

import numpy as np

from approximations.inputs.motion import CASES_AT_ONCE, Motion
from approximations.inputs.pushovers import ModalPushover, YieldPoint
from approximations.inputs.summary import FrameSummary
from approximations.modal import correlation, cqc, modal_peaks
from records import DesignSpectrum, G, Record

SHEAR_LIMIT, MASS_SHARE = 1.3, 0.9
NEAR_FIELD_SA = 0.6 * G  # at 1 s


def mass_factor(frame: FrameSummary) -> float:
    """Cm: 0.9 for a steel moment frame of three or more stories with T up to 1 s, and else 1."""
    return 0.9 if frame.stories > 2 and frame.period <= 1 and not frame.from_outside else 1.0


def higher_mode_shear(frame: FrameSummary, motion: Motion) -> float:
    """The largest ratio of a story's modal shear to its shear in the first mode alone.

    The modes that hold 90 % of the mass are combined by CQC, or all that are known.
    """
    return _higher_mode_shear(frame, motion.record)


@lru_cache(maxsize=CASES_AT_ONCE)  # the same at every scale
def _higher_mode_shear(frame: FrameSummary, source: Record | DesignSpectrum) -> float:
    per_metre, correlations = _modal_shears(frame)
    shears = per_metre * modal_peaks(frame, Motion(source), len(correlations))
    return float((cqc(shears, correlations) / np.abs(shears[:, 0])).max())


@lru_cache(maxsize=256)
def _modal_shears(frame: FrameSummary) -> tuple[np.ndarray, np.ndarray]:
    """Story shears [story, mode] for a unit spectral displacement, and the modes' correlations."""
    masses = frame.masses[:, None] * frame.mode_shapes * frame.participation
    modes = np.searchsorted(masses.sum(axis=0).cumsum(), MASS_SHARE * frame.mass) + 1
    shears = masses[::-1].cumsum(axis=0)[::-1] * (2 * math.pi / frame.periods) ** 2
    return shears[:, :modes], correlation(frame.periods[:modes], frame.modal_damping[:modes])


def falling_slope(pushover: ModalPushover, fit: YieldPoint, start: float) -> float:
    """α2: from the curve at the roof displacement `start` (m) down to 0.6 Vy, or to its end.

    It is a share of the fit's first slope, and 0 for a curve that does not fall.
    """
    end = pushover.roof_where_shear_falls_to(0.6 * fit.vy) or float(pushover.roof[-1])
    if end <= pushover.peak_roof:
        return 0.0
    drop = pushover.base_shear_at(end) - pushover.base_shear_at(start)
    return min(drop / (end - start) * fit.uy / fit.vy, 0.0)


def effective_slope(falling: float, p_delta: float, sa_at_1s: float) -> float:
    """αe = αPΔ + λ (α2 − αPΔ), where λ is 0.8 if Sa(1 s) reaches 0.6 g, and else 0.2.

    `falling` is α2. `p_delta` is αPΔ, and counts for no more than the whole of α2. Sa is in m/s².
    """
    p_delta = max(p_delta, falling)
    return p_delta + (0.8 if sa_at_1s >= NEAR_FIELD_SA else 0.2) * (falling - p_delta)


@lru_cache(maxsize=256)
def p_delta_slope(frame: FrameSummary) -> float:
    """αPΔ: the first mode's stability coefficient under the seismic weight, as a negative slope."""
    shape, loads = frame.mode_shapes[:, 0], G * frame.masses[::-1].cumsum()[::-1]
    lost = loads @ (np.diff(shape, prepend=0.0) ** 2 / frame.story_heights)
    return -float(lost / ((2 * math.pi / frame.period) ** 2 * (frame.masses @ shape**2)))
