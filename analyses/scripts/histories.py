"""Time histories of a recorded model, in SI units."""

from typing import NamedTuple

import numpy as np

from analyses.engine import Motion, Rayleigh, Shaking
from analyses.modes import damping_matrix
from analyses.opensees.commands import NEWMARK
from analyses.opensees.ladder import DEEPEST_CUT, PARTS
from analyses.outside import FloorTraces
from analyses.results import Array, Modes, Response, Status
from analyses.scripts.model import RUNGS, LiveModel, Model, Survey
from analyses.scripts.replay import GENERAL
from analyses.scripts.systems import SYMMETRIC, quickest_system
from analyses.time_step import tail_for
from records import Record
from records.spectra.response import ground_acceleration

LEAP = 0.02  # a story drift that no step covers, unless the solver has lost the path
STEPS_A_LOOK = 20  # taken in one call, between looks for collapse
# Newton's last iteration only confirms the one before. It is spared where the unbalanced forces
# are within this share of the lightest floor's inertia at the peak of the ground's acceleration.
BALANCE = 5e-7
# There are no hinges to ask. A run has yielded if a story drift departs from the elastic one
# under the same forces by this share of the largest drift.
YIELDED = 0.05


class Shake(NamedTuple):
    """Every converged step, from rest: [step, floor], relative to the ground."""

    displacement: Array
    velocity: Array
    acceleration: Array
    converged: bool
    complaint: str


def shake(
    model: Model, ground: Array, step: float, collapse_drift: float, *, confirm: bool = False
) -> Shake:
    """Newmark's average acceleration, up to the end, a collapse or a step that fails.

    With `confirm`, no iteration is spared.
    """
    shaking = Shaking(ground, step, Rayleigh(0.0, 0.0), collapse_drift)
    unbalance = 0.0 if confirm else BALANCE * float(model.masses.min() * np.abs(ground).max())
    system = quickest_system(model)
    run = _shake(model, system, shaking, unbalance)
    collapsed = np.abs(model.drifts(run.displacement)).max() > collapse_drift
    if system == SYMMETRIC and not (run.converged or collapsed):
        return _shake(model, GENERAL, shaking, unbalance)  # which, unlike it, pivots
    return run


def _shake(model: Model, system: str, shaking: Shaking, unbalance: float) -> Shake:
    with model.under_gravity() as live:
        live.add_ground_motion(shaking.acceleration, shaking.time_step)
        live.start("Transient", *NEWMARK, system=system)
        with live.recorded(shaking.time_step) as recorded:
            converged = _step_through(live, shaking, unbalance)
        complaint = "" if converged else live.complaints.commonest()
    motion = np.pad(recorded, ((0, 0), (1, 0), (0, 0)))
    # A test of the displacements can accept a state that has flown apart. That is no collapse.
    sound = np.abs(model.drifts(np.diff(motion[0], axis=0))).max(axis=1) < LEAP
    if not sound.all():
        motion, converged = motion[:, : sound.argmin() + 1], False
    displacement, velocity, acceleration = motion
    return Shake(displacement, velocity, acceleration, converged, complaint)


def _step_through(live: LiveModel, shaking: Shaking, unbalance: float) -> bool:
    """Run to the end or to collapse, and say whether every step converged."""
    ops, step, steps = live.ops, shaking.time_step, len(shaking.acceleration) - 1

    def advance(size: float) -> bool:
        return bool(ops.analyze(1, size) == 0)

    ladder, rescues = live.ladder(advance), live.ladder(advance, RUNGS[1:])
    while remaining := steps - round(ops.getTime() / step):
        live.complaints.forget()
        live.use_newton(unbalance)
        # Newton is not tried twice on a step: some elements keep a trace of each failed try.
        if not (
            ops.analyze(min(STEPS_A_LOOK, remaining), step) == 0
            or rescues.climb(step, DEEPEST_CUT)
            or all(ladder.climb(step / PARTS, 1) for _ in range(PARTS))
        ):
            return False
        if not np.abs(live.model.drifts(live.displacements())).max() <= shaking.collapse_drift:
            break
    return True


def nonlinear_traces(
    model: Model,
    survey: Survey,
    modes: Modes,
    record: Record,
    scale: float,
    substeps: int,
    collapse_drift: float,
) -> FloorTraces:
    ground = scale * ground_acceleration(record, substeps=substeps, tail=tail_for(modes.periods))
    shaking = Shaking(ground, record.dt / substeps, Rayleigh(0.0, 0.0), collapse_drift)
    run = shake(model, ground, shaking.time_step, collapse_drift)
    past_limit = np.flatnonzero(np.abs(model.drifts(run.displacement)).max(axis=1) > collapse_drift)
    steps = int(past_limit[0]) + 1 if past_limit.size else len(run.displacement)
    time, ground = np.arange(steps, dtype=float) * shaking.time_step, ground[:steps]
    sway, velocity = run.displacement[:steps], run.velocity[:steps]
    acceleration = run.acceleration[:steps] + ground[:, None]
    acceleration[0] = 0.0

    status: Status = "ok"
    message = ""
    if past_limit.size:
        status, message = "collapsed", shaking.collapse_message(time[-1])
    elif not run.converged:
        status, message = "not_converged", shaking.failure_message(time[-1])
        message += run.complaint and f' (OpenSees says "{run.complaint}")'

    # Taking the floor forces off elastically leaves the shape about which the model comes to rest.
    restoring = -acceleration * model.masses - velocity @ damping_matrix(modes, model.masses)
    lasting = model.drifts(sway - np.linalg.solve(survey.stiffness, restoring.T).T)
    drifts = np.abs(model.drifts(sway)).max(axis=0)
    yielded = bool(np.abs(lasting).max() > YIELDED * drifts.max())
    base_shear = -acceleration @ model.masses - velocity @ survey.drag
    response = Response(
        status=status,
        floor_displacements=np.abs(sway).max(axis=0),
        drifts=drifts,
        residual_drifts=lasting[-1] if yielded else np.zeros_like(drifts),
        base_shear=float(np.abs(base_shear).max()),
        yielded=yielded,
        time_step=shaking.time_step,
        message=message,
        floor_accelerations=np.abs(acceleration).max(axis=0),
    )
    return FloorTraces(response, time, ground, sway, acceleration, base_shear)


def elastic_traces(
    model: Model, survey: Survey, response: Response, ground: Array, motion: Motion
) -> FloorTraces:
    time, sway = motion.time, motion.displacement
    shear = sway @ np.sum(survey.stiffness, axis=1)
    return FloorTraces(response, time, ground, sway, motion.acceleration, shear)
