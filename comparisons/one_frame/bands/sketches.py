"""Bands for buildings with no model, many at a time. Such a building is called a sketch here.

A value that is not known is replaced by the population's usual one. The network is told which
those are, and was fitted to runs from which each combination of them was withheld.
"""

import json
import math
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from approximations.own_quick import quick_max_drift
from comparisons.one_frame.bands.band import Bands
from comparisons.one_frame.bands.ladders import Ladders, places_on
from comparisons.one_frame.bands.network import published_network
from comparisons.statistics.bootstrap import Array
from records import DesignSpectrum, G, Record

METHOD = "storydrift_quick_drift"
POPULATION = Path(__file__).with_name("population.json")
OPTIONAL = ("period", "vy_over_w", "damping")
USUAL_DAMPING = 0.03
PERIODS = np.geomspace(0.01, 20, 440)  # s, at which the spectrum is worked out once
STEP = math.log(PERIODS[1] / PERIODS[0])
FIRST_RUNG, RUNG = 0.8, 2**0.5  # as in the headline's ladder, but wider, for speed
MULTIPLES = (0.2, 0.33, 0.8, 1.25, 1.55, 2.0, 2.8)  # of the period, at which the spectrum is read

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


def network_name(shaking: str) -> str:
    return f"no-model-{shaking}"


class Shaking(NamedTuple):
    """A record or a spectrum as the formula reads it."""

    log_psa: Array  # 5 %-damped, at PERIODS, and NaN where a table gives none
    duration: float | None  # the significant one, s. A spectrum has none

    @classmethod
    def of(cls, source: Record | DesignSpectrum) -> "Shaking":
        if isinstance(source, Record):
            return cls(np.log([*map(source.psa, PERIODS.tolist())]), source.significant_duration)
        given = (source.shortest_period <= PERIODS) & (source.longest_period >= PERIODS)
        log_psa = np.full(len(PERIODS), np.nan)
        log_psa[given] = np.log([*map(source.psa, PERIODS[given].tolist())])
        return cls(log_psa, None)

    @property
    def kind(self) -> str:
        return "spectrum" if self.duration is None else "record"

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


def overload_of(sketches: Sketches, shaking: Shaking, scales: Array) -> Array:
    """Roughly, the shaking over that at which the first hinge forms."""
    stories, _, period, strength, _ = sketches
    higher = np.where(stories > 1, 1.3 * shaking.sd(period / 3), 0)
    sa_g = scales * np.hypot(shaking.sd(period), higher) * (2 * math.pi / period) ** 2 / G
    return 1.2 * sa_g / strength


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


def sketch_bands(sketches: Sketches, unknown: Unknown, shaking: Shaking, scales: Array) -> Bands:
    """The largest story drift. It is NaN where a table of Sa ends too soon."""
    ladders = ladders_of(sketches, unknown, shaking, scales)[0]
    return ladders.bands(published_network(network_name(shaking.kind)).law(ladders.inputs))


def ladders_of(
    sketches: Sketches, unknown: Unknown, shaking: Shaking, scales: Array
) -> tuple[Ladders, tuple[str, ...]]:
    """A ladder for each building, and the names of the inputs."""
    overload = overload_of(sketches, shaking, scales)
    below, part, short = places_on(overload, FIRST_RUNG, RUNG)
    owner, starts = np.repeat(np.arange(len(below)), below + 2), np.cumsum(below + 2) - below - 2
    number = np.arange(len(owner)) - starts[owner]
    overloads, on_rungs = FIRST_RUNG * RUNG**number, sketches.subset(owner)
    rungs = (scales / overload)[owner] * overloads
    guess = np.log(estimates_of(on_rungs, shaking, rungs))
    signs = {name: values[owner] for name, values in _signs(sketches, unknown, shaking).items()}
    signs |= {
        "guess": guess,
        "elastic drift": np.log(rungs * (shaking.sd(sketches.period) / sketches.height)[owner]),
        "overload": np.log(overloads),
        "yielding": 1 - 1 / np.maximum(overloads, 1),
    }
    inputs = np.column_stack([*signs.values()])
    return Ladders(inputs, guess, number, starts + below, part, short), tuple(signs)


def _signs(sketches: Sketches, unknown: Unknown, shaking: Shaking) -> dict[str, Array]:
    """Those that do not change with the scale."""
    stories, height, period, strength, damping = sketches
    ones, own = np.ones(len(period)), shaking.sd(period)
    signs = {
        "stories": np.log(stories),
        "lowness": 1 / stories,
        "period": np.log(period),
        "drift at yield": np.log(strength * period**2 / height),
        "P-delta": np.log(period**2 / height),
        "damping": np.log(damping),
        **{f"no {name}": ones * (name in unknown) for name in OPTIONAL},
    }
    slope = 0 * ones
    for multiple in MULTIPLES:  # beyond a table's end, the pseudo-velocity stays as it is there
        found = np.log(shaking.sd(multiple * period) / own / multiple)
        slope = signs[f"spectrum at {multiple:g} T"] = np.where(np.isnan(found), slope, found)
    return signs | ({"duration": ones * math.log(shaking.duration)} if shaking.duration else {})
