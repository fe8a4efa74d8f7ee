"""ASCE 7-16: the seismic forces, drift and stability of a steel special moment frame."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from frames.errors import FrameError
from frames.generators.codes import aisc
from frames.generators.codes.code import Assessment, Check, Code, story_check
from frames.generators.codes.demands import Combination, Spans, drift_factor
from frames.generators.codes.elastic import Earthquake, Elastic
from frames.generators.codes.skeleton import Members, Skeleton
from frames.generators.codes.special_frame import SpecialFrame, beam_details
from frames.model.stiffness import Array
from frames.units import foot, g

DRIFT_FORCES = ("drift", "strength")
SERVICE = (1.0, 0.5)  # the factors on dead and live load in Px, which 12.8.7 holds to 1 or less


def approximate_period(height: float) -> float:
    """Ta in s of a steel moment frame whose height is in m (12.8-7)."""
    return 0.028 * (height / foot) ** 0.8


def period_cap(height: float, sd1: float) -> float:
    """Cu·Ta in s, the longest period that strength may be based on (12.8.2, Table 12.8-1)."""
    cu = np.interp(sd1, (0.1, 0.15, 0.2, 0.3), (1.7, 1.6, 1.5, 1.4))
    return float(cu) * approximate_period(height)


def spectral_acceleration(period: ArrayLike, sds: float, sd1: float, tl: float) -> Array:
    """Sa in g at a period in s, without the spectrum's rising branch (12.8-2 to 12.8-4)."""
    t = np.asarray(period, dtype=float)
    return np.minimum(sds, sd1 / t * np.minimum(1, tl / t))


def design_spectrum(period: Array, sds: float, sd1: float, tl: float) -> Array:
    """Sa in g (11.4.6)."""
    rising = sds * (0.4 + 0.6 * period / (0.2 * sd1 / sds))
    return np.minimum(rising, spectral_acceleration(period, sds, sd1, tl))


def near_fault_coefficient(s1: float, r: float, importance: float) -> float:
    """The least Cs where S1 is 0.6 g or more (12.8-6)."""
    return 0.5 * s1 * importance / r if s1 >= 0.6 else 0.0


def response_coefficient(
    period: ArrayLike,
    sds: float,
    sd1: float,
    r: float,
    *,
    s1: float = 0.0,
    tl: float = 8.0,
    importance: float = 1.0,
    for_drift: bool = False,
) -> Array:
    """Cs, the base shear over the weight (12.8-2 to 12.8-6). Accelerations are in g, periods in s.

    The forces `for_drift` need not meet the least value of 12.8-5 (12.8.6.1).
    """
    least = 0.0 if for_drift else max(0.044 * sds * importance, 0.01)
    least = max(least, near_fault_coefficient(s1, r, importance))
    return np.maximum(spectral_acceleration(period, sds, sd1, tl) * importance / r, least)


def force_shares(period: Array, masses: Array, heights: Array) -> Array:
    """Each floor's share [design, floor] of the base shear, from the story heights (12.8-12)."""
    k = np.interp(period, (0.5, 2.5), (1, 2))[:, None]
    moments = masses * np.cumsum(heights) ** k
    return moments / moments.sum(axis=1, keepdims=True)


def allowable_drift(importance: float) -> float:
    """Table 12.12-1, for "all other structures" of the risk category that has this Ie."""
    return 0.020 if importance <= 1 else 0.015 if importance <= 1.25 else 0.010


def stability_limit(cd: float) -> float:
    """θmax, with β taken as 1 (12.8-17)."""
    return min(0.5 / cd, 0.25)


def combinations(sds: float, quake: float) -> list[Combination]:
    """2.3.1 and 2.3.6, with ρ or Ω0 as the factor on the earthquake."""
    heavy, light = (1.2 + 0.2 * sds, 0.5), (0.9 - 0.2 * sds, 0.0)
    seismic = [(*gravity, sign * quake) for gravity in (heavy, light) for sign in (1, -1)]
    return [(1.4, 0.0, 0.0), (1.2, 1.6, 0.0), *seismic]


