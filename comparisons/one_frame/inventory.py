"""The drift of many buildings under one shaking, from what a survey knows of them."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from comparisons.errors import CampaignError
from comparisons.inputs.inventories import HEADINGS, read_inventory
from comparisons.inputs.sheets import Table
from comparisons.inputs.values import positive
from comparisons.one_frame.bands.doubts import check_moves, odd_duration
from comparisons.one_frame.bands.network import published_network
from comparisons.one_frame.bands.sketches import (
    OPTIONAL,
    Population,
    Shaking,
    Sketches,
    Unknown,
    estimates_of,
    network_name,
    overload_of,
    published_population,
    sketch_bands,
    traits,
)
from comparisons.statistics.bootstrap import Array
from records import DesignSpectrum, Record

LIMIT = 0.02
ANSWERS = ("max_drift", "low", "high", "chance_over_limit", "chance_of_collapse")
NUMBERS = (*ANSWERS, "estimate", "period_s", "vy_over_w", "damping")
COLUMNS = ("name", *NUMBERS, "assumed", "status", "reason")
LEFT_OUT = {"bad_row": "bad", "out_of_range": "out of range"}
AT_ONCE = 4000  # buildings, whose arrays then stay in the processor's cache
NAMED = 5  # rows in a warning


@dataclass(frozen=True)
class Sketch:
    """One building with no model, in SI units. `assumed` names the values that were not given."""

    name: str
    stories: int
    height: float
    period: float
    vy_over_w: float
    damping: float
    assumed: tuple[str, ...]

    def __str__(self) -> str:
        values = {
            "period_s": f"T = {self.period:.3g} s",
            "vy_over_w": f"Vy/W = {self.vy_over_w:.3g}",
            "damping": f"{100 * self.damping:g} % damping",
        }
        told = (text + " (assumed)" * (key in self.assumed) for key, text in values.items())
        stories = f"{self.stories} {'stories' if self.stories > 1 else 'story'}"
        return f"{stories}, {self.height:.3g} m high. {', '.join(told)}."


def inventory(
    buildings: Table, shaking: Record | DesignSpectrum, *, scale: float = 1.0, limit: float = LIMIT
) -> pd.DataFrame:
    """Each steel moment-frame building's largest story drift, with its band and its chances.

    The result has a row for each building, in the order given; docs/inventory.md lists its
    columns. A row that is bad or out of range gets a warning and no answer, and the others run.

    Args:
        buildings: a DataFrame, or a CSV file or workbook. It has the columns name, stories and
            height_m, and may have period_s, vy_over_w and damping, with blanks where unknown.
        shaking: a record or a design spectrum.
        scale: a factor on the shaking.
        limit: a story drift, as a ratio.
    """
    if not isinstance(shaking, Record | DesignSpectrum):
        raise CampaignError("inventory takes a table, and one Record or design spectrum")
    found = answers(read_inventory(buildings), shaking, scale, limit)
    for status in LEFT_OUT:
        if len(rows := found[found["status"] == status]):
            warnings.warn(_left_out(rows, status, len(found)), stacklevel=2)
    if (found["status"] == "ok").any():
        for doubt in doubts_of(shaking):
            warnings.warn(f"the bands may not hold: {doubt}", stacklevel=2)
    if isinstance(buildings, pd.DataFrame) and len(buildings) == len(found):
        found.index = buildings.index.set_names([None] * buildings.index.nlevels)
    return found


def doubts_of(shaking: Record | DesignSpectrum) -> list[str]:
    """Why no building's band may hold under this shaking."""
    return odd_duration(published_network(network_name("record")), shaking)


def _left_out(rows: pd.DataFrame, status: str, total: int) -> str:
    named = [f"\n  {row.name or '?':.40}: {row.reason}" for row in rows.head(NAMED).itertuples()]
    more = f"\n  The column reason has the other {len(rows) - NAMED:,}." * (len(rows) > NAMED)
    return (
        f"{LEFT_OUT[status]}, with no answer: {len(rows):,} of {total:,} rows{''.join(named)}{more}"
    )


def answers(
    buildings: pd.DataFrame, source: Record | DesignSpectrum, scale: float, limit: float
) -> pd.DataFrame:
    """`buildings` is as `read_inventory` gives it."""
    limit, scale = positive("the drift limit", limit, 0.1), positive("the scale", scale, 1e6)
    check_moves(source)
    population, sharp = published_population(), Shaking.of(source)
    too_short = f"the formula needs periods that {source.name} does not give; extend the table"
    numbers = {name: np.full(len(buildings), np.nan) for name in NUMBERS}
    reasons = buildings["problem"].to_numpy(object).copy()
    bad, assumed = reasons != "", np.full(len(buildings), "", object)
    for unknown, rows, given in _alike(buildings):
        sketches, scales = population.filled(given, unknown), np.full(len(rows), scale)
        shaking = sharp.blurred(population.period_scatter(unknown))
        assumed[rows] = " ".join(HEADINGS.get(name, name) for name in unknown)
        for name in OPTIONAL:
            numbers[HEADINGS.get(name, name)][rows] = getattr(sketches, name)
        numbers["estimate"][rows] = estimates_of(sketches, shaking, scales)
        overload = overload_of(sketches, shaking, scales)
        reasons[rows] = _outside(sketches, overload, population)
        reasons[rows[np.isnan(overload)]] = too_short
        inside = reasons[rows] == ""
        if not inside.any():
            continue
        rows = rows[inside]
        bands = sketch_bands(sketches.subset(inside), unknown, shaking, scales[inside])
        reached = np.isfinite(bands.collapsed)
        reasons[rows[~reached]], rows, bands = too_short, rows[reached], bands.subset(reached)
        found = bands.percentile(0.5), *bands.interval(), bands.chance_above(limit), bands.collapsed
        for name, values in zip(ANSWERS, found, strict=True):
            numbers[name][rows] = values
    status = np.where(bad, "bad_row", np.where(reasons == "", "ok", "out_of_range"))
    texts = {"name": buildings["name"], "assumed": assumed, "status": status, "reason": reasons}
    return pd.DataFrame(numbers | texts, columns=COLUMNS)


def _alike(buildings: pd.DataFrame) -> Iterator[tuple[Unknown, np.ndarray, Sketches]]:
    """The good rows, in batches that lack the same values."""
    every = Sketches(*(buildings[name].to_numpy(float) for name in Sketches._fields))
    good = np.flatnonzero(buildings["problem"] == "")
    lacking = buildings[list(OPTIONAL)].iloc[good].isna()
    for lacks, places in lacking.groupby(list(OPTIONAL)).indices.items():
        unknown = tuple(name for name, gone in zip(OPTIONAL, lacks, strict=True) if gone)
        for start in range(0, len(places), AT_ONCE):
            rows = good[places[start : start + AT_ONCE]]
            yield unknown, rows, every.subset(rows)


def _outside(sketches: Sketches, overload: Array, population: Population) -> np.ndarray:
    """For each building, the first trait that no case of the calibration comes near, or ""."""
    reasons = np.full(len(overload), "", object)
    for trait, values in traits(sketches, overload, population.means).items():
        low, high = population.ranges[trait]
        for row in np.flatnonzero(((values < low) | (values > high)) & (reasons == "")):
            reasons[row] = f"{trait} is {values[row]:.3g}, where the bands span {low:g} to {high:g}"
    return reasons
