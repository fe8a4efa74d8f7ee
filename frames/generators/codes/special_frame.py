"""The AISC checks of a special moment frame's beams, columns and joints."""

import numpy as np

from frames.generators.codes import aisc
from frames.generators.codes.code import Check, Code, check, worst_of
from frames.generators.codes.demands import (
    Combination,
    Spans,
    column_parts,
    combine,
    plates,
    span_loads,
)
from frames.generators.codes.elastic import Elastic, Forces
from frames.generators.codes.skeleton import DENSITY, Members, Shapes, of_story_above
from frames.model.stiffness import Array
from frames.units import foot, inch, pound

HINGE_GRAVITY = (1.2, 0.5)  # the factors on dead and live load when the beams' hinges form
W36_WEB = 35 * inch  # between the flanges: every W36 has less, and every W40 more
HEAVIEST_BEAM, THICKEST_FLANGE = 300 * pound / foot, 1.75 * inch
CUT_RANGES = ((0.5, 0.75), (0.65, 0.85), (0.1, 0.25))
PLATE_STEP = inch / 8


def _hinging(spans: Spans, fy: float) -> tuple[Array, Array, Array]:
    """The probable moment, the shears at the hinges, and the moments at the columns' faces."""
    moment = aisc.probable_moment(spans.modulus, fy, any(spans.skeleton.cut))
    shears = spans.hinge_shears(moment, spans.skeleton.span_loads(*HINGE_GRAVITY))
    return moment, shears, moment + shears * spans.to_hinge


def beam_details(spans: Spans, fy: float) -> list[Check]:
    sk, beams = spans.skeleton, spans.beams
    _, shears, at_faces = _hinging(spans, fy)
    shear = shears.max(axis=(0, 1)) + sk.span_loads(*HINGE_GRAVITY) * spans.to_hinge
    flange = beams.bf / (2 * beams.tf) / aisc.flange_limit(fy, sk.e)
    web = beams.web_depth / beams.tw / aisc.web_limit(0.0, beams.area, fy, sk.e)
    rules = [
        ("beam flange", "AISC 341 D1.1", flange),
        ("beam web", "AISC 341 D1.1", web),
        ("beam span to depth", "AISC 358 5.3.1", 7 * beams.d / np.maximum(spans.clear, 1e-3)),
        ("beam shear at hinging", "AISC 358 5.8", shear / aisc.shear_strength(beams, fy)),
    ]
    if any(sk.cut):
        sizes = [(beams.d - 2 * beams.tf) / W36_WEB, beams.tf / THICKEST_FLANGE]
        size = np.max([*sizes, DENSITY * beams.area / HEAVIEST_BEAM], axis=0)
        cut = max(max(x / high, low / x) for x, (low, high) in zip(sk.cut, CUT_RANGES, strict=True))
        face = at_faces.max(axis=(0, 1)) / (aisc.RY * fy * beams.z)
        rules += [
            ("beam size limits", "AISC 358 5.3.1", size),
            ("moment at column face", "AISC 358 5.8", face),
        ]
        if cut > 1:  # the usual cut lies on a limit, and would seem to govern every design
            rules.append(("dimensions of the cut", "AISC 358 5.8", np.full_like(size, cut)))
    return [check(name, clause, "beam", ratio, spans.hinges > 0) for name, clause, ratio in rules]


