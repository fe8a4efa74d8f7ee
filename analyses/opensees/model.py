"""The OpenSees model as a list of commands, which the engine runs and `export` prints.

A hinge is a stiff bilinear spring between a joint and a node at the member's end. The member
between its springs is stiffened by exactly what the springs add in flexibility.
"""

import math
from collections import defaultdict
from itertools import accumulate
from types import ModuleType
from typing import NamedTuple

import numpy as np

from analyses.engine import Rayleigh
from analyses.structure import Joint, Member, Structure

SPRING_RATIO = 100  # a spring's elastic stiffness over its member's 6EI/L
LINEAR, P_DELTA = 1, 2  # tags of the geometric transformations
GRAVITY, LATERAL = 1, 2  # tags of the load patterns
TAGS_A_FLOOR = 1000
LEANING_AXIAL_STIFFNESS = 1e11  # N/m; its value changes no result


class Command(NamedTuple):
    """A call to openseespy. With no name, the comment is a heading."""

    name: str
    arguments: tuple[float | str, ...] = ()
    comment: str = ""


class Spring(NamedTuple):
    tag: int
    stiffness: float


class Model:
    """The commands that build a frame under gravity, and the tags that analyses read.

    Without `hinges` the members meet the joints directly: the same frame, unable to yield.
    """

    def __init__(self, structure: Structure, *, hinges: bool) -> None:
        self.structure = structure
        self.commands = [Command("model", ("basic", "-ndm", 2, "-ndf", 3))]
        self.member_tags: list[int] = []
        self.springs: dict[int, Spring] = {}  # by the index of the member end
        self._hinges = hinges
        self._levels = [0.0, *accumulate(structure.story_heights.tolist())]
        self._loads: dict[int, list[float]] = defaultdict(lambda: [0.0, 0.0, 0.0])
        self._damped: dict[float, list[int]] = defaultdict(list)  # elements, by factor on β
        self._leaning_tags: list[int] = []
        self._elements = 0
        self.floor_nodes = [self._floor_node(floor) for floor in range(1, len(self._levels))]

        self._add("geomTransf", "Linear", LINEAR)
        self._add("geomTransf", "PDelta", P_DELTA)
        for floor in range(len(self._levels)):
            self._add_floor(floor)
        for member in structure.members:
            self._add_member(member)
        if structure.p_delta_loads.any():
            self._add_leaning_column()
        self._add_gravity()

    def damping_commands(self, rayleigh: Rayleigh) -> list[Command]:
        """Damp the masses and the members but not the springs, which would make false moments."""
        alpha, beta = rayleigh
        regions: list[tuple[float | str, ...]]
        regions = [("-nodeOnly", *self.floor_nodes, "-rayleigh", alpha, 0.0, 0.0, 0.0)]
        for factor, tags in self._damped.items():
            regions.append(("-eleOnly", *tags, "-rayleigh", 0.0, 0.0, factor * beta, 0.0))
        if self._leaning_tags:  # P-delta is in the current stiffness only, not in the initial one
            regions.append(("-eleOnly", *self._leaning_tags, "-rayleigh", 0.0, beta, 0.0, 0.0))
        return [Command("region", (tag, *region)) for tag, region in enumerate(regions, 1)]

    def _add(self, name: str, *arguments: float | str, comment: str = "") -> None:
        self.commands.append(Command(name, arguments, comment))

    def _add_element(self, kind: str, *arguments: float | str) -> int:
        self._elements += 1
        self._add("element", kind, self._elements, *arguments)
        return self._elements

    # Equations are numbered in the order of the node tags. Within a floor they run from the feet
    # of the columns below it, along the floor, to its one sway. That keeps the skyline low.
    def _floor_node(self, floor: int) -> int:
        return TAGS_A_FLOOR * floor + TAGS_A_FLOOR - 1

    def _joint_node(self, joint: Joint) -> int:
        return TAGS_A_FLOOR * joint[0] + 100 + 4 * joint[1] + 3

    def _end_node(self, member: Member, end: int) -> int:
        if member.kind == "beam":
            return self._joint_node(member.joints[end]) - 1 - end
        if end == 1:
            return self._joint_node(member.joints[end]) - 3
        return TAGS_A_FLOOR * member.story + member.position

    def _add_floor(self, floor: int) -> None:
        self._add("", comment=f"Floor {floor}" if floor else "Supports")
        node = self._floor_node(floor)
        self._add("node", node, -1.0, self._levels[floor], comment="carries the floor's sway")
        if floor == 0:
            self._add("fix", node, 1, 1, 1)
        else:
            self._add("fix", node, 0, int(not self.structure.p_delta_loads.any()), 1)
            self._add("mass", node, float(self.structure.masses[floor - 1]), 0.0, 0.0)
        for line in range(len(self.structure.line_positions)):
            self._add_node(self._joint_node((floor, line)), (floor, line))

    def _add_node(self, node: int, joint: Joint) -> None:
        floor, line = joint
        at_joint = node == self._joint_node(joint)
        self._add("node", node, self.structure.line_positions[line], self._levels[floor])
        if floor == 0:
            self._add("fix", node, 1, 1, int(at_joint))
            return
        # Chained ties lose constraints, so every sway is tied straight to the floor's node.
        self._add("equalDOF", self._floor_node(floor), node, 1)
        if not self.structure.axial_deformation:
            self._add("fix", node, 0, 1, 0)
        elif not at_joint:
            self._add("equalDOF", self._joint_node(joint), node, 2)

    def _add_member(self, member: Member) -> None:
        self._add("", comment=member.label.capitalize())
        hinged = [self._hinges and math.isfinite(moment) for moment in member.plastic_moments]
        spring_stiffness = SPRING_RATIO * member.sway_stiffness
        nodes = [
            self._add_hinge(member, end, spring_stiffness)
            if hinged[end]
            else self._joint_node(member.joints[end])
            for end in (0, 1)
        ]
        stiffness = np.linalg.inv(member.flexibility - np.diag(hinged) / spring_stiffness)
        factors = (stiffness * member.length / member.ei)[[0, 1, 0], [0, 1, 1]]
        # With E = 1 the element takes EA and EI as they are.
        tag = self._add_element(
            "ModElasticBeam2d", *nodes, member.ea, 1.0, member.ei, *factors.tolist(), LINEAR
        )
        self.member_tags.append(tag)
        # The undamped springs hold a share of the strain energy, which the member makes up for.
        self._damped[1 / (1 - sum(hinged) / (2 * SPRING_RATIO))].append(tag)

        if member.span_load:
            held_ends = stiffness @ member.flexibility @ member.fixed_end_moments
            for joint, node, moment in zip(member.joints, nodes, held_ends.tolist(), strict=True):
                self._loads[self._joint_node(joint)][1] -= member.span_load * member.length / 2
                self._loads[node][2] -= moment

    def _add_hinge(self, member: Member, end: int, stiffness: float) -> int:
        node, joint = self._end_node(member, end), member.joints[end]
        self._add_node(node, joint)
        ratio = member.plastic_stiffness / (member.plastic_stiffness + stiffness)
        self._add(
            "uniaxialMaterial", "Steel01", node, member.plastic_moments[end], stiffness, ratio
        )
        tag = self._add_element(
            "zeroLength", node, self._joint_node(joint), "-mat", node, "-dir", 6
        )
        self.springs[2 * len(self.member_tags) + end] = Spring(tag, stiffness)
        return node

    def _add_leaning_column(self) -> None:
        # With rigid floors only a story's total load matters, so one column can carry P-delta.
        self._add("", comment="A leaning column, which carries the P-delta of all gravity load")
        for floor, load in enumerate(self.structure.p_delta_loads.tolist(), 1):
            nodes = self._floor_node(floor - 1), self._floor_node(floor)
            ea = LEANING_AXIAL_STIFFNESS * float(self.structure.story_heights[floor - 1])
            tag = self._add_element("elasticBeamColumn", *nodes, ea, 1.0, 0.0, P_DELTA)
            self._leaning_tags.append(tag)
            self._loads[nodes[1]][1] -= load

    def _add_gravity(self) -> None:
        self._add("", comment="Gravity, with the span loads as their equivalent nodal loads")
        self._add("timeSeries", "Constant", GRAVITY)
        self._add("pattern", "Plain", GRAVITY, GRAVITY)
        for node, load in sorted(self._loads.items()):
            self._add("load", node, *load)
        self.commands += solver_commands("Static", ("LoadControl", 0.0))


def solver_commands(analysis: str, integrator: tuple[float | str, ...]) -> list[Command]:
    # The Plain handler takes equalDOF ties at no cost. ProfileSPD factors as LDLᵀ, so it also
    # takes the indefinite tangent past a pushover's peak.
    return [
        Command("constraints", ("Plain",)),
        Command("numberer", ("Plain",)),
        Command("system", ("ProfileSPD",)),
        Command("test", ("NormDispIncr", 1e-10, 20)),
        Command("algorithm", ("Newton",)),
        Command("integrator", integrator),
        Command("analysis", (analysis,)),
    ]


def execute(ops: ModuleType, commands: list[Command]) -> None:
    for name, arguments, _ in commands:
        if name:
            getattr(ops, name)(*arguments)