@dataclass(frozen=True, kw_only=True)
class Asce7(Code):
    """A zero stands for a default that follows from the other values."""

    NAME = "asce7"
    TITLE = "ASCE 7-16 with AISC 341, 358 and 360"
    SECTIONS = "W14,W24/W"
    NOMINAL_FY = 50 * aisc.KSI
    EXPECTED_OVER_NOMINAL = aisc.RY
    MODEL: ClassVar[dict[str, object]] = {"e": 29_000 * aisc.KSI, "connection": "rbs"}
    MODEL_LOADS = (1.05, 0.25)  # FEMA P695
    LIVE_MASS = (0.0, 0.0)

    sds: float
    sd1: float
    s1: float = 0.0
    tl: float = 8.0
    r: float = 8.0
    cd: float = 0.0
    omega0: float = 0.0
    redundancy: float = 1.0
    drift_limit: float = 0.0
    drift_forces: str = "drift"
    torsion: float = 1.1  # 5 % eccentricity, on one of two perimeter frames (12.8.4.2)
    strong_column_ratio: float = 1.0

    def __post_init__(self) -> None:
        defaults = {
            "s1": self.sd1,
            "cd": min(5.5, self.r),
            "omega0": min(3.0, self.r),
            "drift_limit": allowable_drift(self.importance),
        }
        for name, default in defaults.items():
            object.__setattr__(self, name, getattr(self, name) or default)
        if self.tl < self.sd1 / self.sds:
            raise FrameError(f"tl_s cannot be shorter than SD1/SDS, {self.sd1 / self.sds:.3g} s")

    def allows_lateral_forces(self, period: float, height: float) -> bool:
        """Table 12.6-1, which restricts only categories D to F."""
        severe = self.sds >= 0.5 or self.sd1 >= 0.2
        long = min(period, period_cap(height, self.sd1)) >= 3.5 * self.sd1 / self.sds
        return not (severe and long and height > 160 * foot + 1e-6)

    def beam_details(self, spans: Spans) -> list[Check]:
        return beam_details(spans, self.fy_beam)

    def assess(self, skeleton: Skeleton, members: Members) -> Assessment:
        elastic = Elastic(skeleton, members)
        for_strength, for_drift = self.earthquakes(elastic)
        service, heavy = skeleton.story_loads(*SERVICE), self._seismic_gravity(skeleton)
        drifts = for_drift.drift_ratios(elastic, heavy if for_drift is for_strength else service)
        cuts = drift_factor(skeleton.cut[2])
        design_drifts = cuts * drifts * self.cd / self.importance
        stability = cuts * service * for_drift.drift_ratios(elastic) / for_drift.story_shears
        # K = 1 needs a second-order analysis at 0.8 of the stiffness (AISC 360, C2).
        quake = for_strength.forces(elastic, heavy / 0.8)
        factors = (combinations(self.sds, each) for each in (self.redundancy, self.omega0))
        steel = SpecialFrame(self, elastic, members, quake, *factors)
        joints, doublers = steel.joint_checks(self.strong_column_ratio)
        limit, most = self.drift_limit / self.redundancy, stability_limit(self.cd)
        checks = [
            story_check("drift", "ASCE 7 12.12.1", design_drifts / limit, skeleton),
            story_check("stability", "ASCE 7 12.8.7", stability / most, skeleton),
            *steel.member_checks(),
            *joints,
        ]
        shears = for_strength.story_shears
        return Assessment(
            checks,
            elastic.modes[0][:, 0],
            shears[:, 0] / self.torsion,
            shears,
            drifts,
            design_drifts,
            stability,
            doublers,
        )

    def _seismic_gravity(self, skeleton: Skeleton) -> Array:
        return skeleton.story_loads(*combinations(self.sds, 1.0)[2][:2])

    def earthquakes(self, elastic: Elastic) -> tuple[Earthquake, Earthquake]:
        """The forces for strength and those for drift, with accidental torsion."""
        masses, heights = elastic.skeleton.masses, elastic.skeleton.swaying_heights
        periods, weight = elastic.modes[0], self.torsion * g * masses.sum()
        computed = periods[:, 0]
        capped = np.minimum(computed, period_cap(heights.sum(), self.sd1))
        shear = weight * self._coefficient(capped)
        if self.analysis == "lateral":
            for_strength = Earthquake.of_forces(shear, force_shares(capped, masses, heights))
            shear = weight * self._coefficient(computed, for_drift=True)
            for_drift = Earthquake.of_forces(shear, force_shares(computed, masses, heights))
        else:  # 12.9.1, scaled up as 12.9.1.4 asks
            reduced = self.torsion * g * self.importance / self.r
            sa = design_spectrum(periods, self.sds, self.sd1, self.tl)
            modal = Earthquake.of_modes(elastic, reduced * sa)
            least = weight * near_fault_coefficient(self.s1, self.r, self.importance)
            combined = modal.story_shears[:, 0]
            for_strength = modal.scaled(np.maximum(shear / combined, 1))
            for_drift = modal.scaled(np.maximum(least / combined, 1))
        return for_strength, for_strength if self.drift_forces == "strength" else for_drift

    def _coefficient(self, period: Array, for_drift: bool = False) -> Array:
        return response_coefficient(
            period,
            self.sds,
            self.sd1,
            self.r,
            s1=self.s1,
            tl=self.tl,
            importance=self.importance,
            for_drift=for_drift,
        )
