"""Each method's error model, and the range within which they hold, from a table of cases."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
from scipy.optimize import bisect

from analyses.history import COLLAPSE_DRIFT
from comparisons.databank.rows import quantities
from comparisons.formulas.bands.cases import estimates_column, usable_methods, variables_in
from comparisons.formulas.bands.likelihood import Errors
from comparisons.formulas.calibration import assign_folds
from comparisons.one_frame.bands.band import TAIL
from comparisons.one_frame.bands.model import ErrorModel, Models, median_and_spreads, stretch_at
from comparisons.one_frame.bands.ranges import STRENGTH_LEFT, STRENGTH_RATIO, traits
from comparisons.statistics.bootstrap import Array
from comparisons.statistics.logistic import expit

FEWEST_RUNS = 200
FOLDS = {"family": 4, "earthquake": 3}
REFIT_STEPS = 5
# Few frames shed strength faster than this, and those few collapse in ways of their own.
LEAST_STRENGTH_LEFT = dict(zip(STRENGTH_LEFT, (0.7, 0.4), strict=True))
# The periods for which the headline's methods were made, s.
PERIODS = (0.2, 5.0)


def like_the_rest(cases: pd.DataFrame) -> pd.DataFrame:
    """The cases that a calibration keeps."""
    found = traits_in(cases)
    weak = (found[list(LEAST_STRENGTH_LEFT)] < pd.Series(LEAST_STRENGTH_LEFT)).any(axis=1)
    return cases[~weak & has_yield_point(cases) & cases["period"].between(*PERIODS)]


def has_yield_point(cases: pd.DataFrame) -> pd.Series:
    return cases["summary"].map(lambda frame: frame.has("yield_point"))


def traits_in(cases: pd.DataFrame) -> pd.DataFrame:
    rows = pd.DataFrame(map(traits, cases["summary"], cases["strength_ratio"]), cases.index)
    return rows.reindex(columns=rows.columns.union(STRENGTH_LEFT, sort=False))


def range_table(cases: pd.DataFrame) -> pd.DataFrame:
    """The span of each trait, rounded outwards to two digits."""
    spans = {
        trait: (rounded(values.min(), math.floor), rounded(values.max(), math.ceil))
        for trait, values in traits_in(cases).drop(columns=STRENGTH_LEFT).items()
    }
    spans[STRENGTH_RATIO] = 0, spans[STRENGTH_RATIO][1]  # weaker shaking only scales the response
    spans |= {trait: (least, 1) for trait, least in LEAST_STRENGTH_LEFT.items()}
    rows = [(trait, *span) for trait, span in spans.items()]
    return pd.DataFrame(rows, columns=["trait", "low", "high"])


def rounded(value: float, outwards: Callable[[float], int]) -> float:
    unit = 10.0 ** (math.floor(math.log10(value)) - 1)
    return outwards(round(value / unit, 6)) * unit


def answered(cases: pd.DataFrame) -> Iterator[tuple[tuple[str, str, str], pd.DataFrame]]:
    """By method, quantity and kind of shaking: the cases with an `estimate` and an `exact`."""
    facts = [name for name in cases if ":" not in name]
    for (shaking, analysis), rows in cases.groupby(["shaking", "analysis"]):
        for method in (method for method in usable_methods() if method.analysis == analysis):
            for quantity in quantities(method):
                estimates = rows.get(estimates_column(method.name, quantity), math.nan)
                own = rows[facts].assign(estimate=estimates, exact=rows[quantity])
                if len(own := own.dropna(subset=["estimate", "exact"])):
                    yield (method.name, quantity, str(shaking)), own


def fitted_models(cases: pd.DataFrame) -> Models:
    return {
        key: fitted_model(rows, key[1]) for key, rows in answered(cases) if len(rows) >= FEWEST_RUNS
    }


def fitted_model(cases: pd.DataFrame, quantity: str) -> ErrorModel:
    """The most probable model, made to hold for families and earthquakes that it has not seen."""
    analysis = cases["analysis"].iloc[0]
    model = ErrorModel(analysis=analysis, quantity=quantity, coefficients=np.empty(0))
    if not model.censored:
        cases = cases[np.isfinite(cases["exact"])]
    variables, estimates = variables_in(cases), cases["estimate"].to_numpy()
    collapsed = np.isinf(cases["exact"].to_numpy())
    logs = np.log(np.where(collapsed, COLLAPSE_DRIFT, cases["exact"]) / estimates)
    errors = Errors(model.terms(variables, estimates), logs, collapsed)
    coefficients = errors.fitted()
    median, lower, upper = median_and_spreads(_unseen(errors, coefficients, cases))

    def share_below(values: Array, widening: float) -> Array:
        stretch = stretch_at(values - median, widening * lower, widening * upper)
        return expit(stretch - 1 / stretch)

    def chances(runaway: float, widening: float) -> Array:
        if not model.censored:
            return np.zeros(len(logs))
        ceiling = replace(model, runaway=runaway).ceiling(variables)
        return 1 - share_below(np.log(ceiling / estimates), widening)

    def runaway_for(widening: float) -> float:
        return root(lambda runaway: (chances(runaway, widening) - collapsed).sum(), 0, 2)

    def held(widening: float, runaway: float) -> float:
        level, likely = share_below(logs, widening), chances(runaway, widening) >= TAIL
        within = ~collapsed & (abs(level - 0.5) <= 0.5 - TAIL)
        return float(np.where(likely, collapsed | (level >= 2 * TAIL), within).mean())

    first = runaway_for(1.0)
    widening = root(lambda widening: held(widening, first) - (1 - 2 * TAIL), 0.5, 3)
    coefficients[1, 0] += math.log(widening)
    return replace(model, runs=len(cases), coefficients=coefficients, runaway=runaway_for(widening))


def _unseen(errors: Errors, start: Array, cases: pd.DataFrame) -> Array:
    """Each run's median, spread and skew, by a fit without its family and its earthquake."""
    families, earthquakes = (
        assign_folds(pd.factorize(cases[name], sort=True)[0], folds)
        for name, folds in FOLDS.items()
    )
    parts = np.empty((len(start), len(cases)))
    for family, earthquake in product(*map(range, FOLDS.values())):
        seen = errors.subset((families != family) & (earthquakes != earthquake))
        unseen = (families == family) & (earthquakes == earthquake)
        parts[:, unseen] = seen.fitted(start, REFIT_STEPS) @ errors.terms[unseen].T
    return parts


def root(rising: Callable[[float], float], low: float, high: float) -> float:
    """Where the function passes zero, or else the nearer end."""
    if rising(low) >= 0:
        return low
    return high if rising(high) <= 0 else float(bisect(rising, low, high, xtol=1e-3))
