"""Modal pushover analysis (MPA), and its modified form (MMPA), whose higher modes stay elastic.

Each mode is pushed to a roof displacement of its own, and the modes are combined by SRSS. The
forms of MMPA differ only in how they find the first mode's displacement.
"""

import math
from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np

from approximations import fema440, lin_miranda
from approximations.arrays import read_only
from approximations.errors import Collapse, MissingInput
from approximations.inputs.motion import CASES_AT_ONCE, Motion
from approximations.inputs.summary import MODES, FrameSummary
from approximations.modal import elastic_drifts, elastic_roofs, modal_srss, srss
from approximations.references import FEMA_440, LIN_MIRANDA, MMPA, MPA, VELETSOS
from approximations.registry import formula
from approximations.sdof import oscillator_roof
from approximations.targets import period_of, settled_target
from records import Record

_DRIFTS = ("period", "modes", "pushover_drifts")

_nonlinear = partial(formula, analysis="nonlinear")
_equal = partial(
    _nonlinear,
    source="The equal displacement rule, with three modes",
    inputs="Sd at three periods, modes",
    needs=["period", "modes"],
    validity="any frame and record",
    references=[VELETSOS],
)
_by_history = partial(_nonlinear, validity="no oscillator collapses")
_mpa = partial(
    _by_history,
    source="Chopra and Goel (2002)",
    inputs="ground acceleration, three modes and their pushovers",
    needs=["record", "history", "period", "modes", "modal_pushovers"],
    references=[MPA],
)
_mmpa = partial(
    _by_history,
    source="Chopra, Goel and Chintanapakdee (2004)",
    inputs="ground acceleration, three modes, the pushover",
    needs=["record", "history", "period", "modes", "pushover"],
    references=[MMPA],
)
_lin_miranda = partial(
    _nonlinear,
    source="MMPA with Lin and Miranda (2008); no paper was found that pairs them",
    inputs="Sd at four periods, three modes, the pushover",
    needs=["period", "modes", "pushover", "yield_point"],
    validity="a yield point; derived for post-yield ratios from 0 to 0.2, and held beyond them",
    references=[MMPA, LIN_MIRANDA],
)
_fema440 = partial(
    _nonlinear,
    source="MMPA with FEMA 440's equivalent linearisation; no paper was found that pairs them",
    inputs="spectra at any damping, three modes, the pushover",
    needs=["period", "modes", "pushover", "yield_point"],
    validity=f"a yield point; a ductility up to {fema440.MAX_DUCTILITY:g}",
    references=[MMPA, FEMA_440],
)


def history_target(frame: FrameSummary, motion: Motion, mode: int = 1) -> float:
    """A mode's roof displacement (m) from the history of its bilinear oscillator.

    As in Chopra and Goel, the curve is fitted again until the fit ends at the displacement, or
    at peak strength if that comes first, as in FEMA 440. A second line that ran on down the falling
    branch would foresee more collapses, but also many that do not happen, and scatter more.
    """
    return _history_target(frame, motion.recording, abs(motion.scale), mode)


# Five methods ask for each, and a fit goes round all the runs of the standard benchmark.
@lru_cache(maxsize=16384)
def _history_target(frame: FrameSummary, record: Record, scale: float, mode: int) -> float:
    motion = Motion(record, scale)
    pushover, elastic = frame.pushover(mode), elastic_roofs(frame, motion)[mode - 1]
    if elastic <= pushover.first_yield:
        return elastic

    def demand(target: float) -> float:
        fit = pushover.fema_fit(min(target, pushover.peak_roof))
        return oscillator_roof(frame, motion, period_of(frame, fit, mode), fit, mode)

    target = settled_target(demand, elastic)
    if math.isinf(target):
        raise Collapse(f"the softening oscillator of mode {mode} runs away")
    return target


@lru_cache(maxsize=2 * CASES_AT_ONCE)
def _spectral_target(
    frame: FrameSummary, motion: Motion, rule: Callable[[FrameSummary, Motion], float]
) -> float:
    elastic = elastic_roofs(frame, motion)[0]
    return elastic if elastic <= frame.pushover().first_yield else rule(frame, motion)


@lru_cache(maxsize=CASES_AT_ONCE)
def higher_mode_squares(frame: FrameSummary, motion: Motion) -> np.ndarray:
    """The sum of the squares of the elastic story drifts of modes 2 and 3."""
    return read_only(np.square(elastic_drifts(frame, motion, MODES)[:, 1:]).sum(axis=1))


