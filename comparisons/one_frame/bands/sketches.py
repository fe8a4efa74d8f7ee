"""Bands for buildings with no model, many at a time. Such a building is called a sketch here.

A value that is not known is replaced by the population's usual one. Each combination of unknown
values has its own error model, fitted to runs from which those values were withheld.
"""

import json
import math
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from analyses.history import COLLAPSE_DRIFT
from approximations.own_quick import quick_max_drift
from comparisons.one_frame.bands.band import SCORES, Bands
from comparisons.one_frame.bands.model import ErrorModel, published_models
from comparisons.one_frame.bands.variables import USUAL_DURATION, Variables
from comparisons.statistics.bootstrap import Array
from records import DesignSpectrum, G, Record

METHOD = "storydrift_quick_drift"
COEFFICIENTS = Path(__file__).with_name("sketch_coefficients.csv")
POPULATION = Path(__file__).with_name("population.json")
OPTIONAL = ("period", "vy_over_w", "damping")
USUAL_DAMPING = 0.03
PERIODS = np.geomspace(0.01, 20, 440)  # s, at which the spectrum is worked out once
STEP = math.log(PERIODS[1] / PERIODS[0])
RUNG = 2**0.5  # as in the headline's ladder, but wider, for speed

Unknown = tuple[str, ...]  # some of OPTIONAL, in that order


class Sketches(NamedTuple):
    """An array each, in SI units."""

    stories: Array
    height: Array
    period: Array
    vy_over_w: Array
    damping: Array

    def subset(self, chosen: Any) -> "Sketches":
        return Sketches(*(values[chosen] for values in self))

    def sizes(self) -> Array:
        """What the usual period and strength depend on [building, term]."""
        return np.column_stack([np.ones(len(self.height)), np.log(self.height), 1 / self.stories])


@dataclass(frozen=True, eq=False)
class Population:
    """ln T and ln(Vy/W) are jointly normal, about means that are linear in `Sketches.sizes`."""

    means: Array  # [term; period or strength]
    covariance: Array
    ranges: dict[str, list[float]]  # of `traits`

    def filled(self, sketches: Sketches, unknown: Unknown) -> Sketches:
        """With each unknown value at its median, given the others."""
        logs = sketches.sizes() @ self.means
        for wanted, other in ((0, 1), (1, 0)):
            if OPTIONAL[wanted] in unknown and OPTIONAL[other] not in unknown:
                surprise = np.log(getattr(sketches, OPTIONAL[other])) - logs[:, other]
                logs[:, wanted] += surprise * self.covariance[0, 1] / self.covariance[other, other]
        usual = dict(
            zip(OPTIONAL, [*np.exp(logs.T), np.full(len(logs), USUAL_DAMPING)], strict=True)
        )
        return sketches._replace(**{name: usual[name] for name in unknown})

    def period_scatter(self, unknown: Unknown) -> float:
        """The standard deviation that is left in ln T."""
        (period, both), (_, strength) = self.covariance
        explained = 0 if "vy_over_w" in unknown else both**2 / strength
        return math.sqrt(period - explained) if "period" in unknown else 0.0


@cache
def published_population() -> Population:
    data = json.loads(POPULATION.read_text(encoding="utf-8"))
    return Population(np.array(data["means"]), np.array(data["covariance"]), data["ranges"])


def model_key(unknown: Unknown, shaking: str) -> tuple[str, str, str]:
    return " without ".join([METHOD, *unknown]), "max_drift", shaking


def published_model(unknown: Unknown, shaking: str) -> ErrorModel:
    return published_models(COEFFICIENTS)[model_key(unknown, shaking)]


