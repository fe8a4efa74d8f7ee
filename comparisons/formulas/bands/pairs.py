"""The model's own error, from buildings that the benchmark holds both bare and whole."""

import json

import numpy as np
import pandas as pd

from comparisons.formulas.bands.coverage import within_range
from comparisons.formulas.bands.headlines import nonlinear_runs
from comparisons.formulas.bands.making import root
from comparisons.one_frame.bands.band import TAIL, Bands
from comparisons.one_frame.bands.headline import headline_bands
from comparisons.one_frame.bands.whole import SPREADS, published_spreads, widened

_SAME_RUN = ["family", "record", "scale"]


def paired(cases: pd.DataFrame) -> tuple[pd.DataFrame, Bands]:
    """The bare frames' runs and headlines, with `max_drift` that of their whole buildings."""
    runs = nonlinear_runs(cases)
    bare, whole = (runs[runs["frame"].str.endswith(end)] for end in ("-bare", "-whole"))
    # Only some runs are repeated from a table of Sa, and any set has the whole building's answer.
    exact = whole.drop_duplicates(_SAME_RUN).loc[:, [*_SAME_RUN, "max_drift"]]
    bare = bare[within_range(bare)].drop(columns="max_drift")
    pairs = bare.merge(exact, on=_SAME_RUN).sort_values(["set", "frame", "record"])
    found = [
        headline_bands(own["summary"].iloc[0], own["source"].iloc[0], own["scale"].tolist())
        for _, own in pairs.groupby(["set", "frame", "record"])
    ]
    return pairs, Bands.joined(found)


def fitted_spreads(pairs: pd.DataFrame, bands: Bands) -> dict[str, float]:
    """By kind of shaking: the spread with which the band holds nine in ten whole buildings."""

    def spread_for(chosen: np.ndarray) -> float:
        own, exact = bands.subset(chosen), pairs["max_drift"].to_numpy()[chosen]
        return root(lambda s: widened(own, s).hold(exact).mean() - (1 - 2 * TAIL), 0, 1)

    kinds = pairs["shaking"].to_numpy()
    return {kind: round(spread_for(kinds == kind), 3) for kind in sorted(set(kinds))}


def write_spreads(spreads: dict[str, float]) -> None:
    SPREADS.write_text(json.dumps(spreads) + "\n", encoding="utf-8")
    published_spreads.cache_clear()


def with_wider_bands(pairs: pd.DataFrame, bands: Bands, spreads: dict[str, float]) -> pd.DataFrame:
    """With whether the wider band `held`, and whether the bare frame's own did."""
    exact, spread = pairs["max_drift"].to_numpy(), pairs["shaking"].map(spreads).to_numpy(float)
    wider = widened(bands, spread[:, None])
    return pairs.assign(
        held=wider.hold(exact).astype(float), chance=wider.collapsed, own_held=bands.hold(exact)
    )