class SpecialFrame:
    """`usual` are the load combinations, and `overstrength` those with Ω0 on the earthquake."""

    def __init__(
        self,
        code: Code,
        elastic: Elastic,
        members: Members,
        quake: Forces,
        usual: list[Combination],
        overstrength: list[Combination],
    ) -> None:
        self.code, self.members, self.skeleton = code, members, elastic.skeleton
        self.spans = Spans(self.skeleton, members)
        self.forces = combine(elastic, quake, usual)
        self.loads = span_loads(self.skeleton, usual)
        dead, live = elastic.gravity_forces.axial
        axial = np.array([d * dead + q * live + e * quake.axial for d, q, e in overstrength])
        self.compression = np.maximum(axial.max(axis=0), self.forces.axial.max(axis=0))
        self.tension = -axial.min(axis=0)

    def member_checks(self) -> list[Check]:
        parts = column_parts(self.skeleton, self.members, self.forces)
        columns = worst_of([self._column_checks(*part) for part in parts])
        return [*self._beam_checks(), *self.code.beam_details(self.spans), *columns]

    def _beam_checks(self) -> list[Check]:
        sk, spans, beams, fy = self.skeleton, self.spans, self.members.beams, self.code.fy_beam
        at_hinges, anywhere = spans.largest_moments(self.forces, self.loads)
        braced = aisc.flexural_strength(beams, aisc.brace_spacing(beams, fy, sk.e), 1.0, fy, sk.e)
        shear = spans.largest_shears(self.forces, self.loads)
        rules = [
            ("beam bending", "AISC 360 F2", anywhere / braced),
            ("beam shear", "AISC 360 G2.1", shear / aisc.shear_strength(beams, fy)),
        ]
        if any(sk.cut):
            reduced = at_hinges / (aisc.PHI * fy * spans.modulus)
            rules.append(("reduced section", "AISC 358 5.8", reduced))
        return [check(name, clause, "beam", ratio, sk.has_beam) for name, clause, ratio in rules]

    def _column_checks(self, shape: Shapes, moments: Array) -> list[Check]:
        sk, forces, fy = self.skeleton, self.forces, self.code.fy_column
        pc = aisc.compressive_strength(shape, sk.heights, fy, sk.e)
        cb = aisc.moment_gradient(forces.foot, forces.head)
        mc = aisc.flexural_strength(shape, sk.heights, cb, fy, sk.e)
        both = aisc.interaction(forces.axial / pc, moments / mc).max(axis=0)
        axial = np.maximum(self.compression / pc, self.tension / (aisc.PHI * fy * shape.area))
        shear = np.abs(forces.head - forces.foot).max(axis=0) / sk.heights
        flange = shape.bf / (2 * shape.tf) / aisc.flange_limit(fy, sk.e)
        web = shape.web_depth / shape.tw / aisc.web_limit(self.compression, shape.area, fy, sk.e)
        rules = [
            ("column compression with bending", "AISC 360 H1.1", both),
            ("column axial force with overstrength", "AISC 341 D1.4a", axial),
            ("column shear", "AISC 360 G2.1", shear / aisc.shear_strength(shape, fy)),
            ("column flange", "AISC 341 D1.1", flange),
            ("column web", "AISC 341 D1.1", web),
        ]
        if any(sk.cut):
            rules.append(("column depth", "AISC 358 5.3.2", (shape.d - 2 * shape.tf) / W36_WEB))
        return [check(name, at, "column", ratio, sk.has_column) for name, at, ratio in rules]

    def joint_checks(self, strong_column_ratio: float) -> tuple[list[Check], Array]:
        """The checks, and the doublers in m with which they were made."""
        sk, spans, heads, fy = self.skeleton, self.spans, self.members.heads, self.code.fy_column
        moment, shears, at_faces = _hinging(spans, self.code.fy_beam)
        beams = spans.joint_sums(moment + shears * (spans.to_hinge + spans.faces)).max(axis=0)
        feet = aisc.column_moment(self.members.columns, self.compression, fy) * sk.has_column
        columns = aisc.column_moment(heads, self.compression, fy) + of_story_above(feet)
        exempt = ~of_story_above(sk.has_column) & (
            self.forces.axial.max(axis=0) < 0.3 * fy * heads.area
        )
        depth, shear = spans.deepest(spans.beams.d), spans.panel_shears(at_faces)
        thinnest = aisc.thinnest_panel(heads, spans.deepest(spans.beams.d - 2 * spans.beams.tf))

        def strength(doubler: Array | float) -> Array:
            return aisc.panel_strength(heads, depth, doubler, self.compression, fy)

        doublers = self.members.doublers
        if doublers is None:
            bare = strength(0.0)
            doublers = plates((shear - bare) / (strength(1.0) - bare), thinnest, PLATE_STEP)
        thinner = np.where(doublers > 0, np.minimum(doublers, heads.tw), heads.tw)
        strong, joined = strong_column_ratio * beams / columns, sk.connected
        return [
            check("strong column", "AISC 341 E3.4a", "joint", strong, joined & ~exempt),
            check(
                "panel zone shear", "AISC 341 E3.6e", "joint", shear / strength(doublers), joined
            ),
            check("panel zone thickness", "AISC 341 E3.6e", "joint", thinnest / thinner, joined),
        ], doublers
