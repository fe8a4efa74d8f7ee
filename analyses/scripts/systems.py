"""Which system of equations a recorded model's histories use.

The choice rests on the matrix and on a trial step, never on a clock, so every process makes the
same one. Each system takes Newton's method along the same path, to within round-off.
"""

from functools import lru_cache

import numpy as np

from analyses.opensees.commands import NEWMARK
from analyses.results import Array
from analyses.scripts.model import LiveModel, Model
from analyses.scripts.replay import GENERAL, Call

BANDED, SYMMETRIC = "BandGeneral", "SparseSYM"
WIDEST_BAND = 48  # a band costs its width squared, and about here as much as UmfPack
TRIAL_STEP, TRIAL_GROUND = 0.1, 0.01  # s and m/s²: both stiffness and mass count, and none yields
SAME = 1e-4  # of the trial's largest displacement: round-off beside rigid elements reaches 3e-5

# Their tangents stay symmetric however they yield.
_SYMMETRIC_ELEMENTS = {
    *("elasticbeamcolumn", "modelasticbeam2d", "elastictimoshenkobeam", "zerolength"),
    *("dispbeamcolumn", "forcebeamcolumn", "nonlinearbeamcolumn", "truss", "corottruss"),
}


@lru_cache(maxsize=8)
def quickest_system(model: Model) -> str:
    calls, handler = model.recording.calls, model.recording.constraints[1]
    # Modal damping couples all equations, and each system keeps another part of that. A handler
    # that adds elements of its own makes a matrix that is not measured here.
    if handler not in ("Plain", "Transformation") or any("modalDamping" in c[0] for c in calls):
        return GENERAL
    with model.under_gravity() as live:
        equations = _equations(live)
        if all(max(own) - min(own) <= WIDEST_BAND for own in equations.values() if own):
            return BANDED
        if not (_stays_symmetric(calls, live.ops.getNDM()[0]) and _assembles(calls, equations)):
            return GENERAL
        expected = _trial(live, GENERAL)
    with model.under_gravity() as live:
        error = np.abs(_trial(live, SYMMETRIC) - expected).max()
    return SYMMETRIC if error < SAME * np.abs(expected).max() else GENERAL


def _equations(live: LiveModel) -> dict[int, list[int]]:
    """The numbers of each element's equations."""
    ops = live.ops
    return {
        tag: [number for node in ops.eleNodes(tag) for number in ops.nodeDOFs(node) if number >= 0]
        for tag in ops.getEleTags()
    }


def _stays_symmetric(calls: list[Call], dimensions: int) -> bool:
    def spoils(call: Call) -> bool:
        if call[0] == "element":
            return call[1].lower() not in _SYMMETRIC_ELEMENTS
        if call[0] == "geomTransf":
            return dimensions > 2 and call[1] == "Corotational"
        return call[0] in ("nDMaterial", "block2D", "block3D", "mesh")

    return not any(map(spoils, calls))


def _assembles(calls: list[Call], equations: dict[int, list[int]]) -> bool:
    """SparseSYM misplaces the stiffness between two freedoms that are tied into one equation, and
    may then settle on a wrong answer. A spring seldom has any there, and the trial shows if so."""
    springs = {call[2] for call in calls if call[:2] == ["element", "zeroLength"]}
    return all(tag in springs or len(set(own)) == len(own) for tag, own in equations.items())


def _trial(live: LiveModel, system: str) -> Array:
    """How every node moves in one solution of the equations, with no iteration to mend it."""
    ops = live.ops

    def displacements() -> Array:
        return np.concatenate([ops.nodeDisp(node) for node in ops.getNodeTags()])

    at_rest = displacements()
    live.add_ground_motion(np.full(3, TRIAL_GROUND), TRIAL_STEP)
    live.start("Transient", *NEWMARK, system=system)
    return displacements() - at_rest if ops.analyze(1, TRIAL_STEP) == 0 else np.nan * at_rest
