"""The mechanical model of a frame: the one description that both engines build from."""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate
from typing import Literal

import numpy as np

from analyses.results import Array
from frames import Frame, Section
from frames.frame import POISSON_RATIO

RIGID_BEAM_RATIO = 1e7  # EI/L of a rigid beam over that of the stiffest column below it
LEAST_HARDENING = 1e-5  # with none, a joint whose hinges have all yielded has no stiffness

Joint = tuple[int, int]  # floor (0 is the ground) and column line (0 is the left one)


@dataclass(frozen=True)
class Member:
    """An elastic member between two rigid-plastic hinges with kinematic hardening.

    Beams run left to right and columns upward. End moments are counter-clockwise positive.
    """

    kind: Literal["beam", "column"]
    joints: tuple[Joint, Joint]
    length: float
    ea: float
    ei: float
    shear_rigidity: float
    plastic_moments: tuple[float, float]  # infinite where the end has no hinge
    hardening: float
    span_load: float = 0.0

    @property
    def story(self) -> int:
        return self.joints[1][0]

    @property
    def position(self) -> int:
        """The bay of a beam or the line of a column, counted from 1."""
        return self.joints[0][1] + 1

    @property
    def label(self) -> str:
        place = "bay" if self.kind == "beam" else "line"
        return f"{self.kind} of story {self.story}, {place} {self.position}"

    @property
    def flexibility(self) -> Array:
        """End rotations from the chord, for unit end moments."""
        bending = self.length / (6 * self.ei) * np.array([[2.0, -1.0], [-1.0, 2.0]])
        return bending + 1 / (self.shear_rigidity * self.length)

    @property
    def sway_stiffness(self) -> float:
        """End moment over end rotation in double curvature: 6EI/L, less for shear."""
        return 1 / (self.length / (6 * self.ei) + 2 / (self.shear_rigidity * self.length))

    @property
    def plastic_stiffness(self) -> float:
        """Hinge moment over plastic rotation that leaves `hardening` of the sway stiffness."""
        return self.sway_stiffness * self.hardening / (1 - self.hardening)

    @property
    def fixed_end_moments(self) -> Array:
        return self.span_load * self.length**2 / 12 * np.array([1.0, -1.0])


@dataclass(frozen=True, eq=False)
class Structure:
    """Members on a grid of joints, with one lateral unknown and one mass a floor."""

    name: str
    members: tuple[Member, ...]
    line_positions: tuple[float, ...]
    story_heights: Array
    masses: Array
    p_delta_loads: Array  # the gravity load on each floor that sways with it; zero if switched off
    axial_deformation: bool

    @property
    def plastic_moments(self) -> Array:
        """Two a member, in the members' order, as every array of end moments is."""
        return np.array([member.plastic_moments for member in self.members]).ravel()

    def drifts(self, floor_displacements: Array) -> Array:
        """Story drift ratios, with the floors along the last axis."""
        return np.diff(floor_displacements, prepend=0.0) / self.story_heights


@lru_cache(maxsize=8)
def structure_of(frame: Frame) -> Structure:
    axial_forces = column_gravity_forces(frame)
    members = []
    for floor in range(1, len(frame.stories) + 1):
        members += [
            _column(frame, floor, line, float(force))
            for line, force in enumerate(axial_forces[floor - 1])
        ]
        members += [_beam(frame, floor, bay) for bay in range(len(frame.bay_widths))]
    width = sum(frame.bay_widths)
    loads = np.array([story.gravity * width + story.leaning_load for story in frame.stories], float)
    return Structure(
        name=frame.name,
        members=tuple(members),
        line_positions=(0.0, *accumulate(frame.bay_widths)),
        story_heights=np.array([story.height for story in frame.stories], float),
        masses=np.array([story.mass for story in frame.stories], float),
        p_delta_loads=loads * frame.p_delta,
        axial_deformation=frame.axial_deformation,
    )


def column_gravity_forces(frame: Frame) -> Array:
    """The compression in each column, [story, line], from its tributary span loads."""
    tributary_widths = np.add([0, *frame.bay_widths], [*frame.bay_widths, 0]) / 2
    loads_above = np.cumsum([story.gravity for story in reversed(frame.stories)])[::-1]
    return np.outer(loads_above, tributary_widths)


def reduced_plastic_moment(section: Section, fy: float, axial_force: float) -> float:
    """Mp · min(1, (1 − P/Py)/0.85), the bilinear interaction of a steel I-section."""
    reserve = 1 - abs(axial_force) / (fy * section.area)
    return fy * section.plastic_modulus * min(1.0, reserve / 0.85)


def _column(frame: Frame, floor: int, line: int, axial_force: float) -> Member:
    story = frame.stories[floor - 1]
    section = story.columns[line]
    strength = reduced_plastic_moment(section, frame.fy, axial_force * frame.axial_interaction)
    top = strength if frame.hinges == "all" else math.inf
    return Member(
        kind="column",
        joints=((floor - 1, line), (floor, line)),
        length=story.height,
        ea=frame.e * section.area,
        ei=frame.e * section.inertia,
        shear_rigidity=_shear_rigidity(frame, section),
        plastic_moments=(strength if floor == 1 else top, top),
        hardening=max(frame.hardening, LEAST_HARDENING),
    )


def _beam(frame: Frame, floor: int, bay: int) -> Member:
    story = frame.stories[floor - 1]
    section, length = story.beams[bay], frame.bay_widths[bay]
    inertia, strength = section.inertia, frame.fy * section.plastic_modulus
    shear_rigidity = _shear_rigidity(frame, section)
    if math.isinf(inertia):
        stiffest = max(column.inertia for column in story.columns) / story.height
        inertia = RIGID_BEAM_RATIO * stiffest * length
        strength = shear_rigidity = math.inf
    return Member(
        kind="beam",
        joints=((floor, bay), (floor, bay + 1)),
        length=length,
        ea=0.0,  # the rigid floor carries it
        ei=frame.e * inertia,
        shear_rigidity=shear_rigidity,
        plastic_moments=(strength, strength),
        hardening=max(frame.hardening, LEAST_HARDENING),
        span_load=story.gravity,
    )


def _shear_rigidity(frame: Frame, section: Section) -> float:
    shear_modulus = frame.e / (2 * (1 + POISSON_RATIO))
    return shear_modulus * section.shear_area if frame.shear_deformation else math.inf
