"""The frame reduced to its floor displacements u and its plastic hinge rotations θ.

Everything but the hinges is linear, so once the joints are condensed out

    floor forces  = K u − Aᵀ θ
    hinge moments = M_gravity + A u − S θ
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from analyses.engine import Elastic
from analyses.results import Array
from analyses.structure import Structure
from frames import FrameError

MOST_MEMBERS = 2000  # S is dense: this many members take 130 MB a copy


class Condensed(NamedTuple):
    """K, A and S, with a row for every member end."""

    stiffness: Array
    sway_moments: Array
    hinge_stiffness: Array
    gravity_moments: Array


class ModalFrame(NamedTuple):
    """The same for the hinged ends alone, with u = Φ y and ΦᵀMΦ = I."""

    shapes: Array  # Φ, [floor, mode]
    frequencies_squared: Array
    sway_moments: Array  # AΦ, [hinge, mode]
    sway_moments_by_mode: Array  # its transpose, laid out for loops over the hinges
    hinge_stiffness: Array
    gravity_moments: Array
    plastic_moments: Array
    plastic_stiffness: Array


def elastic(structure: Structure) -> Elastic:
    condensed = condense(structure)
    return Elastic(condensed.stiffness, condensed.gravity_moments)


@lru_cache(maxsize=2)
def modal_frame(structure: Structure) -> ModalFrame:
    condensed = condense(structure)
    root = np.sqrt(structure.masses)
    squares, vectors = np.linalg.eigh(condensed.stiffness / np.outer(root, root))
    shapes = np.ascontiguousarray(vectors / root[:, None])
    hinged = np.isfinite(structure.plastic_moments)
    sway_moments = condensed.sway_moments[hinged] @ shapes
    return ModalFrame(
        shapes=shapes,
        frequencies_squared=squares,
        sway_moments=sway_moments,
        sway_moments_by_mode=sway_moments.T.copy(),
        hinge_stiffness=condensed.hinge_stiffness[np.ix_(hinged, hinged)],
        gravity_moments=condensed.gravity_moments[hinged],
        plastic_moments=structure.plastic_moments[hinged],
        plastic_stiffness=np.repeat([m.plastic_stiffness for m in structure.members], 2)[hinged],
    )


@lru_cache(maxsize=1)
def condense(structure: Structure) -> Condensed:
    members, floors = structure.members, len(structure.masses)
    if len(members) > MOST_MEMBERS:
        raise FrameError(
            f"frame {structure.name!r} has {len(members)} members, and the fast engine takes "
            f"{MOST_MEMBERS} at most. Use the opensees engine"
        )
    rotations, axial_stiffness, loads = _kinematics(structure)
    bending = np.linalg.inv([member.flexibility for member in members])
    moments = (bending @ rotations.reshape(len(members), 2, -1)).reshape(rotations.shape)
    stiffness = rotations.T @ moments + axial_stiffness
    stiffness[:floors, :floors] -= _p_delta_stiffness(structure)

    fixed_end = np.concatenate([member.fixed_end_moments for member in members])
    under_gravity = np.linalg.solve(stiffness, loads - rotations.T @ fixed_end)

    joint_moments = moments[:, floors:]
    joint_response = np.linalg.inv(stiffness[floors:, floors:]) @ joint_moments.T
    hinge_stiffness = -joint_moments @ joint_response
    for index, block in enumerate(bending):
        hinge_stiffness[2 * index : 2 * index + 2, 2 * index : 2 * index + 2] += block
    sway_moments = hinge_stiffness @ rotations[:, :floors]
    lateral = rotations[:, :floors].T @ sway_moments - _p_delta_stiffness(structure)
    return Condensed(
        (lateral + lateral.T) / 2,
        sway_moments,
        hinge_stiffness,
        moments @ under_gravity + fixed_end,
    )


def _kinematics(structure: Structure) -> tuple[Array, Array, Array]:
    """Member end rotations for unit unknowns, the columns' axial stiffness, and the joint loads.

    The unknowns are the floors' sways, the joints' rotations and, if free, their rises.
    """
    floors, lines = len(structure.masses), len(structure.line_positions)
    joints = floors * lines
    size = floors + joints * (2 if structure.axial_deformation else 1)
    # Whatever is held gets the one spare number, `size`, which is cut off at the end.
    sway = np.r_[size, :floors]
    turn, rise = np.full((2, floors + 1, lines), size)
    turn[1:] = floors + np.arange(joints).reshape(floors, lines)
    if structure.axial_deformation:
        rise[1:] = turn[1:] + joints

    rotations = np.zeros((len(structure.members), 2, size + 1))
    axial, loads = np.zeros((size + 1, size + 1)), np.zeros(size + 1)
    for member, ends in zip(structure.members, rotations, strict=True):
        start, end = member.joints
        ends[0, turn[start]] = ends[1, turn[end]] = 1
        rises = [rise[start], rise[end]]
        if member.kind == "beam":
            ends[:, rises] = 1 / member.length, -1 / member.length
            loads[rises] -= member.span_load * member.length / 2
        else:
            ends[:, [sway[start[0]], sway[end[0]]]] = -1 / member.length, 1 / member.length
            axial[np.ix_(rises, rises)] += member.ea / member.length * np.array([[1, -1], [-1, 1]])
    return rotations.reshape(-1, size + 1)[:, :size], axial[:size, :size], loads[:size]


def _p_delta_stiffness(structure: Structure) -> Array:
    story_loads = np.cumsum(structure.p_delta_loads[::-1])[::-1]
    drifts = structure.drifts(np.eye(len(story_loads)))
    return drifts * (story_loads * structure.story_heights) @ drifts.T
