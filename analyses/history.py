"""Time histories: elastic ones by superposing every mode, nonlinear ones by an engine."""

import math
from dataclasses import replace
from functools import lru_cache
from numbers import Integral
from typing import Any, Protocol

import numpy as np

from analyses.engine import Rayleigh, Shaking, load_engine
from analyses.modes import check_gravity, damping_matrix, damping_of, modal
from analyses.outside import Building, OutsideBuilding
from analyses.results import Array, Modes, Response, story_drifts
from analyses.structure import structure_of
from analyses.time_step import elastic_step, nonlinear_step, parts, step_for, tail_for
from frames import Frame
from records import Record, RecordError
from records.oscillators.superposition import oscillator_histories, peaks_of_sums
from records.spectra.response import ground_acceleration

COLLAPSE_DRIFT = 0.10
MOST_REFINED = 64


def elastic_history(
    frame: Building,
    record: Record,
    *,
    scale: float = 1.0,
    engine: str = "opensees",
    refine: int = 1,
) -> Response:
    """The peaks of the frame if it never yields, exact for a piecewise-linear ground motion.

    Args:
        scale: the factor on the record.
        engine: "opensees" or "fast", which gives the modes.
        refine: into how many parts the time step is cut, from 1 to 64.
    """
    _check_positive(scale=scale)
    _check_refine(refine)
    if isinstance(frame, OutsideBuilding):
        return frame.history(record, **own_rules(record, scale, True, COLLAPSE_DRIFT, None, refine))
    return superposed_history(
        modal(frame, engine=engine), structure_of(frame), record, scale, refine
    )


class Stick(Protocol):
    """The floors of any building."""

    @property
    def masses(self) -> Array: ...

    @property
    def story_heights(self) -> Array: ...


def superposed_history(
    modes: Modes, structure: Stick, record: Record, scale: float, refine: int
) -> Response:
    oscillators, step = modal_oscillators(modes, record, refine)
    floors = modes.shapes * modes.participation
    shear = structure.masses @ floors * (2 * np.pi / modes.periods) ** 2
    drifts = story_drifts(floors.T, structure.story_heights).T
    weights = np.vstack([floors, drifts, shear])
    peaks = scale * peaks_of_sums(weights, oscillators)
    floor_peaks, drift_peaks = peaks[:-1].reshape(2, -1)
    absolute = absolute_accelerations(modes, oscillators, step)
    return Response(
        status="ok",
        floor_displacements=floor_peaks,
        drifts=drift_peaks,
        residual_drifts=np.zeros_like(drift_peaks),
        base_shear=float(peaks[-1]),
        yielded=False,
        time_step=step,
        floor_accelerations=scale * peaks_of_sums(floors, absolute),
    )


def modal_oscillators(modes: Modes, record: Record, refine: int = 1) -> tuple[Array, float]:
    """The displacement of each mode's oscillator, [mode, step], and the step."""
    substeps = parts(record.dt, elastic_step(modes.periods)) * refine
    oscillators = oscillator_histories(
        record, modes.periods, modes.damping, substeps=substeps, tail=tail_for(modes.periods)
    )
    return oscillators, record.dt / substeps


def absolute_accelerations(modes: Modes, oscillators: Array, step: float) -> Array:
    from records.oscillators import kernels

    accelerations, damping = np.empty_like(oscillators), np.array(modes.damping, float)
    frequencies = 2 * np.pi / modes.periods
    kernels.absolute_accelerations(oscillators, step, frequencies, damping, accelerations)
    return accelerations


def integrated_elastic_history(frame: Frame, record: Record, *, scale: float = 1.0) -> Response:
    """`elastic_history` by direct integration of the whole model in OpenSees, as a check on it.

    Its base shear includes the forces of damping.
    """
    from analyses.opensees import shake

    _check_positive(scale=scale)
    structure, dashpots = structure_of(frame), None
    shaking = shaking_for(frame, record, scale, "opensees", math.inf)
    if frame.elastic_damping == "modal":
        dashpots = damping_matrix(modal(frame), structure.masses)
        shaking = replace(shaking, rayleigh=Rayleigh(0.0, 0.0))
    return shake(structure, shaking, hinges=False, dashpots=dashpots)


