"""Response spectrum analysis with the frame's own modes."""

from functools import lru_cache
from operator import mul

import numpy as np
from numpy.typing import ArrayLike

from approximations.inputs.motion import CASES_AT_ONCE, Motion
from approximations.inputs.summary import FrameSummary
from approximations.references import CHOPRA_BOOK
from approximations.registry import formula

MODES = 10

_SOURCE = "Response spectrum analysis"
_ANY = "any frame and record"


def srss(peaks: ArrayLike) -> np.ndarray:
    """The square root of the sum of squares of modal peaks, which run along the last axis."""
    return np.sqrt(np.square(peaks).sum(axis=-1))


def correlation(periods: ArrayLike, damping: ArrayLike) -> np.ndarray:
    """Der Kiureghian's correlation of every two modes under white noise."""
    periods, zj = np.broadcast_arrays(np.asarray(periods, dtype=float), damping)
    r, zi = periods[:, None] / periods, zj[:, None]
    shared = 8 * np.sqrt(zi * zj) * (zi + r * zj) * r**1.5
    apart = (1 - r**2) ** 2 + 4 * zi * zj * r * (1 + r**2) + 4 * (zi**2 + zj**2) * r**2
    # Undamped modes of one period give 0/0: they move as one.
    return np.divide(shared, apart, out=np.ones_like(r), where=apart > 0)


def cqc(peaks: ArrayLike, correlations: np.ndarray) -> np.ndarray:
    """The complete quadratic combination of signed modal peaks, which run along the last axis."""
    peaks = np.asarray(peaks, dtype=float)
    return np.sqrt((peaks @ correlations * peaks).sum(axis=-1))


@lru_cache(maxsize=256)
def _correlation_of(frame: FrameSummary, modes: int) -> np.ndarray:
    return correlation(frame.periods[:modes], frame.modal_damping[:modes])


# Many methods ask for the same ordinates of one case, of a few numbers of modes.
@lru_cache(maxsize=4 * CASES_AT_ONCE)
def modal_peaks(frame: FrameSummary, motion: Motion, modes: int) -> tuple[float, ...]:
    """Sd of the first modes, each at its own damping, m."""
    periods, damping = frame.periods[:modes].tolist(), frame.modal_damping[:modes].tolist()
    # Rayleigh damping can overdamp a high mode, which `motion.sd` would take for a percentage.
    return tuple(abs(motion.scale) * peak for peak in map(motion.record.sd, periods, damping))


def elastic_drifts(frame: FrameSummary, motion: Motion, modes: int) -> np.ndarray:
    """The signed peak story drifts [story, mode] of the first modes."""
    return frame.modal_drifts[:, :modes] * modal_peaks(frame, motion, modes)


def elastic_roofs(frame: FrameSummary, motion: Motion, modes: int = 3) -> list[float]:
    """The peak roof displacement of each of the first modes, m."""
    return list(map(mul, frame.roof_participations, modal_peaks(frame, motion, modes)))


def first_mode_drifts(frame: FrameSummary, roof: float) -> np.ndarray:
    """The story drift ratios when the roof moves by `roof` (m) in the shape of the first mode."""
    return np.abs(frame.modal_drifts[:, 0]) * (roof / frame.roof_participation)


@formula(
    quantity="roof",
    analysis="elastic",
    source=_SOURCE,
    inputs="Sd(T), first mode",
    needs=["period", "first_mode"],
    validity=_ANY,
    title="First mode, roof",
    references=[CHOPRA_BOOK],
)
def first_mode_roof(frame: FrameSummary, motion: Motion) -> float:
    """Γ Sd of the first mode alone."""
    return frame.roof_participation * motion.sd(frame.period, frame.damping)


@formula(
    quantity="profile",
    analysis="elastic",
    source=_SOURCE,
    inputs="Sd(T), first mode",
    needs=["period", "first_mode"],
    validity=_ANY,
    title="First mode",
    references=[CHOPRA_BOOK],
)
def first_mode_profile(frame: FrameSummary, motion: Motion) -> np.ndarray:
    """The story drifts of the first mode alone."""
    return first_mode_drifts(frame, first_mode_roof(frame, motion))


@formula(
    quantity="profile",
    analysis="elastic",
    source=f"{_SOURCE}, Rosenblueth's rule",
    inputs="Sd(Ti), modes",
    needs=["period", "modes"],
    validity=_ANY,
    title="Modal SRSS",
    references=[CHOPRA_BOOK],
)
def modal_srss(frame: FrameSummary, motion: Motion, *, modes: int = MODES) -> np.ndarray:
    """The story drifts of up to ten modes, combined by SRSS."""
    return srss(elastic_drifts(frame, motion, modes))


@formula(
    quantity="profile",
    analysis="elastic",
    source=f"{_SOURCE}, Der Kiureghian's rule",
    inputs="Sd(Ti), modes",
    needs=["period", "modes"],
    validity=_ANY,
    title="Modal CQC",
    references=[CHOPRA_BOOK],
)
def modal_cqc(frame: FrameSummary, motion: Motion, *, modes: int = MODES) -> np.ndarray:
    """The story drifts of up to ten modes, combined by CQC."""
    return cqc(elastic_drifts(frame, motion, modes), _correlation_of(frame, modes))
