"""Time histories: elastic ones by superposing every mode, nonlinear ones by an engine."""

import math

import numpy as np

from analyses.engine import Shaking, load_engine
from analyses.modes import check_gravity, modal, rayleigh
from analyses.results import Response
from analyses.structure import structure_of
from analyses.time_step import elastic_step, nonlinear_step, parts, tail_for
from frames import Frame
from records import Record, RecordError
from records.spectra import ground_acceleration
from records.superposition import oscillator_histories, peaks_of_sums

COLLAPSE_DRIFT = 0.10


def elastic_history(
    frame: Frame, record: Record, *, scale: float = 1.0, engine: str = "opensees"
) -> Response:
    """The peaks of the frame if it never yields, exact for a piecewise-linear ground motion."""
    _check_positive(scale=scale)
    modes, structure = modal(frame, engine=engine), structure_of(frame)
    substeps = parts(record.dt, elastic_step(modes.periods))
    oscillators = oscillator_histories(
        record, modes.periods, modes.damping, substeps=substeps, tail=tail_for(modes.periods)
    )
    floors = modes.shapes * modes.participation
    shear = structure.masses @ floors * (2 * np.pi / modes.periods) ** 2
    weights = np.vstack([floors, structure.drifts(floors.T).T, shear])
    peaks = scale * peaks_of_sums(weights, oscillators)
    floor_peaks, drift_peaks = peaks[:-1].reshape(2, -1)
    return Response(
        status="ok",
        floor_displacements=floor_peaks,
        drifts=drift_peaks,
        residual_drifts=np.zeros_like(drift_peaks),
        base_shear=float(peaks[-1]),
        yielded=False,
        time_step=record.dt / substeps,
    )


def nonlinear_history(
    frame: Frame,
    record: Record,
    *,
    scale: float = 1.0,
    engine: str = "opensees",
    collapse_drift: float = COLLAPSE_DRIFT,
    time_step: float | None = None,
) -> Response:
    """The peaks of the yielding frame. A story drift past `collapse_drift` ends the run.

    The step divides the record's. It is at most `time_step`, or else set by the frame's periods.
    """
    _check_positive(scale=scale, collapse_drift=collapse_drift, time_step=time_step)
    check_gravity(frame, engine=engine)
    shaking = shaking_for(frame, record, scale, engine, collapse_drift, time_step)
    return load_engine(engine).shake(structure_of(frame), shaking)


def shaking_for(
    frame: Frame,
    record: Record,
    scale: float = 1.0,
    engine: str = "opensees",
    collapse_drift: float = COLLAPSE_DRIFT,
    time_step: float | None = None,
) -> Shaking:
    periods = modal(frame, engine=engine).periods
    substeps = parts(record.dt, time_step or nonlinear_step(frame, periods))
    return Shaking(
        acceleration=scale * ground_acceleration(record, substeps=substeps, tail=tail_for(periods)),
        time_step=record.dt / substeps,
        rayleigh=rayleigh(frame.damping, periods),
        collapse_drift=collapse_drift,
    )


def _check_positive(**values: float | None) -> None:
    for name, value in values.items():
        if value is not None and not 0 < value < math.inf:
            raise RecordError(f"a history's {name} must be a positive number, not {value!r}")
