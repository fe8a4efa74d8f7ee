"""EN 1998-1:2004: the seismic forces and the capacity design of a steel moment frame."""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from frames.generators.codes import ec3
from frames.generators.codes.code import Assessment, Check, Code, check, story_check, worst_of
from frames.generators.codes.demands import (
    Combination,
    Spans,
    column_parts,
    combine,
    drift_factor,
    plates,
    span_loads,
)
from frames.generators.codes.elastic import Earthquake, Elastic, Forces
from frames.generators.codes.skeleton import Members, Shapes, Skeleton, of_story_above
from frames.model.stiffness import Array
from frames.units import g

SEISMIC_GRAVITY = (1.0, 0.3)  # G + ψ2 Q, for homes and offices (3.2.4)
COMBINATIONS: list[Combination] = [(1.35, 1.5, 0), (*SEISMIC_GRAVITY, 1), (*SEISMIC_GRAVITY, -1)]
MATERIAL_OVERSTRENGTH = 1.25
STABILITY_LIMIT = 0.2  # beyond it, 4.4.2.2 asks for more than an amplified linear analysis
PLATE_STEP, THINNEST_PLATE = 1e-3, 6e-3
Ground = tuple[float, float, float, float]  # S, and TB, TC and TD in s


def design_spectrum(period: Array, ag: float, ground: Ground, q: float) -> Array:
    """Sd in g, from ag in g (3.2.2.5)."""
    soil, tb, tc, td = ground
    rising = ag * soil * (2 / 3 + period / tb * (2.5 / q - 2 / 3))
    plateau = 2.5 * ag * soil / q
    falling = np.maximum(plateau * tc / period * np.minimum(1, td / period), 0.2 * ag)
    return np.where(period < tb, rising, np.where(period <= tc, plateau, falling))


def mass_correction(period: Array, tc: float, stories: int) -> Array:
    """λ, the share of the mass in the base shear (4.3.3.2.2)."""
    return np.where((period <= 2 * tc) & (stories > 2), 0.85, 1.0)


def force_shares(masses: Array, heights: Array) -> Array:
    """Each floor's share of the base shear, from the story heights (4.3.3.2.3)."""
    moments = masses * np.cumsum(heights)
    return moments / moments.sum()


def second_order_factor(stability: Array) -> Array:
    """1/(1 − θ) above θ = 0.1 (4.4.2.2). It stops growing where θ is far past its limit."""
    return np.where(stability > 0.1, 1 / (1 - np.minimum(stability, 0.5)), 1.0)


def return_period_factor(importance: float) -> float:
    """ν: 0.4 in importance classes III and IV (4.4.3.2)."""
    return 0.4 if importance > 1 else 0.5


def section_class(q: float) -> int:
    """Table 6.3. Plastic resistances are used throughout, so no class is above 2."""
    return 1 if q > 4 else 2


def column_amplification(beam_overstrength: Array) -> Array:
    """The factor on a column's seismic forces, from the beams' least Mpl/MEd (6.6.3)."""
    return 1.1 * MATERIAL_OVERSTRENGTH * beam_overstrength


