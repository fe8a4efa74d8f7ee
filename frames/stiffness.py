"""The elastic lateral stiffness and periods of a frame, which the generators size against.

This shares no code with the engines, and so is a check on them too.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from frames.errors import FrameError
from frames.frame import POISSON_RATIO, Frame

Array = NDArray[np.float64]
Block = tuple[NDArray[np.int_], Array]  # members' unknowns [..., k] and stiffnesses [..., k, k]


def periods(frame: Frame) -> Array:
    """Every period in s, longest first, with P-delta if the frame has it on."""
    return modes(frame)[0]


def modes(frame: Frame) -> tuple[Array, Array]:
    """The periods, and the shapes [floor, mode], of which the first is 1 at the roof."""
    scale = np.array([story.mass for story in frame.stories]) ** -0.5
    stiffness = lateral_stiffness(frame) - p_delta_stiffness(frame)
    squares, vectors = np.linalg.eigh(stiffness * np.outer(scale, scale))
    if squares[0] <= 0:
        raise FrameError(
            f"frame {frame.name} is unstable under gravity; use stiffer members or less load"
        )
    shapes = vectors * scale[:, None]
    shapes[:, 0] /= shapes[-1, 0]
    return 2 * np.pi / np.sqrt(squares), shapes


def p_delta_stiffness(frame: Frame) -> Array:
    """What P-delta takes from the lateral stiffness: P/h in each story."""
    count = len(frame.stories)
    if not frame.p_delta:
        return np.zeros((count, count))
    loads = [s.gravity * sum(frame.bay_widths) + s.leaning_load for s in frame.stories]
    per_story = np.cumsum(loads[::-1])[::-1] / [story.height for story in frame.stories]
    drift = np.eye(count) - np.eye(count, k=-1)
    return drift.T @ (per_story[:, None] * drift)


def lateral_stiffness(frame: Frame) -> Array:
    """The first-order stiffness [floor, floor] in N/m, with the joints condensed out."""
    from scipy.sparse import coo_array
    from scipy.sparse.linalg import splu

    floors, lines = len(frame.stories), len(frame.bay_widths) + 1
    sway = np.arange(floors + 1)  # level 0 is the ground
    turn = floors + 1 + 2 * np.arange((floors + 1) * lines).reshape(-1, lines)
    rise, size = turn + 1, turn.max() + 2
    blocks = _member_blocks(frame, sway, turn, rise)
    rows = np.concatenate([np.broadcast_to(at[..., None], k.shape).ravel() for at, k in blocks])
    cols = np.concatenate([np.broadcast_to(at[..., None, :], k.shape).ravel() for at, k in blocks])
    values = np.concatenate([k.ravel() for _, k in blocks])
    ties = _ties(frame, turn, rise, size)
    free = (ties.T @ coo_array((values, (rows, cols)), (size, size)).tocsr() @ ties).tocsc()
    lateral = free[:floors, :floors].toarray()
    if free.shape[0] == floors:
        return lateral
    coupling = free[floors:, :floors].toarray()
    return lateral - coupling.T @ splu(free[floors:, floors:]).solve(coupling)


def _member_blocks(frame: Frame, sway: NDArray, turn: NDArray, rise: NDArray) -> list[Block]:
    heights = np.array([[story.height] for story in frame.stories])
    columns = _properties(frame, "columns")
    beams = _properties(frame, "beams")
    beams[np.isinf(beams[..., 1]), 1] = 0  # a rigid beam is a tie, not a stiffness
    level = np.broadcast_to(sway[:, None], turn.shape)
    # Sway to the right turns a column's chord clockwise, so its top comes first.
    column_ends = np.stack([level[1:], turn[1:], level[:-1], turn[:-1]], axis=-1)
    beam_ends = np.stack([rise[1:, :-1], turn[1:, :-1], rise[1:, 1:], turn[1:, 1:]], axis=-1)
    axial = frame.e * columns[..., 0] / heights
    return [
        (column_ends, _bending(frame, columns, heights)),
        (beam_ends, _bending(frame, beams, np.array(frame.bay_widths))),
        (np.stack([rise[:-1], rise[1:]], axis=-1), axial[..., None, None] * [[1, -1], [-1, 1]]),
    ]


def _properties(frame: Frame, members: str) -> Array:
    """[story, member, (area, inertia, shear area)]"""
    rows = [[(m.area, m.inertia, m.shear_area) for m in getattr(s, members)] for s in frame.stories]
    return np.array(rows, dtype=float).reshape(len(rows), len(rows[0]), 3)


def _bending(frame: Frame, members: Array, lengths: Array) -> Array:
    """The Timoshenko stiffness for each end's deflection and rotation."""
    inertia, shear_area = members[..., 1], members[..., 2]
    length = np.broadcast_to(lengths, inertia.shape)
    phi = frame.shear_deformation * 24 * (1 + POISSON_RATIO) * inertia / (shear_area * length**2)
    a, b, near, far = 12 / length**2, 6 / length, 4 + phi, 2 - phi
    matrix = np.array([[a, b, -a, b], [b, near, -b, far], [-a, -b, a, -b], [b, far, -b, near]])
    return np.moveaxis(matrix * frame.e * inertia / (length * (1 + phi)), (0, 1), (-2, -1))


def _ties(frame: Frame, turn: NDArray, rise: NDArray, size: int) -> Any:
    """The sparse map from the free unknowns, floors first, to every joint's."""
    from scipy.sparse import coo_array

    count = len(frame.stories)
    entries = [(floor + 1, floor, 1.0) for floor in range(count)]
    for floor, story in enumerate(frame.stories, 1):
        for body in _rigid_bodies([beam.inertia for beam in story.beams]):
            if frame.axial_deformation:
                for line in body:
                    arm = sum(frame.bay_widths[body[0] : line])
                    entries += [(turn[floor, line], count, 1.0), (rise[floor, line], count, arm)]
                    entries.append((rise[floor, line], count + 1, 1.0))
                count += 2
            elif len(body) == 1:  # a rigid beam on columns that do not stretch cannot turn
                entries.append((turn[floor, body[0]], count, 1.0))
                count += 1
    rows, cols, values = zip(*entries, strict=True)
    return coo_array((values, (rows, cols)), (size, count)).tocsr()


def _rigid_bodies(beam_inertias: list[float]) -> list[list[int]]:
    """A floor's joints, grouped where rigid beams join them."""
    bodies = [[0]]
    for line, inertia in enumerate(beam_inertias, 1):
        if inertia == np.inf:
            bodies[-1].append(line)
        else:
            bodies.append([line])
    return bodies
