"""The mechanical model of a frame: the one description that both engines build from."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import accumulate

import numpy as np

from analyses.elements import Joint, Member, Panel, member_element, panel_element
from analyses.hinge_laws import HingeLaw
from analyses.results import Array, Element, Place, story_drifts
from frames import Frame
from frames.model.loads import floor_loads, joint_loads
from frames.model.members import members_of
from frames.model.panels import panels_of


@dataclass(frozen=True, eq=False)
class Structure:
    """Elements on a grid of joints, with one sway and one mass for each floor above the ground.

    Arrays of moments and rotations have two entries a member, and then one a panel.
    """

    name: str
    members: tuple[Member, ...]
    panels: tuple[Panel, ...]
    line_positions: tuple[float, ...]
    levels: dict[int, float]  # the height of each floor above the ground, from the supports up
    story_heights: Array
    masses: Array
    joint_loads: dict[Joint, float]  # downward
    p_delta_loads: Array  # the gravity load on each floor that sways with it; zero if switched off
    axial_deformation: bool

    @property
    def base_floor(self) -> int:
        return next(iter(self.levels))

    @cached_property
    def joints(self) -> list[Joint]:
        return sorted({end.joint for member in self.members for end in member.ends})

    @cached_property
    def turning_joints(self) -> set[Joint]:
        """All but the supports, and the joints at which every member is pinned."""
        held = {end.joint for member in self.members for end in member.ends if not end.pinned}
        return {joint for joint in held if joint[0] > self.base_floor}

    @cached_property
    def rising_joints(self) -> set[Joint]:
        return {j for j in self.joints if self.axial_deformation and j[0] > self.base_floor}

    @cached_property
    def hinges(self) -> list[HingeLaw | None]:
        at_ends = [end.hinge for member in self.members for end in member.ends]
        return [*at_ends, *(panel.hinge for panel in self.panels)]

    @cached_property
    def strengths(self) -> Array:
        """The moments of first yield, [(positive, negative), row]; infinite with no hinge."""
        return np.array([h.strengths if h else (math.inf, math.inf) for h in self.hinges]).T

    def yield_moments(self, directions: Array) -> Array:
        """The magnitudes of the yield moments that have the signs of `directions`."""
        return np.where(directions >= 0, self.strengths[0], self.strengths[1])

    def demands(self, moments: Array) -> Array:
        """Moments over those of first yield, with the rows along the last axis."""
        return np.abs(moments) / self.yield_moments(moments)

    @cached_property
    def places(self) -> list[Place]:
        at_ends = [self._place(member, side) for member in self.members for side in (0, 1)]
        at_joints = [
            Place("panel", floor, line + 1, "centre", self.line_positions[line], self.levels[floor])
            for floor, line in (panel.joint for panel in self.panels)
        ]
        return at_ends + at_joints

    def drifts(self, floor_displacements: Array) -> Array:
        """Story drift ratios, with the floors along the last axis."""
        return story_drifts(floor_displacements, self.story_heights)

    def _place(self, member: Member, side: int) -> Place:
        end = member.ends[side]
        x, y = self.line_positions[end.joint[1]], self.levels[end.joint[0]]
        inward = end.arm * (1 - 2 * side)
        where = member.story, member.position
        if member.kind == "beam":
            kind: Element = "shear tab" if member.gravity else "beam"
            return Place(kind, *where, "right" if side else "left", x + inward, y)
        kind = "gravity column" if member.gravity else "column"
        return Place(kind, *where, "top" if side else "bottom", x, y + inward)


@lru_cache(maxsize=8)
def structure_of(frame: Frame) -> Structure:
    members = members_of(frame)
    stiffest_columns: dict[int, float] = {}
    for member in members:
        if member.kind == "column":
            stiffness = member.segments[0].section.inertia / member.length
            stiffest_columns[member.story] = max(stiffness, stiffest_columns.get(member.story, 0))
    heights = [story.height for story in (*frame.basements, *frame.stories)]
    levels = [0.0, *accumulate(heights)]
    ground = levels[len(frame.basements)]
    return Structure(
        name=frame.name,
        members=tuple(member_element(frame, m, stiffest_columns[m.story]) for m in members),
        panels=tuple(map(panel_element, panels_of(frame))),
        line_positions=(0.0, *accumulate(frame.grid_widths)),
        levels={floor: level - ground for floor, level in enumerate(levels, frame.base_floor)},
        story_heights=np.array([story.height for story in frame.stories], float),
        masses=np.array([story.mass for story in frame.stories], float),
        joint_loads=joint_loads(frame),
        p_delta_loads=np.array(floor_loads(frame), float) * frame.p_delta,
        axial_deformation=frame.axial_deformation,
    )
