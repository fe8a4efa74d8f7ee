"""The frame reduced to its floor displacements u and its plastic hinge rotations θ.

Everything but the hinges is linear, so once the joints are condensed out

    floor forces  = K u − Aᵀ θ
    hinge moments = M_gravity + A u − S θ
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import count
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from analyses.engine import Elastic
from analyses.fast.laws import LAW, Laws, laws_of
from analyses.results import Array
from analyses.structure import Structure
from frames import FrameError

MOST_MEMBERS = 2000  # S is dense: this many members take 130 MB a copy


class Condensed(NamedTuple):
    """K, A and S, with a row for every member end and panel."""

    stiffness: Array
    sway_moments: Array
    hinge_stiffness: Array
    gravity_moments: Array


class ModalFrame(NamedTuple):
    """The same with a row for every hinge, with u = Φ y and ΦᵀMΦ = I."""

    shapes: Array  # Φ, [floor, mode]
    frequencies_squared: Array
    sway_moments: Array  # AΦ, [hinge, mode]
    hinge_stiffness: Array
    gravity_moments: Array
    laws: Laws
    softens: bool  # whether any hinge can lose strength
    straight: bool  # whether every hinge flows along one line for ever, and never changes its law
    rows: NDArray[np.intp]  # each hinge's row in `Condensed`; hinges in series share theirs


def elastic(structure: Structure) -> Elastic:
    if len(structure.members) > MOST_MEMBERS:
        raise FrameError(
            f"frame {structure.name!r} has {len(structure.members)} members, and the fast engine "
            f"takes {MOST_MEMBERS} at most. Use the opensees engine"
        )
    condensed = condense(structure)
    return Elastic(condensed.stiffness, condensed.gravity_moments)


@lru_cache(maxsize=2)
def modal_frame(structure: Structure) -> ModalFrame:
    condensed = condense(structure)
    root = np.sqrt(structure.masses)
    squares, vectors = np.linalg.eigh(condensed.stiffness / np.outer(root, root))
    shapes = np.ascontiguousarray(vectors / root[:, None])
    # Hinges of one kind lie together, so that those which seldom yield can be passed over.
    order = np.argsort([place.member for place in structure.places], kind="stable")
    parts = [laws_of(hinge) if (hinge := structure.hinges[row]) else [] for row in order]
    laws = np.array([law for part in parts for law in part], LAW)
    hinged = np.repeat(order, [len(part) for part in parts])
    return ModalFrame(
        shapes=shapes,
        frequencies_squared=squares,
        sway_moments=condensed.sway_moments[hinged] @ shapes,
        hinge_stiffness=condensed.hinge_stiffness[hinged][:, hinged],
        gravity_moments=condensed.gravity_moments[hinged],
        laws=laws,
        softens=bool(np.isfinite([laws["fracture"], laws["ultimate"]]).any()),
        straight=not (laws["wears"].any() or np.isfinite(laws["fracture"]).any()),
        rows=hinged,
    )


@lru_cache(maxsize=1)
def condense(structure: Structure) -> Condensed:
    members, floors = structure.members, len(structure.masses)
    rotations, axial_stiffness, loads = _kinematics(structure)
    bending = _bending_stiffness(structure)
    ends = np.arange(len(rotations))
    partner = np.where(ends < 2 * len(members), ends ^ 1, ends)
    moments = bending[:, :1] * rotations + bending[:, 1:] * rotations[partner]
    stiffness = rotations.T @ moments + axial_stiffness
    stiffness[:floors, :floors] -= _p_delta_stiffness(structure)

    sag = np.append([member.sag for member in members], np.zeros(len(structure.panels)))
    fixed_end = -bending[:, 0] * sag - bending[:, 1] * sag[partner]
    under_gravity = np.linalg.solve(stiffness, loads - rotations.T @ fixed_end)

    joint_moments = moments[:, floors:]
    joint_response = np.linalg.inv(stiffness[floors:, floors:]) @ joint_moments.T
    hinge_stiffness = -joint_moments @ joint_response
    hinge_stiffness[ends, ends] += bending[:, 0]
    hinge_stiffness[ends, partner] += bending[:, 1]
    sway_moments = hinge_stiffness @ rotations[:, :floors]
    lateral = rotations[:, :floors].T @ sway_moments - _p_delta_stiffness(structure)
    return Condensed(
        (lateral + lateral.T) / 2,
        sway_moments,
        hinge_stiffness,
        moments @ under_gravity + fixed_end,
    )


def _bending_stiffness(structure: Structure) -> Array:
    """Each row's moment for a unit rotation of its own, and of its member's other end."""
    blocks = np.array([member.stiffness() for member in structure.members]).reshape(-1, 4)
    panels = np.array([(panel.stiffness, 0.0) for panel in structure.panels]).reshape(-1, 2)
    return np.vstack([blocks[:, [0, 1, 3, 2]].reshape(-1, 2), panels])


def _kinematics(structure: Structure) -> tuple[Array, Array, Array]:
    """Each row's rotation for unit unknowns, the columns' axial stiffness, and the joint loads.

    The unknowns are the floors' sways, then the joints' angles and rises.
    """
    # Whatever is held gets the number −1, a spare column that is cut off at the end.
    numbers = count()
    sway = _numbered(range(1, len(structure.masses) + 1), numbers)
    column_turn = _numbered(sorted(structure.turning_joints), numbers)
    beam_turn = column_turn | _numbered([panel.joint for panel in structure.panels], numbers)
    rise = _numbered(sorted(structure.rising_joints), numbers)
    size = next(numbers) + 1

    rotations = np.zeros((len(structure.hinges), size))
    axial, loads = np.zeros((size, size)), np.zeros(size)
    for index, member in enumerate(structure.members):
        beam = member.kind == "beam"
        own_turn, face_turn = (beam_turn, column_turn) if beam else (column_turn, beam_turn)
        first, second = rotations[2 * index : 2 * index + 2]
        for side, (joint, face, arm, _, _) in enumerate(member.ends):
            # Each term tilts the chord between the hinges clockwise.
            inward = 1 - 2 * side
            across = (rise[joint], inward) if beam else (sway[joint[0]], -inward)
            for unknown, lever in across, (face_turn[joint], face), (own_turn[joint], arm - face):
                first[unknown] += lever / member.length
                second[unknown] += lever / member.length
            rotations[2 * index + side, own_turn[joint]] += 1
            if member.span_load:
                unknowns = rise[joint], column_turn[joint], beam_turn[joint]
                for unknown, load in zip(unknowns, member.joint_load(side), strict=True):
                    loads[unknown] += load
        foot, head = (rise[end.joint] for end in member.ends)
        for one, other in (foot, head), (head, foot):
            axial[one, one] += member.axial_stiffness
            axial[one, other] -= member.axial_stiffness
    for row, panel in enumerate(structure.panels, 2 * len(structure.members)):
        rotations[row, [beam_turn[panel.joint], column_turn[panel.joint]]] = 1, -1
    for joint, load in structure.joint_loads.items():
        loads[rise[joint]] -= load
    return rotations[:, :-1], axial[:-1, :-1], loads[:-1]


def _numbered(keys: Iterable[Any], numbers: Iterator[int]) -> defaultdict[Any, int]:
    return defaultdict(lambda: -1, zip(keys, numbers, strict=False))


def _p_delta_stiffness(structure: Structure) -> Array:
    story_loads = np.cumsum(structure.p_delta_loads[::-1])[::-1]
    drifts = structure.drifts(np.eye(len(story_loads)))
    return drifts * (story_loads * structure.story_heights) @ drifts.T


def by_row(structure: Structure, frame: ModalFrame, rotations: Array) -> Array:
    """The hinges' rotations, [step, hinge], added up for each member end and panel."""
    totals = np.zeros((len(rotations), len(structure.hinges)))
    firsts = np.flatnonzero(np.diff(frame.rows, prepend=-1))
    if len(firsts) and len(rotations):
        totals[:, frame.rows[firsts]] = np.add.reduceat(rotations, firsts, axis=1)
    return totals
