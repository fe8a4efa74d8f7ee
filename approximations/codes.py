"""What design codes do: equal displacement, ASCE 41's coefficients and Eurocode 8's N2."""

import math
from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np

from approximations import asce41_limits as limits
from approximations import fema440
from approximations.fema440 import SITE_D
from approximations.inputs.motion import CASES_AT_ONCE, Motion
from approximations.inputs.pushovers import ModalPushover, YieldPoint
from approximations.inputs.summary import FrameSummary
from approximations.modal import elastic_roofs, first_mode_drifts, first_mode_roof, modal_srss
from approximations.ranges import require_positive
from approximations.references import ASCE_41, EUROCODE_8, EXTENDED_N2, VELETSOS
from approximations.registry import formula
from approximations.targets import check_pushover_drifts, period_of, settled_target

_EQUAL = "The equal displacement rule (Veletsos and Newmark, 1960)"
_ASCE = "ASCE 41, coefficient method"
_N2 = "Eurocode 8, Annex B (N2)"

N2_CAP = 3.0
# Annex B fits the curve up to its plastic mechanism. Hardening hinges never quite form one, so it
# is taken at this ductility. Fitting further lengthens T*, and makes the method worse.
MECHANISM = 2.5


def asce41_c1(strength_ratio: float, period: float, a: float = SITE_D) -> float:
    """C1 = 1 + (μ − 1)/(a Te²), with Te (s) not under 0.2; it is 1 above 1 s."""
    require_positive(period=period)
    return 1.0 if period > 1 else fema440.displacement_ratio(strength_ratio, max(period, 0.2), a)


def asce41_c2(strength_ratio: float, period: float) -> float:
    """C2 = 1 + ((μ − 1)/Te)²/800, with Te in s; it is 1 above 0.7 s."""
    require_positive(strength_ratio=strength_ratio, period=period)
    return 1.0 if period > 0.7 else 1 + (max(strength_ratio - 1, 0.0) / period) ** 2 / 800


def asce41_displacement(
    sa: float, period: float, strength: float, c0: float, cm: float = 1.0, a: float = SITE_D
) -> float:
    """The target displacement δt = C0 C1 C2 Sa Te²/4π², m.

    Sa and `strength`, which is Vy over the whole mass, are in m/s². The period is Te, s.
    """
    require_positive(sa=sa, strength=strength, c0=c0, cm=cm)
    ratio = sa * cm / strength
    sd = sa * (period / (2 * math.pi)) ** 2
    return c0 * asce41_c1(ratio, period, a) * asce41_c2(ratio, period) * sd


def asce41_strength_limit(ductility: float, negative_slope: float, period: float) -> float:
    """μmax = Δd/Δy + |αe|^−h/4 with h = 1 + 0.15 ln Te, past which the method may not be used."""
    require_positive(period=period)
    if negative_slope >= 0:
        return math.inf
    return float(ductility + (-negative_slope) ** -(1 + 0.15 * math.log(period)) / 4)


def n2_displacement(
    sa: float, period: float, strength: float, participation: float, corner_period: float
) -> float:
    """The target displacement dt = Γ dt*, and at most three times the elastic one, m.

    Sa and `strength`, which is Fy*/m*, are in m/s². The period is T*, s.
    """
    require_positive(sa=sa, period=period, strength=strength)
    require_positive(participation=participation, corner_period=corner_period)
    elastic, qu = participation * sa * (period / (2 * math.pi)) ** 2, sa / strength
    if period >= corner_period or qu <= 1:
        return elastic
    return elastic * min((1 + (qu - 1) * corner_period / period) / qu, N2_CAP)


@formula(
    quantity="roof",
    analysis="nonlinear",
    source=_EQUAL,
    inputs="Sd(T), first mode",
    needs=["period", "first_mode"],
    validity="any frame and record",
    title="Equal displacement, roof",
    references=[VELETSOS],
)
def equal_displacement_roof(frame: FrameSummary, motion: Motion) -> float:
    """The elastic first mode's roof displacement."""
    return first_mode_roof(frame, motion)


@formula(
    quantity="profile",
    analysis="nonlinear",
    source=_EQUAL,
    inputs="Sd(T), first mode",
    needs=["period", "first_mode"],
    validity="any frame and record",
    title="Equal displacement",
    references=[VELETSOS],
)
def equal_displacement_drift(frame: FrameSummary, motion: Motion) -> np.ndarray:
    """The elastic first mode's story drifts."""
    return first_mode_drifts(frame, first_mode_roof(frame, motion))


def _target(
    frame: FrameSummary,
    motion: Motion,
    fit_up_to: Callable[[ModalPushover, float], YieldPoint],
    demand: Callable[[YieldPoint], float],
) -> float:
    """With the curve fitted up to the target. A summary that has no curve keeps its yield point."""
    if not frame.pushovers:
        return demand(frame.modal_yield)
    pushover = frame.pushover()
    return settled_target(
        lambda at: demand(fit_up_to(pushover, at)), first_mode_roof(frame, motion)
    )


# The roof, the drifts and the check of one case all ask for its target.
@lru_cache(maxsize=CASES_AT_ONCE)
def _asce41_target(frame: FrameSummary, motion: Motion, a: float) -> float:
    def demand(fit: YieldPoint) -> float:
        period, gamma = period_of(frame, fit), frame.roof_participation
        sa, cm = motion.psa(period, frame.damping), limits.mass_factor(frame)
        return asce41_displacement(sa, period, fit.vy / frame.mass, gamma, cm, a)

    return _target(frame, motion, ModalPushover.fema_fit, demand)


