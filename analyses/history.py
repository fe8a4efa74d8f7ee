"""Time histories: elastic ones by superposing every mode, nonlinear ones by an engine."""

import math

import numpy as np

from analyses.engine import Shaking, load_engine
from analyses.modes import check_gravity, modal, rayleigh
from analyses.results import Array, Response
from analyses.structure import structure_of
from frames import Frame
from records import Record, RecordError
from records.spectra import ground_acceleration, oscillator_histories

COLLAPSE_DRIFT = 0.10

# Steps in one period of the first and of the second mode. Elastic histories are exact at every
# step, so theirs need only be short enough to land near the peaks.
ELASTIC_STEPS = (40, 12)
NONLINEAR_STEPS = (150, 60)


def elastic_history(
    frame: Frame, record: Record, *, scale: float = 1.0, engine: str = "opensees"
) -> Response:
    """The peaks of the frame if it never yields, exact for a piecewise-linear ground motion."""
    _check_scale(scale)
    modes, structure = modal(frame, engine=engine), structure_of(frame)
    substeps = substeps_for(modes.periods, record.dt, ELASTIC_STEPS)
    oscillators, _ = oscillator_histories(
        record, modes.periods, modes.damping, substeps=substeps, tail=tail_for(modes.periods)
    )
    floors = modes.shapes * modes.participation
    shear = structure.masses @ floors * (2 * np.pi / modes.periods) ** 2
    histories = np.vstack([floors, structure.drifts(floors.T).T, shear]) @ oscillators
    peaks = scale * np.maximum(histories.max(axis=1), -histories.min(axis=1))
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
    _check_scale(scale)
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
    if time_step is None:
        substeps = substeps_for(periods, record.dt, NONLINEAR_STEPS)
    else:
        substeps = _parts(record.dt, time_step)
    return Shaking(
        acceleration=scale * ground_acceleration(record, substeps=substeps, tail=tail_for(periods)),
        time_step=record.dt / substeps,
        rayleigh=rayleigh(frame.damping, periods),
        collapse_drift=collapse_drift,
    )


def substeps_for(periods: Array, record_dt: float, steps: tuple[int, int]) -> int:
    """Into how many steps each of the record's is cut."""
    return _parts(record_dt, min(period / n for period, n in zip(periods, steps, strict=False)))


def tail_for(periods: Array) -> float:
    """Seconds of free vibration after the record, in which a late peak can come."""
    return float(_parts(2 * periods[0], 1.0))


def _parts(whole: float, longest: float) -> int:
    # The slack keeps round periods from falling on different sides in the two engines.
    return max(1, math.ceil(whole / longest - 1e-4))


def _check_scale(scale: float) -> None:
    if not 0 < scale < math.inf:
        raise RecordError(f"a record's scale must be a positive number, not {scale!r}")
