"""Drift histories of a flexural-shear beam, by mode displacement and by mode acceleration.

The period is the first one, in s, and the story heights are in m. `damping` is one ratio for
every mode, or one for each.
"""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from approximations.arrays import read_only
from approximations.beam import UNIFORM, alpha_from_rho, beam_modes, static_slope
from approximations.inputs.motion import Motion
from approximations.inputs.summary import FrameSummary, as_story_heights, mid_story_levels
from approximations.ranges import MULTISTORY, check_multistory
from approximations.references import MIRANDA_TAGHAVI
from approximations.registry import formula
from records import Record
from records.oscillators.superposition import oscillator_histories, peaks_of_sums
from records.spectra.response import check_oscillator, ground_acceleration

DISPLACEMENT_MODES, ACCELERATION_MODES = 6, 3

_SOURCE = "The flexural-shear beam of Miranda and co-workers"
_INPUTS = "ground acceleration, T, ρ, story heights, modal damping"
_STEPS_A_PERIOD = 40  # histories are exact at every step; this only lands near their peaks
_MAX_SUBSTEPS = 256  # a beam stiffer than this follows the ground, whose peaks are samples


def mode_displacement(
    record: Record,
    period: float,
    story_heights: ArrayLike,
    alpha: float,
    modes: int = DISPLACEMENT_MODES,
    damping: ArrayLike = 0.05,
) -> np.ndarray:
    """Peak drift ratios at mid-story: max |Σ Γi φi' Di(t)| / H."""
    ratios, drifts, _ = _drift_weights(alpha, modes, as_story_heights(story_heights))
    return _peak_drifts(record, period * ratios, damping, drifts)


def mode_acceleration(
    record: Record,
    period: float,
    story_heights: ArrayLike,
    alpha: float,
    modes: int = ACCELERATION_MODES,
    damping: ArrayLike = 0.05,
) -> np.ndarray:
    """Peak drift ratios at mid-story: max |θst üg + Σ Γi φi' (2ζi Ḋi/ωi + D̈i/ωi²) / H|.

    The bracket equals −Di − üg/ωi², so this is the mode displacement sum plus the static response
    of all the modes that were left out.
    """
    ratios, drifts, left_out = _drift_weights(alpha, modes, as_story_heights(story_heights))
    weights = np.column_stack([drifts, -left_out * (period / (2 * math.pi)) ** 2])
    return _peak_drifts(record, period * ratios, damping, weights)


@lru_cache(maxsize=1024)
def _drift_weights(
    alpha: float, modes: int, heights: tuple[float, ...]
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Ti/T1; the drifts [story, mode] for a unit Di; the static drifts left out, times ω1²."""
    beam, levels, height = beam_modes(alpha, modes), mid_story_levels(heights), sum(heights)
    drifts = beam.slopes(levels) * beam.participation / height
    static = static_slope(levels, alpha, UNIFORM) * beam.frequencies[0] ** 2 / height
    left_out = static - drifts @ beam.period_ratios**2
    return read_only(beam.period_ratios), read_only(drifts), read_only(left_out)


def _peak_drifts(
    record: Record, periods: np.ndarray, damping: ArrayLike, weights: np.ndarray
) -> np.ndarray:
    """The peak of each story's weighted sum of the Di(t) and, in a last column if any, of üg."""
    if np.size(damping) not in (1, periods.size):
        raise ValueError(f"give one damping ratio, or {periods.size}: one for each mode")
    check_oscillator(periods[0], 0.0)
    substeps = min(math.ceil(_STEPS_A_PERIOD * record.dt / periods[0]), _MAX_SUBSTEPS)
    tail = 2 * periods[0]
    histories = oscillator_histories(record, periods, damping, substeps=substeps, tail=tail)
    if weights.shape[1] > periods.size:
        ground = ground_acceleration(record, substeps=substeps, tail=tail)
        histories = np.vstack([histories, ground])
    return peaks_of_sums(weights, histories)


def _of_frame(
    drifts: Callable[..., np.ndarray],
    frame: FrameSummary,
    motion: Motion,
    alpha: float | None,
    modes: int,
) -> np.ndarray:
    """The beam has no more modes than the frame, and the frame's damping in each."""
    alpha = alpha_from_rho(frame.rho, frame.stories) if alpha is None else alpha
    # Beyond the modes that are known, the last one's holds.
    damping = frame.modal_damping.take(range(min(modes, frame.stories)), mode="clip").tolist()
    beam = frame.period, tuple(frame.story_heights.tolist()), alpha, len(damping), tuple(damping)
    return abs(motion.scale) * _unscaled(drifts, motion.recording, *beam)


# All scales of a record share this, and so do frames that differ only in strength.
@lru_cache(maxsize=128)
def _unscaled(drifts: Callable[..., np.ndarray], record: Record, *beam: object) -> np.ndarray:
    return drifts(record, *beam)


@formula(
    quantity="profile",
    analysis="elastic",
    source=f"{_SOURCE}, by mode displacement",
    inputs=_INPUTS,
    needs=["record", "history", "period", "rho"],
    validity=MULTISTORY,
    check=check_multistory,
    title="Beam, mode displacement",
    references=[MIRANDA_TAGHAVI],
    regular_only=True,
)
def beam_mode_displacement(
    frame: FrameSummary,
    motion: Motion,
    *,
    alpha: float | None = None,
    modes: int = DISPLACEMENT_MODES,
) -> np.ndarray:
    """The histories of six modes of the beam, with α from ρ unless it is given."""
    return _of_frame(mode_displacement, frame, motion, alpha, modes)


@formula(
    quantity="profile",
    analysis="elastic",
    source=f"{_SOURCE}, by mode acceleration",
    inputs=_INPUTS,
    needs=["record", "history", "period", "rho"],
    validity=MULTISTORY,
    check=check_multistory,
    title="Beam, mode acceleration",
    references=[MIRANDA_TAGHAVI],
    regular_only=True,
)
def beam_mode_acceleration(
    frame: FrameSummary,
    motion: Motion,
    *,
    alpha: float | None = None,
    modes: int = ACCELERATION_MODES,
) -> np.ndarray:
    """The histories of three modes of the beam, and the static response of the others."""
    return _of_frame(mode_acceleration, frame, motion, alpha, modes)