def nonlinear_history(
    frame: Building,
    record: Record,
    *,
    scale: float = 1.0,
    engine: str = "opensees",
    collapse_drift: float = COLLAPSE_DRIFT,
    time_step: float | None = None,
    refine: int = 1,
) -> Response:
    """The peaks of the yielding frame. A story drift past `collapse_drift` ends the run.

    The step divides the record's. It is at most `time_step`, or else set by the frame's periods.
    `refine` then cuts it into that many parts, which floor accelerations can need.

    Args:
        scale: the factor on the record.
        engine: "opensees" or "fast".
        collapse_drift: the story drift ratio that counts as collapse; 0.1 is 10 %.
        time_step: in s.
        refine: into how many parts the time step is cut, from 1 to 64.
    """
    if isinstance(frame, OutsideBuilding):
        rules = own_rules(record, scale, False, collapse_drift, time_step, refine)
        return frame.history(record, **rules)
    shaking = checked_shaking(frame, record, scale, engine, collapse_drift, time_step, refine)
    return load_engine(engine).shake(structure_of(frame), shaking)


def own_rules(
    record: Record,
    scale: float,
    elastic: bool,
    collapse_drift: float,
    time_step: float | None,
    refine: int,
) -> dict[str, Any]:
    """Checked arguments for the history of a building that steps itself."""
    _check_positive(scale=scale, collapse_drift=collapse_drift, time_step=time_step)
    _check_refine(refine)
    if time_step and not elastic:
        refine *= parts(record.dt, time_step)
    return {"scale": scale, "elastic": elastic, "collapse_drift": collapse_drift, "refine": refine}


def checked_shaking(
    frame: Frame,
    record: Record,
    scale: float = 1.0,
    engine: str = "opensees",
    collapse_drift: float = COLLAPSE_DRIFT,
    time_step: float | None = None,
    refine: int = 1,
) -> Shaking:
    """`shaking_for`, once the settings are sound and the frame stands under gravity."""
    _check_positive(scale=scale, collapse_drift=collapse_drift, time_step=time_step)
    _check_refine(refine)
    check_gravity(frame, engine=engine)
    return shaking_for(frame, record, scale, engine, collapse_drift, time_step, refine)


def shaking_for(
    frame: Frame,
    record: Record,
    scale: float = 1.0,
    engine: str = "opensees",
    collapse_drift: float = COLLAPSE_DRIFT,
    time_step: float | None = None,
    refine: int = 1,
) -> Shaking:
    step, tail, rayleigh = _rules(frame, engine)
    substeps = parts(record.dt, time_step or step) * refine
    acceleration = scale * _ground(record, substeps, tail)
    return Shaking(acceleration, record.dt / substeps, rayleigh, collapse_drift)


@lru_cache(maxsize=8)
def _rules(frame: Frame, engine: str) -> tuple[float, float, Rayleigh]:
    """The longest step, the free vibration and the damping."""
    periods = modal(frame, engine=engine).periods
    return nonlinear_step(frame, periods), tail_for(periods), damping_of(frame, periods)


@lru_cache(maxsize=1)  # the scales of a record come one after another
def _ground(record: Record, substeps: int, tail: float) -> Array:
    return ground_acceleration(record, substeps=substeps, tail=tail)


def step_count(frame: Building, record: Record, engine: str, elastic: bool, refine: int) -> int:
    """How many steps a history takes, found without making room for them."""
    _check_refine(refine)
    periods = modal(frame, engine=engine).periods
    if elastic:
        step = elastic_step(periods)
    elif isinstance(frame, Frame):
        step = nonlinear_step(frame, periods)
    else:
        step = step_for(periods, frame.damping)
    samples = record.npts + math.ceil(tail_for(periods) / record.dt)
    return samples * parts(record.dt, step) * refine


def _check_refine(refine: int) -> None:
    if not (isinstance(refine, Integral) and 1 <= refine <= MOST_REFINED):
        raise RecordError(
            f"a history's refine must be a whole number from 1 to {MOST_REFINED}, not {refine!r}"
        )


def _check_positive(**values: float | None) -> None:
    for name, value in values.items():
        if value is not None and not 0 < value < math.inf:
            raise RecordError(f"a history's {name} must be a positive number, not {value!r}")
