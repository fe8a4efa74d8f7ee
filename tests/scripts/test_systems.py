"""Whichever system of equations is chosen, a history is that of a plain Newton loop."""

import numpy as np
import pytest

from analyses.opensees.loader import empty_model
from analyses.scripts import histories, systems
from analyses.scripts.floors import Floors
from analyses.scripts.model import RUNGS, Model
from analyses.scripts.replay import GENERAL, Recording
from analyses.scripts.systems import BANDED, SYMMETRIC, quickest_system

STEP = 0.01
GROUND = 8 * np.sin(np.arange(70) * 0.12)
TIED_BEAM = ["equalDOF", 3, 4, 1]
TIED_SPRING = ["element", "zeroLength", 9, 3, 5, "-mat", 1, "-dir", 1]
LINK = ["element", "twoNodeLink", 9, 1, 4, "-mat", 2, "-dir", 1]


def portal(*more):
    """One story, with P-delta and a yielding spring at each end of its beam."""
    calls = [["model", "basic", "-ndm", 2, "-ndf", 3], ["geomTransf", "PDelta", 1]]
    calls += [["uniaxialMaterial", "Steel02", 1, 1e5, 1e8, 0.02, 18.0, 0.925, 0.15]]
    calls += [["uniaxialMaterial", "Elastic", 2, 1e6]]
    calls += [["timeSeries", "Constant", 1], ["pattern", "Plain", 1, 1]]
    for foot, x in (1, 0.0), (2, 6.0):
        head, hinge = foot + 2, foot + 4
        calls += [["node", foot, x, 0.0], ["node", head, x, 3.0], ["node", hinge, x, 3.0]]
        calls += [["fix", foot, 1, 1, 1], ["mass", head, 2e4, 0.0, 0.0]]
        calls += [["load", head, 0.0, -2e5, 0.0], ["equalDOF", head, hinge, 1, 2]]
        calls += [["element", "elasticBeamColumn", foot, foot, head, 0.01, 2e11, 1e-4, 1]]
        calls += [["element", "zeroLength", head, head, hinge, "-mat", 1, "-dir", 3]]
    calls += [["element", "elasticBeamColumn", 5, 5, 6, 0.01, 2e11, 2e-4, 1], *more]
    calls += [["constraints", "Plain"], ["system", "FullGeneral"], ["numberer", "Plain"]]
    calls += [["test", "NormDispIncr", 1e-13, 50], ["algorithm", "Newton"]]
    calls += [["integrator", "LoadControl", 1.0], ["analysis", "Static"], ["analyze", 1]]
    floors = Floors([{3: 0.5, 4: 0.5}], [3.0], [4e4], 1.0, 3)
    return Model(Recording(calls, ["constraints", "Plain"]), floors, 1, 1.0, 1.0)


def plain_loop(model, ground, step):
    """The floor's displacement, velocity and acceleration, [kind, step]."""
    with empty_model() as ops:
        for name, *arguments in model.recording.calls:
            getattr(ops, name)(*arguments)
        ops.loadConst("-time", 0.0)
        ops.wipeAnalysis()
        ops.timeSeries("Path", 2, "-dt", step, "-values", *ground.tolist(), ground[-1])
        ops.pattern("UniformExcitation", 2, 1, "-accel", 2)
        ops.system("FullGeneral")
        ops.test("NormDispIncr", 1e-13, 50)
        ops.constraints("Plain")
        ops.numberer("Plain")
        ops.algorithm("Newton")
        ops.integrator("Newmark", 0.5, 0.25)
        ops.analysis("Transient")
        motion = []
        for started in range(len(ground)):
            assert not started or ops.analyze(1, step) == 0
            readers = ops.nodeDisp, ops.nodeVel, ops.nodeAccel
            motion.append([(read(3, 1) + read(4, 1)) / 2 for read in readers])
    return np.subtract(motion, motion[0]).T


def assert_same(run, expected):
    assert run.converged
    for found, wanted in zip(run[:3], expected, strict=True):
        assert found[:, 0] == pytest.approx(wanted, abs=1e-6 * np.abs(wanted).max())


@pytest.mark.parametrize(
    ("widest", "more", "system"),
    [
        (48, [], BANDED),
        (0, [], SYMMETRIC),
        (0, [TIED_SPRING], GENERAL),  # only the trial finds this one
        (0, [LINK], GENERAL),
    ],
)
def test_each_system_gives_the_plain_loops_history(widest, more, system, monkeypatch):
    monkeypatch.setattr(systems, "WIDEST_BAND", widest)
    model = portal(*more)
    assert quickest_system(model) == system
    assert_same(histories.shake(model, GROUND, STEP, np.inf), plain_loop(model, GROUND, STEP))


def test_tied_members_and_modal_damping_keep_the_general_system(monkeypatch):
    assert (
        quickest_system(portal(["eigen", "-fullGenLapack", 1], ["modalDamping", 0.02])) == GENERAL
    )
    monkeypatch.setattr(systems, "WIDEST_BAND", 0)
    monkeypatch.setattr(systems, "SAME", np.inf)
    assert quickest_system(portal(["element", "truss", 9, 3, 4, 1e-3, 1], TIED_BEAM)) == GENERAL


def test_the_parts_of_a_step_that_was_cut_are_left_out(monkeypatch):
    def never(live, _):
        live.ops.test("NormDispIncr", 1e-300, 1)
        live.ops.algorithm("Newton")

    monkeypatch.setattr("analyses.scripts.model.LiveModel.use_newton", never)
    monkeypatch.setattr(histories, "RUNGS", (RUNGS[0], (("Newton",), 1)))
    model, ground = portal(), GROUND[:20]
    finer = np.interp(np.arange(77) / 4, np.arange(20), ground)
    run = histories.shake(model, ground, STEP, np.inf)
    assert_same(run, plain_loop(model, finer, STEP / 4)[:, ::4])


def test_a_run_that_fails_without_pivoting_is_repeated_with_it(monkeypatch):
    used, shake = [], histories._shake

    def failing(model, system, *rest):
        used.append(system)
        return shake(model, system, *rest)._replace(converged=system == GENERAL)

    monkeypatch.setattr(systems, "WIDEST_BAND", 0)
    monkeypatch.setattr(histories, "_shake", failing)
    assert histories.shake(portal(), GROUND, STEP, np.inf).converged
    assert used == [SYMMETRIC, GENERAL]
