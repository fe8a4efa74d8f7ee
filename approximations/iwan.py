"""Iwan: the drift spectrum, from waves in a uniform shear beam."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from approximations.errors import Unavailable
from approximations.gulkan import height_from_period
from approximations.inputs.motion import Motion
from approximations.inputs.summary import FrameSummary, mid_story_levels
from approximations.ranges import MULTISTORY, check_multistory, require_positive
from approximations.references import IWAN
from approximations.registry import formula
from records import Record, RecordError
from records.spectra.response import check_oscillator

# Beyond this the yielding solution runs away; an exact history this far out counts as collapse.
MAX_YIELDING_DRIFT = 0.10
DAMPING, EFFECTIVE_DAMPING = 0.02, 0.15
SOFTENING, POWER = 0.121, 0.94  # Eq. 5

_SOURCE = "Iwan, The drift demand spectrum"
_MIN_STEPS = 20  # in half a period
_MAX_STEPS = 50_000_000


def drift_profile(
    record: Record,
    period: float,
    height: float,
    levels: ArrayLike,
    damping: float = DAMPING,
    *,
    displacement_terms: bool = True,
) -> np.ndarray:
    """The peak shear strain at `levels`, given as shares of the height (m). Level 0 is Eq. 4."""
    from approximations import kernels

    check_oscillator(period, damping)
    require_positive(height=height)
    shares = np.asarray(levels, dtype=float).ravel().tolist()
    if not all(0 <= share <= 1 for share in shares):
        raise ValueError(f"levels are shares of the height, from 0 to 1, not {levels!r}")
    delay = max(math.ceil(period / 2 / record.dt), _MIN_STEPS)
    step = period / 2 / delay
    # One more period holds the peak of the free vibration.
    steps = math.ceil(record.duration / step) + 3 * delay
    if steps > _MAX_STEPS:
        raise RecordError(f"{record.name}: a period of {period:g} s needs too many time steps")
    echo = math.exp(-math.pi * damping)
    weight = 2 * math.pi * damping / period if displacement_terms else 0.0
    wave = np.empty(steps)
    traces = record.acceleration, record.velocity, record.displacement
    kernels.rising_wave(*traces, record.dt, step, delay, echo, weight, wave)
    peaks = [kernels.peak_difference(wave, delay, echo, share) for share in shares]
    return np.array(peaks) / wave_speed(period, height)


def wave_speed(period: float, height: float) -> float:
    """Eq. 2: the shear wave's speed, m/s."""
    return 4 * height / period


def ground_drift(
    record: Record,
    period: float,
    damping: float = DAMPING,
    *,
    height: float | None = None,
    displacement_terms: bool = True,
) -> float:
    """Eqs. 1 and 4: the peak drift ratio at the base. The height (m) defaults to Eq. 3's."""
    check_oscillator(period, damping)
    height = height_from_period(period) if height is None else height
    return drift_profile(
        record, period, height, 0.0, damping, displacement_terms=displacement_terms
    ).item()


def drift_spectrum(
    record: Record, periods: ArrayLike, damping: float = DAMPING, *, displacement_terms: bool = True
) -> np.ndarray:
    """The peak base drift ratio at each period (s), with the height from Eq. 3."""
    periods = np.asarray(periods, dtype=float)
    drifts = [
        ground_drift(record, period, damping, displacement_terms=displacement_terms)
        if period
        else 0.0
        for period in periods.ravel().tolist()
    ]
    return np.reshape(drifts, periods.shape)


def yielding_drift(
    elastic_drift: float,
    softening: float = SOFTENING,
    power: float = POWER,
    per_drift: float = 300.0,
) -> float:
    """Eqs. 4 to 6: the root of δ = D [1 + 0.121 (μ − 1)^0.94], with μ = 300 δ.

    D is the drift ratio of the elastic beam at the effective damping.
    """
    if per_drift * elastic_drift <= 1:
        return elastic_drift

    def excess(drift: float) -> float:
        return elastic_drift * (1 + softening * (per_drift * drift - 1) ** power) - drift

    low, high = elastic_drift, MAX_YIELDING_DRIFT
    if low > high or excess(high) > 0:
        raise Unavailable(f"localized yielding runs away past a drift of {MAX_YIELDING_DRIFT:g}")
    for _ in range(45):
        middle = (low + high) / 2
        low, high = (middle, high) if excess(middle) > 0 else (low, middle)
    return high


