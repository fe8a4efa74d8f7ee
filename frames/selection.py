"""Choosing rolled sections for one trial stiffness, under the gravity and strong-column rules."""

from dataclasses import dataclass

import numpy as np

from frames.errors import FrameError
from frames.frame import Section
from frames.layout import Layout, outer_and_inner
from frames.sections import rolled_series
from frames.stiffness import Array
from frames.strength import axial_reduction, tributary_loads

GRAVITY_FACTOR = 1.5  # beams resist this times wL²/10
MAX_AXIAL_RATIO = 0.5  # P/Py under gravity
Rows = tuple[tuple[Section, ...], ...]


def family_sections(family: str) -> list[tuple[list[Section], list[Section]]]:
    """The columns and beams to try for a family such as "HEB/IPE", each in order of stiffness."""
    if family.strip().upper() == "W":  # shallower columns are stronger for their stiffness
        pairs = [["W14", "W"], ["W12", "W"], ["W10", "W"]]
    else:
        pairs = [family.split("/")]
    if len(pairs[0]) != 2:
        raise FrameError(f'sections = {family!r} must be "W", or columns/beams such as "HEB/IPE"')
    return [(_economical(rolled_series(c)), _economical(rolled_series(b))) for c, b in pairs]


def _economical(by_weight: list[Section]) -> list[Section]:
    """Leave out any section that a lighter one beats in stiffness or strength."""
    kept = by_weight[:1]
    for member in by_weight:
        if member.inertia > kept[-1].inertia and member.plastic_modulus > kept[-1].plastic_modulus:
            kept.append(member)
    return kept


@dataclass(frozen=True)
class Selector:
    """Picks members from the roof down, so that none is lighter than the one that it carries."""

    layout: Layout
    columns: list[Section]
    beams: list[Section]
    fy: float
    strong_column_ratio: float

    def select(self, beam_inertias: Array, rho: float) -> tuple[Rows, Rows]:
        """Columns and beams [story][place]: beams near these inertias, columns near this ρ."""
        beams = self._beams(beam_inertias)
        bays = len(self.layout.bay_widths)
        return self._columns(beams, rho), tuple((beam,) * bays for beam in beams)

    def _span_moments(self) -> Array:
        """wL² of each floor's longest span."""
        return np.array(self.layout.gravity) * max(self.layout.bay_widths) ** 2

    def _beams(self, targets: Array) -> list[Section]:
        inertias = np.array([beam.inertia for beam in self.beams])
        strengths = [self.fy * beam.plastic_modulus for beam in self.beams]
        lightest = np.searchsorted(strengths, GRAVITY_FACTOR * self._span_moments() / 10)
        if lightest.max() == len(self.beams):
            raise FrameError(
                f"even {self.beams[-1].name} beams cannot carry the gravity load; use shorter "
                "bays, less load or other sections"
            )
        nearest = np.abs(np.log(targets[:, None] / inertias)).argmin(axis=1)
        picks = np.maximum.accumulate(np.maximum(nearest, lightest)[::-1])[::-1]
        return [self.beams[pick] for pick in picks]

    def _columns(self, beams: list[Section], rho: float) -> Rows:
        bays = len(self.layout.bay_widths)
        inertias = np.array([column.inertia for column in self.columns])
        outer, inner = np.indices((len(inertias),) * 2)
        totals = 2 * inertias[outer] + (bays - 1) * inertias[inner]
        # Outer columns may be lighter than inner ones, but only for a better ρ.
        unlike = 0.15 * np.log(inertias[inner] / inertias[outer])
        spans = sum(1 / width for width in self.layout.bay_widths)
        lightest = self._lightest_columns(beams)
        rows, above = [], np.zeros(2, dtype=int)
        for story in reversed(range(len(beams))):
            least = np.maximum(lightest[story], above)
            target = beams[story].inertia * spans * self.layout.heights[story] / rho
            misfit = np.abs(np.log(totals / target)) + unlike
            allowed = (outer >= least[0]) & (inner >= least[1]) & (inner >= outer)
            best = np.where(allowed, misfit, np.inf).argmin()
            above = np.array([outer.flat[best], inner.flat[best]])
            rows.append(outer_and_inner(self.columns[above[0]], self.columns[above[1]], bays + 1))
        return tuple(reversed(rows))

    def _lightest_columns(self, beams: list[Section]) -> np.ndarray:
        """The index [story, (outer, inner)] of the lightest column that keeps to the rules."""
        loads = tributary_loads(self.layout.bay_widths, list(self.layout.gravity))
        squash = self.fy * np.array([column.area for column in self.columns])
        plastic = self.fy * np.array([column.plastic_modulus for column in self.columns])
        load_ratios = loads[..., None] / squash  # [story, line, section]
        # A column takes half of the demand at its foot, whose beams are the stronger ones.
        at_foot = self.fy * np.array([beam.plastic_modulus for beam in [beams[0], *beams[:-1]]])
        meeting = np.convolve(np.ones(len(self.layout.bay_widths)), [1, 1])
        demand = self.strong_column_ratio * np.outer(at_foot, meeting) / 2
        demand = np.maximum(demand, self._span_moments()[:, None] / 12)
        adequate = plastic * axial_reduction(load_ratios) >= demand[..., None]
        adequate &= load_ratios <= MAX_AXIAL_RATIO
        if not adequate[..., -1].all():
            raise FrameError(
                f"even {self.columns[-1].name} columns cannot carry the gravity load and be "
                "stronger than the beams; use less load, a higher fy or other sections"
            )
        lightest = adequate.argmax(axis=-1)
        return np.column_stack([lightest[:, [0, -1]].max(axis=1), lightest.max(axis=1)])
