"""Time histories in OpenSees, by Newmark's average acceleration."""

import tempfile
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

import numpy as np

from analyses.engine import Shaking
from analyses.errors import EngineError
from analyses.opensees.ladder import RUNGS, Ladder
from analyses.opensees.model import LATERAL, Model, execute, solver_commands
from analyses.opensees.static import elastic, floor_displacements, under_gravity
from analyses.results import Array, Response, Status
from analyses.structure import Structure

# While no hinge changes state, one solve with the last factors ends a step, at half the cost.
REUSE_FACTORS = (("ModifiedNewton", "-factoronce"), 1)
QUIET_STEPS = 100  # taken in one call, between looks for collapse
NEWTON_STEPS = 10  # taken after a hinge changes state, since others tend to follow


class History(NamedTuple):
    """Every converged step. Floor motions are [step, floor], relative to the ground."""

    time: Array
    displacement: Array
    velocity: Array
    acceleration: Array
    converged: bool
    yielded: bool


def shake(structure: Structure, shaking: Shaking, *, hinges: bool = True) -> Response:
    history = integrate(Model(structure, hinges=hinges), shaking)
    drifts = np.abs(structure.drifts(history.displacement))
    past_limit = np.flatnonzero(drifts.max(axis=1) > shaking.collapse_drift)
    status: Status = "ok"
    message, last = "", len(history.time) - 1
    if past_limit.size:
        last = int(past_limit[0])
        status, message = "collapsed", shaking.collapse_message(history.time[last])
    elif not history.converged:
        status, message = "not_converged", shaking.failure_message(history.time[last])

    grid = np.arange(len(shaking.acceleration)) * shaking.time_step
    ground = np.interp(history.time, grid, shaking.acceleration)
    alpha, beta = shaking.rayleigh
    forces = -structure.masses * (history.acceleration + ground[:, None] + alpha * history.velocity)
    # Taking the floor forces off elastically leaves the shape about which the frame comes to rest.
    at_rest = history.displacement[last] + beta * history.velocity[last]
    at_rest -= np.linalg.solve(elastic(structure).stiffness, forces[last])
    return Response(
        status=status,
        floor_displacements=np.abs(history.displacement[: last + 1]).max(axis=0),
        drifts=drifts[: last + 1].max(axis=0),
        residual_drifts=structure.drifts(at_rest if history.yielded else np.zeros_like(at_rest)),
        base_shear=float(np.abs(forces[: last + 1].sum(axis=1)).max()),
        yielded=history.yielded,
        time_step=shaking.time_step,
        message=message,
    )


def integrate(model: Model, shaking: Shaking) -> History:
    with tempfile.TemporaryDirectory(prefix="storydrift-") as folder:
        files = {kind: Path(folder, kind) for kind in ("disp", "vel", "accel")}
        with under_gravity(model) as ops:
            at_rest = floor_displacements(ops, model)
            start_shaking(ops, model, shaking)
            for kind, file in files.items():
                nodes = ("-node", *model.floor_nodes, "-dof", 1)
                ops.recorder("Node", "-binary", str(file), "-time", *nodes, kind)
            converged = _step_through(ops, model, shaking, at_rest)
            yielded, end = _has_yielded(ops, model), ops.getTime()
        displacement, velocity, acceleration = (
            _read(file, len(at_rest), end) for file in files.values()
        )
    displacement[1:, 1:] -= at_rest
    time = displacement[:, 0]
    return History(
        time, displacement[:, 1:], velocity[:, 1:], acceleration[:, 1:], converged, yielded
    )


def start_shaking(ops: ModuleType, model: Model, shaking: Shaking) -> None:
    ops.wipeAnalysis()
    execute(ops, model.damping_commands(shaking.rayleigh))
    # A Path series is zero from its last sample on, hence one sample more.
    values = shaking.acceleration.tolist()
    ops.timeSeries("Path", LATERAL, "-dt", shaking.time_step, "-values", *values, values[-1])
    ops.pattern("UniformExcitation", LATERAL, 1, "-accel", LATERAL)
    execute(ops, solver_commands("Transient", ("Newmark", 0.5, 0.25)))


def _step_through(ops: ModuleType, model: Model, shaking: Shaking, at_rest: Array) -> bool:
    """Run to the end or to collapse, and say whether every step converged."""
    dt, steps = shaking.time_step, len(shaking.acceleration) - 1
    ladder = Ladder(ops, model.structure, lambda size: ops.analyze(1, size) == 0)

    def remaining() -> int:
        return int(steps - round(ops.getTime() / dt))

    while remaining():
        ladder.use(*REUSE_FACTORS)
        if ops.analyze(min(QUIET_STEPS, remaining()), dt) != 0:
            ladder.use(*RUNGS[0])
            if ops.analyze(min(NEWTON_STEPS, remaining()), dt) != 0 and not ladder.climb(dt):
                return False
        drifts = model.structure.drifts(floor_displacements(ops, model) - at_rest)
        if np.abs(drifts).max() > shaking.collapse_drift:
            break
    return True


def _has_yielded(ops: ModuleType, model: Model) -> bool:
    def plastic_rotation(tag: int, stiffness: float) -> float:
        moment, rotation = ops.eleResponse(tag, "material", "1", "stressStrain")
        return float(rotation - moment / stiffness)

    return any(abs(plastic_rotation(*spring)) > 1e-12 for spring in model.springs.values())


def _read(file: Path, floors: int, end: float) -> Array:
    """A binary recorder's rows of time and floor values, after a first row for the rest state."""
    row = np.dtype([("values", float, (floors + 1,)), ("newline", "S1")])
    table = np.vstack([np.zeros(floors + 1), np.fromfile(file, row)["values"]])
    if table[-1, 0] != end:
        raise EngineError(f"OpenSees could not write all of {file}: is that disk full?")
    return table