def mmpa_drifts(frame: FrameSummary, motion: Motion, roof: float) -> np.ndarray:
    """The story drifts when the first mode moves the roof by `roof` (m)."""
    return np.sqrt(frame.pushover().drifts_at(roof) ** 2 + higher_mode_squares(frame, motion))


def _mmpa_roof(frame: FrameSummary, motion: Motion, roof: float) -> float:
    return math.hypot(roof, *elastic_roofs(frame, motion)[1:])


def _mpa_targets(frame: FrameSummary, motion: Motion) -> list[float]:
    """Of the pushed modes. One whose roof stands still cannot be, and stays elastic."""
    if reason := frame.missing.get("modal_pushovers"):
        raise MissingInput(reason)
    return [history_target(frame, motion, mode + 1) for mode in range(len(frame.pushovers))]


@_equal(quantity="roof", title="Three-mode SRSS, roof")
def srss_equal_displacement_roof(frame: FrameSummary, motion: Motion) -> float:
    """The roof displacements of three elastic modes, combined by SRSS."""
    return math.hypot(*elastic_roofs(frame, motion))


@_equal(quantity="profile", title="Three-mode SRSS")
def srss_equal_displacement_drift(frame: FrameSummary, motion: Motion) -> np.ndarray:
    """The story drifts of three elastic modes, combined by SRSS."""
    return modal_srss(frame, motion, modes=MODES)


@_mpa(quantity="roof", title="MPA, Chopra & Goel 2002, roof")
def mpa_roof(frame: FrameSummary, motion: Motion) -> float:
    """The peaks of three modes' bilinear oscillators, combined by SRSS."""
    targets = _mpa_targets(frame, motion)
    return math.hypot(*targets, *elastic_roofs(frame, motion)[len(targets) :])


@_mpa(quantity="profile", title="MPA, Chopra & Goel 2002")
def mpa_drift(frame: FrameSummary, motion: Motion) -> np.ndarray:
    """Three modes' pushovers, each at the peak of its bilinear oscillator, combined by SRSS."""
    drifts = elastic_drifts(frame, motion, MODES)
    for mode, target in enumerate(_mpa_targets(frame, motion)):
        drifts[:, mode] = frame.pushovers[mode].drifts_at(target)
    return srss(drifts)


@_mmpa(quantity="roof", title="MMPA, Chopra et al. 2004, roof")
def mmpa_roof(frame: FrameSummary, motion: Motion) -> float:
    """The peak of the first mode's bilinear oscillator, with two elastic modes."""
    return _mmpa_roof(frame, motion, history_target(frame, motion, 1))


@_mmpa(quantity="profile", title="MMPA, Chopra et al. 2004", needs=["record", "history", *_DRIFTS])
def mmpa_drift(frame: FrameSummary, motion: Motion) -> np.ndarray:
    """The pushover at the peak of the first mode's bilinear oscillator, with two elastic modes."""
    return mmpa_drifts(frame, motion, history_target(frame, motion, 1))


@_lin_miranda(quantity="roof", title="MMPA, Lin & Miranda 2008, roof")
def mmpa_lin_miranda_roof(frame: FrameSummary, motion: Motion) -> float:
    """The peak of Lin and Miranda's equivalent linear system, with two elastic modes."""
    return _mmpa_roof(frame, motion, _spectral_target(frame, motion, lin_miranda.roof_displacement))


@_lin_miranda(quantity="profile", title="MMPA, Lin & Miranda 2008", needs=["yield_point", *_DRIFTS])
def mmpa_lin_miranda_drift(frame: FrameSummary, motion: Motion) -> np.ndarray:
    """The pushover at the peak of Lin and Miranda's linear system, with two elastic modes."""
    roof = _spectral_target(frame, motion, lin_miranda.roof_displacement)
    return mmpa_drifts(frame, motion, roof)


@_fema440(quantity="roof", title="MMPA, FEMA 440, roof")
def mmpa_fema440_roof(frame: FrameSummary, motion: Motion) -> float:
    """FEMA 440's first performance point, with two elastic modes."""
    return _mmpa_roof(frame, motion, _spectral_target(frame, motion, fema440.performance_point))


@_fema440(quantity="profile", title="MMPA, FEMA 440", needs=["yield_point", *_DRIFTS])
def mmpa_fema440_drift(frame: FrameSummary, motion: Motion) -> np.ndarray:
    """The pushover at FEMA 440's first performance point, with two elastic modes."""
    return mmpa_drifts(frame, motion, _spectral_target(frame, motion, fema440.performance_point))
