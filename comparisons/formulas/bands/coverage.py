"""How many runs the bands hold, and how many collapses they expect."""

from itertools import combinations

import numpy as np
import pandas as pd
from scipy.special import ndtr

from comparisons.formulas.bands.cases import variables_in
from comparisons.formulas.bands.making import answered, has_yield_point, traits_in
from comparisons.one_frame.bands.headline import headline_bands
from comparisons.one_frame.bands.model import Models
from comparisons.one_frame.bands.ranges import published_ranges
from comparisons.statistics.groups import HEIGHTS, MODELS, STRENGTH_RATIOS, group_of

FEWEST_IN_A_GROUP = 200
# The lowest class is also split, for it is there that an oscillator's error changes fastest.
LOW_HEIGHTS = {1: "1 story", 2: "2 stories", 3: "3 stories", 4: "4 stories"}
TALLIED = ["held", "chance", "max_drift", "family", "earthquake"]


def within_range(cases: pd.DataFrame) -> pd.Series:
    """Whether `estimate` would give each case its bands."""
    found, ranges = traits_in(cases), pd.DataFrame(published_ranges(), ["low", "high"])
    found = found.reindex(columns=ranges.columns)
    outside = ((found < ranges.loc["low"]) | (found > ranges.loc["high"])).any(axis=1)
    return has_yield_point(cases) & ~outside


def with_headlines(cases: pd.DataFrame) -> pd.DataFrame:
    """The cases, with whether the headline's band `held` each, and its `chance` of collapse."""
    found: list[tuple[int, float, float, float]] = []
    runs = cases[(cases["analysis"] == "nonlinear") & cases["max_drift"].notna()]
    runs = runs[["set", "frame", "record", "summary", "source", "scale", "max_drift"]]
    for _, pair in runs.groupby(["set", "frame", "record"], sort=False):
        frame, shaking = pair["summary"].iloc[0], pair["source"].iloc[0]
        bands = headline_bands(frame, shaking, pair["scale"].tolist())
        held = bands.hold(pair["max_drift"].to_numpy())
        found += zip(pair.index, held.astype(float), bands.collapsed, bands.middle, strict=True)
    columns = ["case", "held", "chance", "headline"]
    return cases.join(pd.DataFrame(found, columns=columns).set_index("case"))


def by_group(cases: pd.DataFrame) -> pd.DataFrame:
    """Each set's headlines by height, hinge model and strength ratio, alone and in combination."""
    runs = cases.dropna(subset="held")
    labels = {
        "hinges": runs["deteriorates"].map(lambda deteriorates: MODELS[deteriorates]),
        "ratio": runs["strength_ratio"].map(lambda ratio: group_of(ratio, STRENGTH_RATIOS)),
    }
    heights = runs["stories"].map(lambda stories: group_of(stories, HEIGHTS))
    rows = {}
    for height in (heights, runs["stories"].map(LOW_HEIGHTS)):
        columns = [height, *labels.values()]
        for chosen in (each for size in range(4) for each in combinations(columns, size)):
            for (name, *group), members in runs[TALLIED].groupby([runs["set"], *chosen]):
                tally = _tally(members, members["max_drift"]) | _luck(members)
                rows[name, "; ".join(group) or "all"] = tally
    table = pd.DataFrame(rows.values(), pd.MultiIndex.from_tuples(rows, names=["set", "group"]))
    return table[(table["runs"] >= FEWEST_IN_A_GROUP) | (table.index.get_level_values(1) == "all")]


def by_method(cases: pd.DataFrame, models: Models) -> pd.DataFrame:
    """Every method's own bands. `cases` must have their headlines."""
    rows = {}
    for key, own in answered(cases):
        if model := models.get(key):
            own = own if model.bounded else own[np.isfinite(own["exact"])]
            bands = model.bands(
                variables_in(own), own["estimate"].to_numpy(), own["chance"].to_numpy()
            )
            found = pd.DataFrame({"held": bands.hold(own["exact"].to_numpy())})
            rows[key] = _tally(found.assign(chance=bands.collapsed), own["exact"])
    index = pd.MultiIndex.from_tuples(rows, names=["method", "quantity", "shaking"])
    return pd.DataFrame(rows.values(), index)


def _luck(runs: pd.DataFrame) -> dict[str, float]:
    """How a model that was right on average would fare on so few families and earthquakes.

    These are the chance that it holds under 85 or over 95 %, and the standard error of the
    collapses that it expects, less those seen.
    """
    scatter = standard_error(runs["held"], runs) / len(runs)
    return {
        "miss by luck": 2 * ndtr(-0.05 / max(scatter, 1e-9)),
        "error of collapses": standard_error(runs["chance"] - np.isinf(runs["max_drift"]), runs),
    }


def standard_error(values: pd.Series, runs: pd.DataFrame) -> float:
    """Of their sum, if both the families and the earthquakes were drawn again.

    Each variance is the one that a bootstrap of those clusters tends to. The first two both hold
    the third, so it is taken off (Cameron, Gelbach and Miller).
    """
    family, earthquake, both = (
        ((values - values.mean()).groupby([runs[key] for key in keys]).sum() ** 2).sum()
        for keys in (["family"], ["earthquake"], ["family", "earthquake"])
    )
    return float(np.sqrt(max(family + earthquake - both, family, earthquake)))


def _tally(runs: pd.DataFrame, exact: pd.Series) -> dict[str, float]:
    return {
        "runs": len(runs),
        "held": runs["held"].mean(),
        "collapses": int(np.isinf(exact).sum()),
        "expected": runs["chance"].sum(),
    }