class Shaking(NamedTuple):
    """A record or a spectrum as the formula reads it."""

    log_psa: Array  # 5 %-damped, at PERIODS, and NaN where a table gives none
    duration: float

    @classmethod
    def of(cls, source: Record | DesignSpectrum) -> "Shaking":
        if isinstance(source, Record):
            return cls(np.log([*map(source.psa, PERIODS.tolist())]), source.significant_duration)
        given = (source.shortest_period <= PERIODS) & (source.longest_period >= PERIODS)
        log_psa = np.full(len(PERIODS), np.nan)
        log_psa[given] = np.log([*map(source.psa, PERIODS[given].tolist())])
        return cls(log_psa, USUAL_DURATION)

    def blurred(self, scatter: float) -> "Shaking":
        """Averaged over the periods that a building may have, which `scatter` in ln T."""
        log_psa, given = self.log_psa.copy(), np.isfinite(self.log_psa)
        if scatter:
            from scipy.ndimage import gaussian_filter1d

            log_psa[given] = gaussian_filter1d(log_psa[given], scatter / STEP, mode="nearest")
        return self._replace(log_psa=log_psa)

    def sd(self, periods: Array) -> Array:
        """Spectral displacement, m. Beyond the longest of PERIODS it stays as it is there."""
        periods = np.minimum(periods, PERIODS[-1])
        place = np.maximum(np.log(periods / PERIODS[0]) / STEP, 0)
        before = np.minimum(np.nan_to_num(place).astype(int), len(PERIODS) - 2)
        low, high = self.log_psa[before], self.log_psa[before + 1]
        return np.exp(low + (place - before) * (high - low)) * (periods / (2 * math.pi)) ** 2


def estimates_of(sketches: Sketches, shaking: Shaking, scales: Array) -> Array:
    """The formula's largest drift. It is NaN where a table of Sa ends too soon."""
    stories, height, period, strength, damping = sketches
    return quick_max_drift(
        stories.astype(int), height, period, strength, shaking.sd, damping, scale=scales
    )


def variables_of(sketches: Sketches, shaking: Shaking, scales: Array) -> Variables:
    """Rough stand-ins for what the modes and the pushover would tell."""
    stories, height, period, strength, damping = sketches
    first = shaking.sd(period)
    higher = np.where(stories > 1, 1.3 * shaking.sd(period / 3) / first, 0)
    sa_g = scales * first * (2 * math.pi / period) ** 2 / G
    share, ones = higher / (1 + higher), np.ones(len(period))
    return Variables(
        higher_modes=share,
        overlap=0.1 + share,  # never 0, for this formula is not exact for one story
        period=period,
        damping=damping,
        stories=stories,
        height=height,
        unevenness=ones,
        deteriorates=0 * ones,
        duration=shaking.duration * ones,
        shape=np.nan_to_num(shaking.sd(2 * period) / first / 2, nan=1),
        overload=1.2 * np.hypot(1, higher) * sa_g / strength,  # the first hinge comes before Vy
        loss=np.minimum(COLLAPSE_DRIFT / 2 / strength, 1),  # to P-delta
        gathering=ones,
    )


def traits(sketches: Sketches, overload: Array, means: Array) -> dict[str, Array]:
    """What must lie within the range for a band to hold."""
    stories, height, period, strength, damping = sketches
    return {
        "the number of stories": stories,
        "the mean story height (m)": height / stories,
        "the first period (s)": period,
        "the period over the usual one": period / np.exp(sketches.sizes() @ means[:, 0]),
        "Vy/W": strength,
        "the roof drift at yield": strength * G * (period / (2 * math.pi)) ** 2 / height,
        "the damping ratio": damping,
        "the shaking over that at first yield": overload,
    }


def sketch_bands(sketches: Sketches, shaking: Shaking, scales: Array, model: ErrorModel) -> Bands:
    """The largest story drift. As in the headline, no percentile falls as the scale grows."""
    cases = variables_of(sketches, shaking, scales)
    places = np.log(cases.overload) / math.log(RUNG)
    before = np.maximum(places, 0).astype(int)
    low, high = np.full((2, len(places), len(SCORES)), -np.inf)
    for rung in range(before.max(initial=0) + 2):
        on = np.flatnonzero((before + 1 >= rung) & ((places > 0) | (rung == 0)))
        here = Variables(*(values[on] for values in cases))
        overload = np.full(len(on), RUNG**rung)
        estimates = estimates_of(
            sketches.subset(on), shaking, scales[on] * overload / here.overload
        )
        high[on] = np.maximum(high[on], model.logs(here._replace(overload=overload), estimates))
        low[before == rung] = high[before == rung]
    part = (places - before)[:, None]
    # Up to first yield, the response is in proportion to the shaking.
    rise = np.where(part < 0, math.log(RUNG), high - low)
    return Bands.censored(low + part * rise, model.ceiling(cases))
