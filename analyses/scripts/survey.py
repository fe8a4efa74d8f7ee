"""What a recorded model reveals: its floors, gravity load, lateral stiffness and damping."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from analyses.modes import lateral_modes, rayleigh
from analyses.results import Array
from analyses.scripts.floors import Floors, find_floors, forces_of, sway_forces, vertical_axis
from analyses.scripts.histories import shake
from analyses.scripts.model import LiveModel, Model, Survey
from analyses.scripts.recorder import Draft
from analyses.scripts.replay import Call, sets_damping
from frames import FrameError
from records import G

PROBE = 1e-5  # the force that each floor is pushed by in turn, over the weight
DECAY_DRIFT = 2e-4  # the roof drift from which a free vibration starts
_DASHPOTS = ("Viscous", "ViscousDamper", "BilinearOilDamper", "Maxwell", "ViscoelasticGap")

Field = dict[int, Array]


def survey(
    draft: Draft,
    metres: float,
    newtons: float,
    direction: str,
    floor_nodes: Sequence[int],
    damping: float | None,
) -> tuple[Model, Survey]:
    if draft.failure:
        raise FrameError(f"its gravity analysis does not converge: {draft.failure}")
    recording, freedom = draft.recording(), 1 + "xyz".index(direction)
    with recording.replayed() as (ops, _):
        _check_replay(ops, draft)
        up, axes = vertical_axis(ops), ops.getNDM()[0]
        if freedom > axes or (axes > 1 and freedom == up + 1):
            level = " or ".join("xyz"[axis] for axis in range(axes) if axis != up or axes == 1)
            raise FrameError(f"direction: this model sways along {level}, not along {direction}")
        ops.reactions()
        nodes, elements = ops.getNodeTags(), len(ops.getEleTags())
        gravity = sum(ops.nodeReaction(node)[up] for node in nodes) if axes > 1 else 0.0
        factors = [ops.getLoadFactor(tag) for tag in ops.getPatterns()]
        floors = find_floors(ops, freedom, metres, floor_nodes)
        outline = _outline(ops, freedom, floors, metres)
    script_damps = any(map(sets_damping, recording.calls))
    if damping is not None:
        calls = [call for call in recording.calls if not sets_damping(call)]
        recording = replace(recording, calls=calls)
    model = Model(recording, floors, freedom, metres, newtons)
    with model.under_gravity() as live:
        stiffness, deflections = _probe(live)
        if "Handler" in (complaint := live.complaints.commonest()):
            draft.remarks.append(f'Its `constraints` may drop a tie. OpenSees says: "{complaint}"')
        probed = _Modes(live, stiffness, deflections)
        if damping:
            added = ["rayleigh", *probed.rayleigh_for(damping)]
            live.ops.rayleigh(*added[1:])
            model = replace(model, recording=replace(recording, calls=[*recording.calls, added]))
        ratios, drag = probed.damping(), _drag(live)
    if dashpots := any(map(_is_dashpot, model.recording.calls)):
        ratios = _from_decay(model, probed.periods, probed.shapes, ratios)
    return model, Survey(
        stiffness=stiffness.tolist(),
        damping=np.maximum(ratios, 0.0).round(6).tolist(),
        drag=drag.tolist(),
        gravity=gravity * newtons,
        gravity_factors=factors,
        whole_period=probed.whole_period(),
        nodes=len(nodes),
        elements=elements,
        outline=outline,
        script_damps=script_damps,
        dashpots=dashpots,
        stated_damping=draft.stated_damping,
        given_damping=damping,
        remarks=draft.remarks,
    )


def _check_replay(ops: Any, draft: Draft) -> None:
    """A command that was not listed, and yet changed the model, would show here."""
    nodes = ops.getNodeTags()
    if sorted(nodes) == sorted(draft.displacements):
        own = np.concatenate([draft.displacements[node] for node in nodes])
        replayed = np.concatenate([ops.nodeDisp(node) for node in nodes])
        if np.abs(replayed - own).max() <= 1e-3 * np.abs(own).max() + 1e-12:
            return
    raise FrameError(
        "its recorded commands do not rebuild the state that it reached under gravity, so it "
        "does something that storydrift cannot record"
    )


def _outline(ops: Any, freedom: int, floors: Floors, metres: float) -> list[list[float]]:
    up = vertical_axis(ops)
    places = {}
    for node in ops.getNodeTags():
        at = ops.nodeCoord(node)
        places[node] = at[freedom - 1] if len(at) > 1 else 0.0, at[up]
    roof = sum(share * places[node][1] for node, share in floors.shares[-1].items())
    origin = min(x for x, _ in places.values()), roof - floors.levels[-1]
    ends = (pair for tag in ops.getEleTags() for pair in pairwise(ops.eleNodes(tag)))
    lines = np.array([[places[a], places[b]] for a, b in ends if places[a] != places[b]])
    return (
        np.unique(((lines.reshape(-1, 2, 2) - origin) * metres).round(3), axis=0)
        .reshape(-1, 4)
        .tolist()
    )


def _probe(live: LiveModel) -> tuple[Array, list[Field]]:
    """The floors' stiffness, and how every node moves, in its own units, under 1 N on each."""
    ops, masses = live.ops, live.model.masses
    force, nodes = PROBE * G * float(masses.sum()), ops.getNodeTags()
    at_rest = {node: np.array(ops.nodeDisp(node)) for node in nodes}
    live.start("Static", "LoadControl", 0.0)
    flexibility, deflections = [], []
    for forces in force * np.eye(len(masses)):
        tag = live.add_forces(forces, "Constant")
        if ops.analyze(1) != 0:
            raise FrameError(
                "the model cannot carry a small lateral force: it is a mechanism, or a node has "
                f"a degree of freedom that nothing holds{live.complaints.said()}"
            )
        flexibility.append(live.displacements() / force)
        deflections.append({node: (ops.nodeDisp(node) - at_rest[node]) / force for node in nodes})
        ops.remove("loadPattern", tag)
    ops.analyze(1)
    symmetric = (np.array(flexibility) + np.transpose(flexibility)) / 2
    if not (np.isfinite(symmetric).all() and np.linalg.eigvalsh(symmetric)[0] > 0):
        raise FrameError(
            "the model has no lateral stiffness under its gravity load, or two of its floors "
            "move as one. Check the gravity load, or give one node a floor as floor_nodes"
        )
    return np.linalg.inv(symmetric).astype(float), deflections


