"""Nonlinear histories: lays out a frame and its shaking for the kernel, and reads the result."""

from functools import lru_cache

import numpy as np

from analyses.engine import Motion, Rayleigh, Shaking
from analyses.fast.condensed import by_row, modal_frame
from analyses.fast.state import Influence, first_moment, hinges_at_rest, influence_of
from analyses.fast.stepping import COLLAPSED, FAILED, Gauges, Log, Modes, integrate
from analyses.fast.sums import zeros
from analyses.results import Array, Response, Status
from analyses.structure import Structure
from records.oscillators.lanes import WIDE


def shake(structure: Structure, shaking: Shaking) -> Response:
    return _run(structure, shaking, logged_steps=0)[0]


def trace(structure: Structure, shaking: Shaking) -> tuple[Response, Motion]:
    frame = modal_frame(structure)
    response, log = _run(structure, shaking, logged_steps=len(shaking.acceleration))
    count, floors = frame.sway_moments.shape
    # The moments are those of the sway that was last looked at.
    unseen = log.modes[:, 0] + shaking.rayleigh.stiffness * log.modes[:, 1]
    unseen -= log.effects[:, :floors]
    seen = log.effects[:, first_moment(floors) :][:, :count]
    moments = np.zeros((len(log.modes), len(structure.hinges)))
    moments[:, frame.rows] = seen + unseen @ frame.sway_moments.T
    moments[0, frame.rows] = frame.gravity_moments
    sway, velocity, acceleration = log.modes.swapaxes(0, 1) @ frame.shapes.T
    acceleration[1:] += shaking.acceleration[1 : len(acceleration), None]
    time = np.arange(len(log.modes), dtype=float) * shaking.time_step
    rotations = by_row(structure, frame, log.rotations)
    return response, Motion(time, sway, velocity, acceleration, moments, rotations)


def _run(structure: Structure, shaking: Shaking, logged_steps: int) -> tuple[Response, Log]:
    frame, dt, beta = modal_frame(structure), shaking.time_step, shaking.rayleigh.stiffness
    at_rest, influence = _step_constants(structure, dt, shaking.rayleigh)
    hinge_reach, *dials = _dials(structure)
    sways, accelerations = (Gauges(weights, *rows.copy()) for weights, rows in dials)
    hinges = hinges_at_rest(structure, influence, True, 1 + 2 * beta / dt)
    count, floors = frame.sway_moments.shape
    shapes = (3, floors), (count,), hinges.effects.shape
    log = Log(*(np.zeros((logged_steps, *shape)) for shape in shapes))
    outcome, step, base_shear = integrate(
        hinges,
        hinge_reach,
        Modes(*at_rest.copy()),
        sways,
        accelerations,
        log,
        shaking.acceleration,
        dt,
        beta,
        float(shaking.collapse_drift),
    )
    status: Status = "ok"
    message = ""
    if outcome == COLLAPSED:
        status, message = "collapsed", shaking.collapse_message(step * dt)
    elif outcome == FAILED:
        status, message = "not_converged", shaking.failure_message((step - 1) * dt)
    rotations = hinges.states["rotation"]
    left = rotations @ frame.sway_moments / frame.frequencies_squared @ sways.weights
    response = Response(
        status=status,
        floor_displacements=sways.peaks[:floors],
        drifts=sways.peaks[floors : 2 * floors],
        residual_drifts=left[floors : 2 * floors],
        base_shear=base_shear,
        yielded=bool(rotations.any()),
        time_step=dt,
        message=message,
        floor_accelerations=accelerations.peaks[:floors],
    )
    steps = step + (outcome != FAILED)
    return response, Log(log.modes[:steps], log.rotations[:steps], log.effects[:steps])


@lru_cache(maxsize=3)  # a suite's records have a few time steps between them
def _step_constants(structure: Structure, dt: float, rayleigh: Rayleigh) -> tuple[Array, Influence]:
    """The rows of `Modes` at rest, and the hinges' influence."""
    frame = modal_frame(structure)
    squares = frame.frequencies_squared
    damping = rayleigh.mass + rayleigh.stiffness * squares
    compliance = 1 / (4 / dt**2 + 2 * damping / dt + squares)
    modes = zeros(len(Modes._fields), len(squares))
    modes[:4, : len(squares)] = (
        squares,
        compliance,
        structure.masses @ frame.shapes,
        4 / dt + damping,
    )
    sway_per_slip = frame.sway_moments * ((1 + 2 * rayleigh.stiffness / dt) * compliance)
    return modes, influence_of(frame, sway_per_slip)


@lru_cache(maxsize=2)
def _dials(structure: Structure) -> tuple[Array, tuple[Array, Array], tuple[Array, Array]]:
    """The hinges' reach; then the gauges of sway and of acceleration, as in `_dial`."""
    frame = modal_frame(structure)
    squares, floors = frame.frequencies_squared, frame.shapes.T
    return (
        np.append(_reach(frame.sway_moments.T, squares), np.ones(WIDE)),
        _dial(np.hstack([floors, structure.drifts(floors)]), squares),
        _dial(floors, np.ones(len(squares))),
    )


def _dial(by_mode: Array, norm: Array) -> tuple[Array, Array]:
    """The weights of `Gauges`, and its other rows. Padding has a peak that it never reaches."""
    modes, count = by_mode.shape
    weights, rows = zeros(modes, count), zeros(3, count)
    weights[:, :count] = by_mode
    rows[0], rows[1, count:] = _reach(weights, norm), 1.0
    return weights, rows


def _reach(by_mode: Array, norm: Array) -> Array:
    """`norm` weighs each mode's squared move in a distance."""
    return 1 / np.sqrt((1 / norm) @ by_mode**2 + 1e-300)
