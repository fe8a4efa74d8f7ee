"""The first-order plastic strength of a frame whose hinges are at the ends of its members."""

import numpy as np

from frames.frame import Frame
from frames.stiffness import Array, modes


def mechanism_shear(frame: Frame) -> float:
    """The base shear in N at which a first-mode load forms a mechanism: no hardening or P-delta.

    The weakest mechanism always sways one run of adjacent stories, so each run is tried.
    """
    forces = modes(frame)[1][:, 0] * [story.mass for story in frame.stories]
    shear_shares = np.cumsum(forces[::-1])[::-1] / forces.sum()
    work = shear_shares * [story.height for story in frame.stories]
    start, through, end = _joint_resistance(frame)
    weakest = np.inf
    for first in range(len(work)):
        between = np.concatenate([[0], np.cumsum(through[first:-1])])
        resistance = start[first] + between + end[first:]
        weakest = min(weakest, (resistance / np.cumsum(work[first:])).min())
    return float(weakest)


def tributary_loads(bay_widths: tuple[float, ...], gravity: list[float]) -> Array:
    """The axial force [story, line] in N that the span loads put on the columns."""
    widths = np.convolve(bay_widths or [0.0], [0.5, 0.5])[: len(bay_widths) + 1]
    return np.outer(np.cumsum(gravity[::-1])[::-1], widths)


def axial_reduction(load_ratio: Array) -> Array:
    """The share of Mp that a column keeps at P/Py."""
    return np.clip((1 - load_ratio) / 0.85, 0, 1)


def column_moments(frame: Frame) -> Array:
    """Mp [story, line] in N·m, reduced for gravity if the frame has that on."""
    moments = frame.fy * np.array([[c.plastic_modulus for c in s.columns] for s in frame.stories])
    if not frame.axial_interaction:
        return moments
    squash = frame.fy * np.array([[c.area for c in s.columns] for s in frame.stories])
    loads = tributary_loads(frame.bay_widths, [story.gravity for story in frame.stories])
    return moments * axial_reduction(loads / squash)


def beam_moments_at_joints(frame: Frame) -> Array:
    """ΣMp [floor, line] in N·m of the beams that meet at each joint."""
    moduli = [
        [0, *(np.inf if np.isinf(b.inertia) else b.plastic_modulus for b in story.beams), 0]
        for story in frame.stories
    ]
    moments = frame.fy * np.array(moduli)
    return moments[:, :-1] + moments[:, 1:]


def _joint_resistance(frame: Frame) -> tuple[Array, Array, Array]:
    """For each story, the hinges' work in a unit sway that starts at its foot, passes through
    the floor above it, or ends at that floor. Each joint turns the way that costs least."""
    columns, beams = column_moments(frame), beam_moments_at_joints(frame)
    below = columns if frame.hinges == "all" else np.full_like(columns, np.inf)
    above = np.vstack([below[1:], np.zeros_like(below[:1])])
    start = np.vstack([columns[:1], np.minimum(above, beams + below)[:-1]])
    through = np.minimum(beams, below + above)
    end = np.minimum(below, beams + above)
    return start.sum(axis=1), through.sum(axis=1), end.sum(axis=1)
