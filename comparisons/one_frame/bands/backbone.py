"""A frame's pushover as an oscillator, and what a record does to that oscillator."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from approximations import FrameSummary
from comparisons.statistics.bootstrap import Array
from records import G, Record

LAST_DRIFT = 0.15  # the largest story drift to which an oscillator is followed
MECHANISM_DRIFT = 0.04  # at which the pushover's shape is taken as that of the yielded frame
STEPS_A_PERIOD = 40
# The plastic story drift, added up over all cycles, that wears a deteriorating frame's strength
# away; and the factor on P-delta. A summary does not tell either, so a range is tried.
SORTS = {"tough": (math.inf, 0.0), "usual": (1.2, 1.0), "frail": (0.4, 1.6)}


@dataclass(frozen=True, eq=False)
class Backbone:
    """Displacements are the roof's, m. A force is given as the elastic frame's under it."""

    frame: FrameSummary

    @cached_property
    def _curve(self) -> tuple[Array, Array, Array]:
        """Roof displacement, largest story drift and force, carried on to LAST_DRIFT."""
        pushover = self.frame.pushover()
        assert pushover.drifts is not None
        roof, drift = pushover.roof, np.maximum.accumulate(np.abs(pushover.drifts).max(axis=1))
        force = pushover.base_shear * (roof[1] / pushover.base_shear[1])
        if drift[-1] >= LAST_DRIFT:
            return roof, drift, force
        lately = force[-1] - np.interp(0.9 * roof[-1], roof, force)
        beyond = LAST_DRIFT / drift[-1]
        last = force[-1] + min(lately, 0) * (beyond - 1) / 0.1
        return np.r_[roof, roof[-1] * beyond], np.r_[drift, LAST_DRIFT], np.r_[force, last]

    def roof_at(self, drift: float | Array) -> Array:
        return np.asarray(np.interp(drift, self._curve[1], self._curve[0]))

    def drift_at(self, roof: float | Array) -> Array:
        return np.asarray(np.interp(roof, self._curve[0], self._curve[1]))

    def force_at(self, roof: float | Array) -> Array:
        return np.asarray(np.interp(roof, self._curve[0], self._curve[2]))

    @cached_property
    def p_delta(self) -> float:
        """The share of the elastic stiffness that the weight takes from the yielded frame."""
        frame, roof = self.frame, float(self.roof_at(MECHANISM_DRIFT))
        above = G * frame.masses[::-1].cumsum()[::-1]
        taken = above * frame.story_heights @ (frame.pushover().drifts_at(roof) / roof) ** 2
        stiffness = (math.tau / frame.period) ** 2 * frame.masses @ frame.mode_shapes[:, 0] ** 2
        return float(taken / stiffness)

    def shaken(self, record: Record, scales: Array) -> dict[str, Array]:
        """By sort of oscillator: the roof's peak and its plastic travel [2, scale], m.

        No peak falls as the scale rises, and none passes the one at LAST_DRIFT.
        """
        from comparisons.one_frame.bands.kernel import shaken

        frame, step = self.frame, self.frame.period / STEPS_A_PERIOD
        times = np.arange(0, record.duration + 2 * frame.period, step)
        ground = np.diff(np.interp(times, record.time, record.velocity)) / step
        last = float(self.roof_at(LAST_DRIFT))
        ground *= frame.roof_participation * (frame.period / math.tau) ** 2 / last
        angle, found = math.tau / STEPS_A_PERIOD, {}
        for sort, law in self._laws.items():
            peaks = shaken(ground, angle, float(frame.damping), scales, *law)
            found[sort] = last * np.maximum.accumulate(peaks, axis=1)
        return found

    @cached_property
    def _laws(self) -> dict[str, tuple[Array, tuple[float, float, float, float], float]]:
        frame, pushover, last = self.frame, self.frame.pushover(), float(self.roof_at(LAST_DRIFT))
        uy, theta = frame.modal_yield.uy, self.p_delta
        plastic = max(min(1.5 * uy, pushover.peak_roof), 1.05 * pushover.first_yield)
        roofs = np.array(
            [min((pushover.first_yield + uy) / 2, 0.98 * plastic), plastic, 2 * plastic]
        )
        soon, full, later = self.force_at(roofs) + theta * roofs  # without P-delta
        early_yield = soon / (1 + theta)
        late = float(np.clip((full - soon) / max(plastic - early_yield, 1e-9), 0.01, 0.9))
        hardening = np.clip((later - full) / plastic, 0, 0.1)
        grid = np.linspace(-last, last, 257)
        ahead = self.force_at(grid) + theta * grid
        behind = np.maximum(full + hardening * (grid - plastic), 0.2 * full)
        strengths = np.maximum(np.where(grid > plastic, ahead, behind), 0) / last
        # The tough one has no P-delta, and never falls from the pushover's own peak.
        steady = np.maximum.accumulate(strengths - theta * np.maximum(grid, plastic) / last)
        travel_a_drift = float(self.roof_at(MECHANISM_DRIFT)) / MECHANISM_DRIFT / last
        laws = {}
        for sort, (life, factor) in SORTS.items():
            own = strengths if factor else steady
            taken = factor * theta
            springs = 1 + taken - late, float(early_yield / last), late, taken
            laws[sort] = own, springs, life * travel_a_drift if frame.deteriorates else 1e30
        return laws


@lru_cache(maxsize=256)
def backbone_of(frame: FrameSummary) -> Backbone:
    return Backbone(frame)
