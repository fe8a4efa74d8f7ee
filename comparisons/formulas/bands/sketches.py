"""The population and the networks of buildings with no model, from standard-2's runs."""

import json
import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd

from comparisons.formulas.bands.headlines import nonlinear_runs
from comparisons.formulas.bands.making import has_yield_point, rounded
from comparisons.formulas.bands.training import fitted_network
from comparisons.one_frame.bands.ladders import Ladders
from comparisons.one_frame.bands.network import Network
from comparisons.one_frame.bands.sketches import (
    OPTIONAL,
    POPULATION,
    Population,
    Shaking,
    Sketches,
    Unknown,
    ladders_of,
    overload_of,
    published_population,
    sketch_bands,
    traits,
)
from comparisons.statistics.bootstrap import Array

UNKNOWNS = [each for count in range(len(OPTIONAL) + 1) for each in combinations(OPTIONAL, count)]
MARGIN = 1.2  # so few buildings do not reach the edges of the population that they were drawn from
AS_DRAWN = ("the number of stories", "the damping ratio")
OVERLOAD = "the shaking over that at first yield"
STEPS, BLURRED = 3000, ("stories", "period", "drift at yield", "P-delta")


def sketched(cases: pd.DataFrame) -> pd.DataFrame:
    """The nonlinear runs that have a result, with their strength and their spectrum."""
    runs = nonlinear_runs(cases[has_yield_point(cases)])
    spectra = {source: Shaking.of(source) for source in set(runs["source"])}
    return runs.assign(
        vy_over_w=[frame.vy / frame.weight for frame in runs["summary"]],
        spectrum=pd.Series([spectra[source] for source in runs["source"]], runs.index, object),
    )


def fitted_population(runs: pd.DataFrame) -> Population:
    frames = _sketches(runs.drop_duplicates("frame"))
    logs, sizes = np.log([frames.period, frames.vy_over_w]).T, frames.sizes()
    means = np.linalg.lstsq(sizes, logs, rcond=None)[0].astype(np.float64)
    covariance = np.cov((logs - sizes @ means).T, ddof=sizes.shape[1])
    ranges = {}
    overloads = [
        overload_of(_sketches(own), shaking, scales)
        for own, shaking, scales in _by_shaking(runs, 0)
    ]
    for trait, values in traits(frames, np.concatenate(overloads), means).items():
        margin = 1 if trait in AS_DRAWN else MARGIN
        low, high = values.min() / margin, values.max() * margin
        ranges[trait] = [round(rounded(low, math.floor), 6), round(rounded(high, math.ceil), 6)]
    ranges[OVERLOAD][0] = 0  # weaker shaking only scales the response
    return Population(means.round(5), covariance.round(6), ranges)


def write_population(population: Population) -> None:
    data = {name: getattr(population, name).tolist() for name in ("means", "covariance")}
    text = json.dumps(data | {"ranges": population.ranges}, indent=2)
    POPULATION.write_text(text + "\n", encoding="utf-8")
    published_population.cache_clear()


def sketch_ladders(
    runs: pd.DataFrame, population: Population
) -> tuple[Ladders, tuple[str, ...], pd.DataFrame]:
    """Runs of one kind of shaking, once for each combination of values that may be unknown."""
    ladders, rows = [], []
    for unknown in UNKNOWNS:
        for own, shaking, scales in _by_shaking(runs, population.period_scatter(unknown)):
            sketches = population.filled(_sketches(own), unknown)
            found, names = ladders_of(sketches, unknown, shaking, scales)
            ladders.append(found)
            rows.append(own.assign(unknown=" ".join(unknown)))
    return Ladders.joined(ladders), names, pd.concat(rows, ignore_index=True)


def fitted_sketch_network(
    runs: pd.DataFrame, population: Population
) -> tuple[Network, pd.DataFrame]:
    network, unseen = fitted_network(*sketch_ladders(runs, population), STEPS, BLURRED)
    return replace(network, runs=len(runs)), unseen


def with_sketch_bands(runs: pd.DataFrame, unknown: Unknown, population: Population) -> pd.DataFrame:
    """The runs that are in range, with whether the band `held`, its `width` and its `chance`."""
    parts = []
    for own, shaking, scales in _by_shaking(runs, population.period_scatter(unknown)):
        sketches = population.filled(_sketches(own), unknown)
        found = traits(sketches, overload_of(sketches, shaking, scales), population.means)
        inside = np.all(
            [(a <= found[t]) & (found[t] <= b) for t, (a, b) in population.ranges.items()], axis=0
        )
        bands = sketch_bands(sketches, unknown, shaking, scales)
        low, high = bands.interval()
        held = bands.hold(own["max_drift"].to_numpy()).astype(float)
        with np.errstate(invalid="ignore"):
            columns = {"held": held, "chance": bands.collapsed, "width": high / low}
        parts.append(pd.DataFrame(columns, own.index)[inside])
    return runs.join(pd.concat(parts), how="inner")


def _sketches(runs: pd.DataFrame) -> Sketches:
    return Sketches(*(runs[name].to_numpy(float) for name in Sketches._fields))


def _by_shaking(
    runs: pd.DataFrame, scatter: float
) -> Iterator[tuple[pd.DataFrame, Shaking, Array]]:
    for _, own in runs.groupby(runs["spectrum"].map(id), sort=False):
        yield own, own["spectrum"].iloc[0].blurred(scatter), own["scale"].to_numpy(float)
