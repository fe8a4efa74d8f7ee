"""The fast engine passes over hinges that it can prove to be at rest. None may be missed."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from analyses import ENGINES, fast, modal
from analyses.fast.condensed import condense
from analyses.history import shaking_for
from analyses.push_curve import push_curve
from analyses.structure import structure_of
from frames import catalog, generic_frame


@pytest.fixture(scope="module")
def tall():
    """With no damping of stiffness, its moments follow from the sway and the rotations alone."""
    return replace(catalog("karavasilis-2010/12s-6b-1-flexible-S235")[0], damping_kind="mass")


def check_every_hinge(structure, sway, rotations, reported):
    condensed = condense(structure)
    moments = condensed.gravity_moments + sway @ condensed.sway_moments.T
    moments -= rotations @ condensed.hinge_stiffness
    strengths = structure.strengths[0]
    assert np.abs((reported - moments) / strengths).max() < 1e-9
    hardening = np.array([hinge.plastic_stiffnesses[0] for hinge in structure.hinges])
    demand = np.abs(moments - hardening * rotations) / strengths
    flows = np.diff(rotations, axis=0) != 0
    assert demand.max() < 1 + 1e-7
    assert demand[1:][flows] == approx(1, abs=1e-7)
    assert 50 < flows.any(axis=0).sum() < len(strengths) - 50


def test_every_hinge_of_a_tall_frame_keeps_its_law_in_every_step(tall, shaking):
    structure, run = structure_of(tall), shaking_for(tall, shaking, 3.0, "fast")
    response, motion = fast.trace(structure, run)
    check_every_hinge(structure, motion.displacement, motion.plastic_rotations, motion.end_moments)
    assert response.drifts == approx(np.abs(structure.drifts(motion.displacement)).max(axis=0))
    assert response.floor_accelerations == approx(np.abs(motion.acceleration).max(axis=0))
    assert np.array_equal(fast.shake(structure, run).drifts, response.drifts)


def test_and_in_every_step_of_a_cyclic_push(tall):
    structure = structure_of(tall)
    roofs = 0.6 * np.sin(np.linspace(0.02, 8, 400))
    path = fast.push(structure, structure.masses * np.arange(1, 13), roofs)
    assert path.floor_displacements[:, -1] == approx(roofs)
    check_every_hinge(structure, path.floor_displacements, path.plastic_rotations, path.end_moments)


def test_a_push_in_which_blocks_of_hinges_cycle_goes_on_as_in_opensees():
    frame = generic_frame(17, rho=0.5, period=2.295, vy_over_w=0.1)
    forces = structure_of(frame).masses * modal(frame, engine="fast").shapes[:, 2]
    rules = {"max_roof_drift": 0.01, "step": 0.05, "find_peak": False}
    reference, ours = (push_curve(frame, forces, engine=each, **rules) for each in ENGINES)
    assert len(ours.roof) > 3 and ours.base_shear == approx(reference.base_shear, rel=1e-4)


def test_a_history_does_not_depend_on_those_before_it(tall, three_stories, shaking):
    def drifts(frame, scale):
        return fast.shake(structure_of(frame), shaking_for(frame, shaking, scale, "fast")).drifts

    first = drifts(tall, 2.0)
    drifts(tall, 6.0), drifts(three_stories, 3.0)
    assert np.array_equal(drifts(tall, 2.0), first)