@lru_cache(maxsize=CASES_AT_ONCE)
def _n2_target(frame: FrameSummary, motion: Motion) -> float:
    def demand(fit: YieldPoint) -> float:
        period, strength = period_of(frame, fit), fit.vy / frame.modal_mass
        sa = motion.psa(period, frame.damping)
        return n2_displacement(sa, period, strength, frame.roof_participation, motion.corner_period)

    def fit_up_to(pushover: ModalPushover, target: float) -> YieldPoint:
        if target > pushover.first_yield:
            target = min(target, MECHANISM * frame.modal_yield.uy)
        return pushover.eurocode_fit(target)

    return _target(frame, motion, fit_up_to, demand)


def _check_strength_loss(frame: FrameSummary, motion: Motion) -> str:
    if not frame.pushovers:
        return ""
    pushover, target = frame.pushover(), _asce41_target(frame, motion, SITE_D)
    fit, turn = pushover.fema_fit(target), min(target, pushover.peak_roof)
    if target <= pushover.first_yield or not (falling := limits.falling_slope(pushover, fit, turn)):
        return ""
    slope = limits.effective_slope(falling, limits.p_delta_slope(frame), motion.psa(1.0))
    period = period_of(frame, fit)
    ratio = motion.psa(period, frame.damping) * limits.mass_factor(frame) * frame.mass / fit.vy
    unstable = ratio > asce41_strength_limit(turn / fit.uy, slope, period)
    return "μ is over μmax, where ASCE 41 asks for a time history" if unstable else ""


def _check_higher_modes(frame: FrameSummary, motion: Motion) -> str:
    if limits.higher_mode_shear(frame, motion) <= limits.SHEAR_LIMIT:
        return ""
    return "higher modes add over 30 % to a story's shear, so ASCE 41 bars its static method alone"


@lru_cache(maxsize=CASES_AT_ONCE)
def _check_asce41(frame: FrameSummary, motion: Motion) -> str:
    return _check_strength_loss(frame, motion) or _check_higher_modes(frame, motion)


def _check_asce41_drift(frame: FrameSummary, motion: Motion) -> str:
    return check_pushover_drifts(frame, motion) or _check_asce41(frame, motion)


def _drifts_at(frame: FrameSummary, roof: float) -> np.ndarray:
    """The pushover's. Without them the first mode stands in, and the case is out of range."""
    if not frame.has_pushover_drifts:
        return first_mode_drifts(frame, roof)
    return np.abs(frame.pushover().drifts_at(roof))


_asce41 = partial(
    formula,
    analysis="nonlinear",
    source=_ASCE,
    inputs="Sa(Te), modes, the pushover",
    needs=["period", "pushover"],
    validity="μ ≤ μmax; no story's modal shear is over 1.3 times the first mode's",
    references=[ASCE_41],
)
_n2 = partial(
    formula,
    analysis="nonlinear",
    source=_N2,
    inputs="Sa(T*), Tc, first mode, the pushover",
    needs=["period", "first_mode", "yield_point"],
    validity="a yield point",
    references=[EUROCODE_8],
)


@_asce41(quantity="roof", title="ASCE 41, roof", check=_check_asce41)
def asce41_roof(frame: FrameSummary, motion: Motion, *, a: float = SITE_D) -> float:
    """The target displacement on site class D, with C0 from the first mode."""
    return _asce41_target(frame, motion, a)


@_asce41(quantity="profile", title="ASCE 41", check=_check_asce41_drift)
def asce41_drift(frame: FrameSummary, motion: Motion, *, a: float = SITE_D) -> np.ndarray:
    """The pushover's story drifts at ASCE 41's target displacement."""
    return _drifts_at(frame, _asce41_target(frame, motion, a))


@_n2(quantity="roof", title="Eurocode 8 N2, roof")
def eurocode8_n2_roof(frame: FrameSummary, motion: Motion) -> float:
    """The target displacement, with the record's own spectrum and corner period."""
    return _n2_target(frame, motion)


@_n2(quantity="profile", title="Eurocode 8 N2", check=check_pushover_drifts)
def eurocode8_n2_drift(frame: FrameSummary, motion: Motion) -> np.ndarray:
    """The pushover's story drifts at N2's target displacement."""
    return _drifts_at(frame, _n2_target(frame, motion))


@_n2(
    quantity="profile",
    title="Extended N2, Kreslin & Fajfar 2011",
    source="Kreslin and Fajfar (2011)",
    inputs="those of N2, Sd at three periods, modes",
    needs=["period", "modes", "yield_point", "pushover_drifts"],
    references=[EXTENDED_N2, EUROCODE_8],
)
def extended_n2_drift(frame: FrameSummary, motion: Motion) -> np.ndarray:
    """The envelope of N2's drifts and those of three elastic modes, scaled to N2's roof."""
    roof = _n2_target(frame, motion)
    scale = roof / math.hypot(*elastic_roofs(frame, motion))
    return np.maximum(frame.pushover().drifts_at(roof), scale * modal_srss(frame, motion, modes=3))
