"""Each method's error against the intensity of shaking, and where it stops being safe."""

import math

import numpy as np
import pandas as pd

from comparisons.results import Results
from comparisons.statistics.bootstrap import Array
from comparisons.statistics.samples import KEY, Runs, Sample
from comparisons.statistics.trends import FEWEST_CASES, bin_labels

MEASURES = {"sa_g": "Sa(T1) (g)", "strength_ratio": "Sa(T1) / (Vy/W)"}
BINS = 12
COLUMNS = [
    *KEY,
    *("measure", "low", "high", "centre", "n", "collapsed", "median", "p16", "p84", "unsafe"),
]


def intensity_errors(results: Results, samples: list[Sample], tolerance: float) -> pd.DataFrame:
    """The ratio in bins of each measure of intensity, over all frames.

    A finite estimate for a run that collapsed counts as unsafe. Otherwise a method would seem to
    improve just as the frames begin to fall.
    """
    samples = [sample for sample in samples if sample.method.analysis == "nonlinear"]
    measures = _measures(results, samples[0].runs) if samples else {}
    bins = {name: bin_labels(values, BINS) for name, values in measures.items()}
    rows = []
    for sample in samples:
        missed = sample.runs.collapsed & sample.in_range & np.isfinite(sample.estimate)
        for name, values in measures.items():
            for label in range(bins[name].max(initial=-1) + 1):
                members = (bins[name] == label) & (sample.counted | missed)
                if members.any():
                    row = _bin(values[members], sample.ratio[members], tolerance)
                    rows.append((*sample.key.values(), name, *row))
    return pd.DataFrame(rows, columns=COLUMNS)


def _measures(results: Results, runs: Runs) -> dict[str, Array]:
    """Sa over the frame's own strength puts weak and strong frames on one axis."""
    strengths = {
        name: stored.summary.vy / stored.summary.weight
        for name, stored in results.frames.items()
        if stored.summary.yield_point is not None
    }
    strength = runs.table["frame"].astype(str).map(strengths).to_numpy(float)
    return {"sa_g": runs.column("sa_g"), "strength_ratio": runs.column("sa_g") / strength}


def _bin(values: Array, ratios: Array, tolerance: float) -> tuple[float, ...]:
    """`ratios` is NaN for a collapse."""
    finished = ratios[np.isfinite(ratios)]
    collapsed = len(ratios) - len(finished)
    spread = np.percentile(finished, [50, 16, 84]) if len(finished) else [math.nan] * 3
    unsafe = ((finished < 1 - tolerance).sum() + collapsed) / len(ratios)
    return values.min(), values.max(), np.median(values), len(finished), collapsed, *spread, unsafe


def safe_limits(errors: pd.DataFrame) -> pd.DataFrame:
    """A method stops being safe in the first bin where most of its estimates are unsafe."""
    rows = []
    telling = errors[errors["n"] + errors["collapsed"] >= FEWEST_CASES]
    for key, bins in telling.groupby([*KEY, "measure"], sort=False):
        lost = (bins["unsafe"] > 0.5).cummax()
        rows.append((*key, bins["high"][~lost].max(), bins["low"][lost].min()))
    return pd.DataFrame(rows, columns=[*KEY, "measure", "safe_up_to", "unsafe_from"])