@dataclass(frozen=True, kw_only=True)
class Eurocode8(Code):
    """`ag` is the reference acceleration on rock, which `importance` multiplies."""

    NAME = "ec8"
    TITLE = "Eurocode 8 with Eurocode 3"
    SECTIONS = "HEB,HEM,HD400/IPE,HEA"
    NOMINAL_FY = 355e6
    EXPECTED_OVER_NOMINAL = 1.0
    MODEL: ClassVar[dict[str, object]] = {"e": 210e9}
    MODEL_LOADS = SEISMIC_GRAVITY
    LIVE_MASS = (0.8 * 0.3, 0.3)  # φ ψ2, with the floors' use correlated (4.2.4)

    ag: float
    ground: str
    spectrum_type: int = 1
    q: float = 4.0
    drift_limit: float = 0.0075
    torsion: float = 1.6  # a perimeter frame, analysed in its plane (4.3.3.2.4)
    strong_column_ratio: float = 1.3

    @cached_property
    def _ground(self) -> Ground:
        from records.spectra.design import Eurocode8Spectrum

        return Eurocode8Spectrum(self.ag, self.ground, self.spectrum_type).parameters

    def allows_lateral_forces(self, period: float, height: float) -> bool:
        """4.3.3.2.1."""
        return period <= min(4 * self._ground[2], 2.0)

    def earthquake(self, elastic: Elastic) -> Earthquake:
        """With accidental torsion."""
        masses, periods = elastic.skeleton.masses, elastic.modes[0]
        ag = self.ag * self.importance
        sd = self.torsion * g * design_spectrum(periods, ag, self._ground, self.q)
        if self.analysis == "spectrum":
            return Earthquake.of_modes(elastic, sd)
        mass = masses.sum() * mass_correction(periods[:, 0], self._ground[2], len(masses))
        shares = force_shares(masses, elastic.skeleton.swaying_heights)
        return Earthquake.of_forces(sd[:, 0] * mass, shares)

    def assess(self, skeleton: Skeleton, members: Members) -> Assessment:
        elastic, spans = Elastic(skeleton, members), Spans(skeleton, members)
        earthquake = self.earthquake(elastic)
        drifts, shears = earthquake.drift_ratios(elastic), earthquake.story_shears
        inelastic = self.q * drift_factor(skeleton.cut[2]) * drifts
        stability = skeleton.story_loads(*SEISMIC_GRAVITY) * inelastic / shears
        amplified = second_order_factor(stability)
        design_drifts = return_period_factor(self.importance) * inelastic * amplified
        quake = earthquake.scaled(amplified.max(axis=1)).forces(elastic)
        beams, overstrength = self._beam_checks(spans, combine(elastic, quake, COMBINATIONS))
        factor = column_amplification(overstrength)[:, None, None]
        forces = combine(elastic, Forces(*(factor * each for each in quake)), COMBINATIONS)
        parts = column_parts(skeleton, members, forces)
        joints, doublers = self._joint_checks(spans, members, forces.axial[1:].max(axis=0))
        checks = [
            story_check("drift", "EN 1998-1 4.4.3.2", design_drifts / self.drift_limit, skeleton),
            story_check("stability", "EN 1998-1 4.4.2.2", stability / STABILITY_LIMIT, skeleton),
            *beams,
            *self.beam_details(spans),
            *worst_of([self._column_checks(skeleton, forces, *part) for part in parts]),
            *joints,
        ]
        period, base_shear = elastic.modes[0][:, 0], shears[:, 0] / self.torsion
        return Assessment(
            checks, period, base_shear, shears, drifts, design_drifts, stability, doublers
        )

    def _hinging(self, spans: Spans) -> tuple[Array, Array]:
        """The shears at the beams' hinges, and the moments at the columns' faces."""
        moment = spans.modulus * ec3.yield_stress(spans.beams, self.fy_beam)
        shears = spans.hinge_shears(moment, spans.skeleton.span_loads(*SEISMIC_GRAVITY))
        return shears, moment + shears * spans.to_hinge

    def beam_details(self, spans: Spans) -> list[Check]:
        beams, fy = spans.beams, ec3.yield_stress(spans.beams, self.fy_beam)
        slender = ec3.slenderness_ratio(beams, 0.0, fy, section_class(self.q))
        shear = self._hinging(spans)[0].max(axis=(0, 1)) / (0.5 * ec3.shear_resistance(beams, fy))
        return [
            check("beam class", "EN 1998-1 6.5.3", "beam", slender, spans.skeleton.has_beam),
            check("beam shear at hinging", "EN 1998-1 6.6.2", "beam", shear, spans.hinges > 0),
        ]

    def _beam_checks(self, spans: Spans, forces: Forces) -> tuple[list[Check], Array]:
        """The checks, and Ω: the least Mpl/MEd of any hinge in the seismic combinations."""
        sk, beams, fy = spans.skeleton, spans.beams, ec3.yield_stress(spans.beams, self.fy_beam)
        loads = span_loads(sk, COMBINATIONS)
        at_hinges, anywhere = spans.largest_moments(forces, loads)
        bending = np.maximum(at_hinges / spans.modulus, anywhere / beams.z) / fy
        shear = spans.largest_shears(forces, loads) / ec3.shear_resistance(beams, fy)
        seismic, _ = spans.largest_moments(Forces(*(each[1:] for each in forces)), loads[1:])
        return [
            check("beam bending", "EN 1998-1 6.6.2", "beam", bending, sk.has_beam),
            check("beam shear", "EN 1993-1-1 6.2.6", "beam", shear, sk.has_beam),
        ], 1 / (seismic / (spans.modulus * fy)).max(axis=(1, 2))

    def _column_checks(
        self, sk: Skeleton, forces: Forces, shape: Shapes, moments: Array
    ) -> list[Check]:
        fy, axial = ec3.yield_stress(shape, self.fy_column), forces.axial
        squash = axial / (shape.area * fy)
        section = np.maximum(moments / ec3.moment_resistance(shape, axial, fy), squash)
        cm = ec3.uniform_moment_factor(forces.foot, forces.head)
        buckling = ec3.buckling_ratio(shape, sk.heights, axial, moments, cm, fy, sk.e)
        shear = np.abs(forces.head - forces.foot).max(axis=0) / sk.heights
        slender = ec3.slenderness_ratio(shape, axial.max(axis=0), fy, section_class(self.q))
        rules = [
            ("column compression with bending", "EN 1993-1-1 6.2.9", section.max(axis=0)),
            ("column buckling", "EN 1993-1-1 6.3.3", buckling.max(axis=0)),
            ("column shear", "EN 1998-1 6.6.3", shear / (0.5 * ec3.shear_resistance(shape, fy))),
            ("column class", "EN 1998-1 6.5.3", slender),
        ]
        return [check(name, at, "column", ratio, sk.has_column) for name, at, ratio in rules]

    def _joint_checks(
        self, spans: Spans, members: Members, axial: Array
    ) -> tuple[list[Check], Array]:
        """The checks, and the doublers in m with which they were made."""
        sk, heads, at_faces = spans.skeleton, members.heads, self._hinging(spans)[1]
        head, foot = (
            ec3.moment_resistance(shape, axial, ec3.yield_stress(shape, self.fy_column))
            for shape in (heads, members.columns)
        )
        beams = self.strong_column_ratio * spans.joint_sums(at_faces).max(axis=0)
        shear, fy = spans.panel_shears(at_faces), ec3.yield_stress(heads, self.fy_column)
        doublers = members.doublers
        if doublers is None:
            bare, unit = (ec3.panel_resistance(heads, plate, fy) for plate in (0.0, 1.0))
            doublers = plates((shear - bare) / (unit - bare), THINNEST_PLATE, PLATE_STEP)
        strong = beams / (head + of_story_above(foot))
        panel = shear / ec3.panel_resistance(heads, doublers, fy)
        below_roof = sk.connected & of_story_above(sk.has_column)
        return [
            check("strong column", "EN 1998-1 4.4.2.3", "joint", strong, below_roof),
            check("panel zone shear", "EN 1998-1 6.6.3", "joint", panel, sk.connected),
        ], doublers