class _Modes:
    """The floors' modes, carried to every node as the deflections under their inertia forces."""

    def __init__(self, live: LiveModel, stiffness: Array, deflections: list[Field]) -> None:
        self._ops, self._model = live.ops, live.model
        self.periods, self.shapes, _ = lateral_modes(stiffness, live.model.masses)
        self._fields = [
            {node: forces @ [each[node] for each in deflections] for node in deflections[0]}
            for forces in (stiffness @ self.shapes).T
        ]
        self._masses = self._work(live.ops.setNodeAccel)

    def _work(self, setter: Any) -> Array:
        """φᵀMφ or φᵀCφ of each mode."""
        pairs = ((field, forces_of(self._ops, setter, field)) for field in self._fields)
        return np.array([sum(f[node] @ forces[node] for node in f) for f, forces in pairs])

    def damping(self) -> Array:
        return self._work(self._ops.setNodeVel) * self.periods / (4 * np.pi * self._masses)

    def whole_period(self) -> float:
        model = self._model
        of_floors = model.masses @ self.shapes[:, 0] ** 2 / (model.newtons * model.metres)
        return float(self.periods[0] * math.sqrt(self._masses[0] / of_floors))

    def rayleigh_for(self, ratio: float) -> tuple[float, float, float, float]:
        """On the masses and the committed stiffness, for `ratio` in the first two modes.

        Springs and trusses take no part by default, so the share that does is measured.
        """
        first, second = 2 * np.pi / self.periods[[0, min(1, len(self.periods) - 1)]]
        self._ops.rayleigh(0.0, 0.0, 0.0, 1.0)
        of_stiffness = self.damping()[:2]
        if len(self.periods) > 1:
            terms = np.column_stack([[0.5 / first, 0.5 / second], of_stiffness])
            alpha, beta = np.linalg.lstsq(terms, [ratio, ratio])[0].tolist()
        else:
            beta = rayleigh(ratio, self.periods).stiffness
            alpha = 2 * first * (ratio - beta * of_stiffness[0])
        if min(alpha, beta) < 0 or of_stiffness[0] < 0.05 * first:
            alpha, beta = 2 * first * ratio, 0.0
        return float(alpha), 0.0, 0.0, float(beta)


def _drag(live: LiveModel) -> Array:
    model = live.model
    forces = sway_forces(live.ops, live.ops.setNodeVel, model.freedom)
    masses = sway_forces(live.ops, live.ops.setNodeAccel, model.freedom)
    rates = [
        sum(forces[node] for node in shares) / (sum(masses[node] for node in shares) or math.inf)
        for shares in model.floors.shares
    ]
    return model.masses * rates


def _is_dashpot(call: Call) -> bool:
    if call[:2] == ["uniaxialMaterial", "Elastic"]:
        return len(call) > 4 and bool(call[4])
    material = call[0] == "uniaxialMaterial" and call[1] in _DASHPOTS
    return material or call[0] in ("modalDamping", "modalDampingQ", "damping")


def _from_decay(model: Model, periods: Array, shapes: Array, ratios: Array) -> Array:
    """The first three modes' ratios from a free vibration. Higher modes gain what the third does.

    Under Newmark's rule a free mode obeys q[n+1] = a q[n] + b q[n-1], whose roots give its ratio.
    """
    modes = min(3, len(periods))
    step = float(periods[modes - 1]) / 20
    ground = np.zeros(10 + math.ceil(periods[0] / step))
    ground[1] = DECAY_DRIFT * model.height * 2 * np.pi / periods[0] / step
    run = shake(model, ground, step, math.inf, confirm=True)  # results are stored under it
    if not run.converged:
        raise FrameError("its damping cannot be measured: a small free vibration does not converge")
    measured = []
    for q in (run.displacement[3:] @ (model.masses[:, None] * shapes[:, :modes])).T:
        a, b = np.linalg.lstsq(np.column_stack([q[1:-1], q[:-2]]), q[2:])[0]
        roots = np.roots([1, -a, -b]).astype(complex)
        poles = (roots - 1) / (roots + 1)
        measured.append(-poles.sum().real / (2 * math.sqrt(abs(poles.prod()))))
    return np.append(measured, ratios[modes:] + max(measured[-1] - ratios[modes - 1], 0.0))
