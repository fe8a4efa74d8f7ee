"""The runs of a databank as a table of features and targets, for models that are learned."""

from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from approximations import FrameSummary, Motion, Unavailable, YieldPoint
from approximations.quantities import QUANTITIES
from comparisons.databank.results import Results
from comparisons.errors import CampaignError
from comparisons.formulas.validation import cases_of, results_of
from comparisons.inputs.values import check_choice
from comparisons.statistics.groups import strength_ratio
from comparisons.statistics.runs import ANALYSES, Runs, select_runs
from records import G

Features = Callable[[FrameSummary, Motion], Mapping[str, float]]
LABELS = ["frame", "family", "record", "earthquake", "scale", "status"]
MODES = 3
LENGTHENINGS = (1.25, 1.5, 2.0, 3.0)
# The built-in features that can be had with no model of the frame.
NO_MODEL_FEATURES = {
    *("stories", "height_m", "damping", "period1_s", "vy_over_w", "yield_roof_drift", "sa1_g"),
    *("pga_g", "pgv_m_s", "corner_period_s", "pulse_period_s"),
    *(f"sd_ratio_{times:g}" for times in LENGTHENINGS),
}


def feature_table(
    source: Results | Path | str | None = None,
    *,
    analysis: str = "nonlinear",
    features: Features | None = None,
    benchmark: str | None = None,
) -> pd.DataFrame:
    """A row for each run: what names it, what a formula may know of it, and its exact response.

    With no `source` the runs are the training part of the `benchmark`. `features` is a
    function of (frame, motion) that returns a dict of numbers, in place of the built-in ones.
    `table.attrs["features"]` and `table.attrs["targets"]` list the two kinds of column. A run that
    did not finish keeps its row, with its `status` and with NaN for every target.
    """
    check_choice("analysis", analysis, ANALYSES)
    results = results_of(source, "training", benchmark=benchmark)
    runs = select_runs(results)[analysis]
    known = features_of(results, runs, analysis, features)
    targets = [each.column for each in QUANTITIES.values() if each.column in runs.table]
    if taken := set(known.columns) & {*LABELS, *targets}:
        raise CampaignError(f"a feature cannot be named {min(taken)!r}, which is another column")
    table = pd.concat([runs.table[LABELS], known, runs.table[targets]], axis=1)
    table.attrs |= {"features": list(known.columns), "targets": targets}
    return table


def features_of(
    results: Results, runs: Runs, analysis: str, features: Features | None
) -> pd.DataFrame:
    """A case that the function declines has a row of NaN."""
    if runs.table.empty:
        raise CampaignError(
            f'this databank has no {analysis} runs. Add "{analysis}" to `kinds` in the campaign '
            "file, and run it again"
        )
    function = features or (elastic_features if analysis == "elastic" else nonlinear_features)
    rows = []
    for case in cases_of(results, runs):
        try:
            rows.append(dict(function(case.frame, case.motion)))
        except Unavailable:
            rows.append({})
    return pd.DataFrame(rows, index=runs.table.index, dtype=float)


def elastic_features(frame: FrameSummary, motion: Motion) -> dict[str, float]:
    """None is NaN, as many estimators refuse that: a mode or a pulse that is absent gives 0."""
    features = {
        "stories": frame.stories,
        "height_m": frame.height,
        "damping": frame.damping,
        "roof_participation": frame.roof_participation,
        "modal_mass_share": frame.modal_mass / frame.mass,
        "pga_g": motion.pga / G,
        "pgv_m_s": motion.pgv,
        "corner_period_s": motion.corner_period,
        "pulse_period_s": motion.pulse.tp if motion.pulse else 0.0,
    }
    periods = frame.periods[:MODES].tolist()
    drifts = frame.modal_drifts[:, :MODES] * [motion.sd(each, frame.damping) for each in periods]
    for mode in range(MODES):
        present = mode < len(periods)
        features |= {
            f"period{mode + 1}_s": periods[mode] if present else 0.0,
            f"sa{mode + 1}_g": motion.psa(periods[mode], frame.damping) / G if present else 0.0,
            f"mode{mode + 1}_drift": np.abs(drifts[:, mode]).max() if present else 0.0,
        }
    return features | {"srss_drift": np.linalg.norm(drifts, axis=1).max()}


def nonlinear_features(frame: FrameSummary, motion: Motion) -> dict[str, float]:
    sd = motion.sd(frame.period, frame.damping)
    shape = {
        f"sd_ratio_{times:g}": motion.sd(times * frame.period, frame.damping) / sd
        for times in LENGTHENINGS
    }
    # What a building lacks is NaN, and its other features stay.
    point = frame.yield_point or YieldPoint(np.nan, np.nan, np.nan)
    return elastic_features(frame, motion) | {
        "vy_over_w": point.vy / frame.weight,
        "yield_roof_drift": point.uy / frame.height,
        "post_yield_ratio": point.post_yield_ratio,
        "drift_concentration": point.drift_concentration or np.nan,
        "strength_ratio": strength_ratio(frame, motion),
        **shape,
    }