def inelastic_drift_spectrum(
    record: Record,
    periods: ArrayLike,
    damping: float = EFFECTIVE_DAMPING,
    *,
    displacement_terms: bool = False,
) -> np.ndarray:
    """The drift spectrum with localized yielding, at an effective damping. NaN: it runs away.

    The displacement terms are off, as the paper advises: they grow with the square of the damping,
    and at 15 % turn any permanent or baseline displacement of the ground into drift.
    """
    drifts = drift_spectrum(record, periods, damping, displacement_terms=displacement_terms)
    for index, elastic in np.ndenumerate(drifts):
        try:
            drifts[index] = yielding_drift(float(elastic))
        except Unavailable:
            drifts[index] = math.nan
    return drifts


def _base_drift(frame: FrameSummary, motion: Motion, damping: float, terms: bool = True) -> float:
    beam = motion.recording, frame.period, frame.height
    return abs(motion.scale) * _unscaled(*beam, (0.0,), damping, terms).item()


# All scales of a record share this, and so do frames that differ only in strength.
@lru_cache(maxsize=256)
def _unscaled(
    record: Record,
    period: float,
    height: float,
    levels: tuple[float, ...],
    damping: float,
    terms: bool = True,
) -> np.ndarray:
    return drift_profile(record, period, height, levels, damping, displacement_terms=terms)


@formula(
    quantity="ground_drift",
    analysis="elastic",
    source=f"{_SOURCE}, Eqs. 1, 2 and 4",
    inputs="ground velocity and displacement, T, H",
    needs=["record", "history", "period"],
    validity=MULTISTORY,
    check=check_multistory,
    title="Iwan, base",
    references=[IWAN],
    regular_only=True,
)
def iwan_ground_drift(frame: FrameSummary, motion: Motion) -> float:
    """The wave sum at the base of a shear beam of the frame's height."""
    return _base_drift(frame, motion, frame.damping)


@formula(
    quantity="ground_drift",
    analysis="elastic",
    source=f"{_SOURCE}, Eq. 1 simplified",
    inputs="ground velocity, T, H",
    needs=["record", "history", "period"],
    validity=MULTISTORY,
    check=check_multistory,
    title="Iwan, velocity only",
    references=[IWAN],
    regular_only=True,
)
def iwan_velocity_only(frame: FrameSummary, motion: Motion) -> float:
    """The wave sum at the base, without the ground displacement terms."""
    return _base_drift(frame, motion, frame.damping, terms=False)


@formula(
    quantity="profile",
    analysis="elastic",
    source=f"{_SOURCE}, Eq. 1 at any height",
    inputs="ground velocity and displacement, T, story heights",
    needs=["record", "history", "period"],
    validity=MULTISTORY,
    check=check_multistory,
    title="Iwan, profile",
    references=[IWAN],
    regular_only=True,
)
def iwan_profile(frame: FrameSummary, motion: Motion) -> np.ndarray:
    """The wave sum at the middle of each story."""
    beam = motion.recording, frame.period, frame.height
    levels = tuple(mid_story_levels(frame.story_heights).tolist())
    return abs(motion.scale) * _unscaled(*beam, levels, frame.damping)


@formula(
    quantity="max_drift",
    analysis="nonlinear",
    source=f"{_SOURCE}, Eqs. 4 to 6",
    inputs="ground velocity, T, H",
    needs=["record", "history", "period"],
    validity=f"{MULTISTORY}; a drift up to {MAX_YIELDING_DRIFT:g}",
    check=check_multistory,
    title="Iwan, yielding",
    references=[IWAN],
    regular_only=True,
)
def iwan_yielding(
    frame: FrameSummary,
    motion: Motion,
    *,
    effective_damping: float = EFFECTIVE_DAMPING,
    softening: float = SOFTENING,
    power: float = POWER,
) -> float:
    """The wave sum at an effective damping, with the waves slowed where the beam yields."""
    elastic = _base_drift(frame, motion, effective_damping, terms=False)
    return yielding_drift(elastic, softening, power)
