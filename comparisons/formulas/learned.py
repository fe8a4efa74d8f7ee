"""Any estimator with `fit` and `predict`, scored only on runs that it has not seen."""

import copy
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any, NoReturn

import numpy as np
import pandas as pd

from approximations import Method, Unavailable, builtin_methods
from approximations.leagues import MODEL, NO_MODEL
from approximations.quantities import QUANTITIES
from comparisons.databank.results import Results
from comparisons.errors import CampaignError
from comparisons.formulas.calibration import assign_folds
from comparisons.formulas.features import NO_MODEL_FEATURES, Features, features_of
from comparisons.formulas.validation import cases_of, placed, results_of, warn_about
from comparisons.inputs.values import check_choice
from comparisons.statistics.bootstrap import Array
from comparisons.statistics.runs import ANALYSES, Mask, Runs, select_runs
from comparisons.statistics.samples import Sample, stored_samples
from comparisons.verdicts.assessment import Assessment

# Each fold of earthquakes is held out with each fold of families, which takes the square of this.
FOLDS = 4


def validate_estimator(
    estimator: Any,
    source: Results | Path | str | None = None,
    *,
    quantity: str = "max_drift",
    analysis: str = "nonlinear",
    features: Sequence[str] | Features | None = None,
    name: str | None = None,
    yielded_only: bool = False,
    benchmark: str | None = None,
) -> Assessment:
    """Train a model with `fit(X, y)` and `predict(X)`, and rank it among the built-in methods.

    With no `source` it is trained on the training part of the `benchmark` and scored on its
    test part. On a campaign, each run is predicted by a copy that has seen neither that run's
    earthquake nor its frame's family. X holds the columns of `feature_table`: all of them, those
    named in `features`, or those that a function of (frame, motion) returns. y is the natural
    logarithm of the exact value in SI units. The estimator that you pass is left as it is.
    """
    method = _method(estimator, name, quantity, analysis)
    results = results_of(source, "test", benchmark=benchmark)
    runs = select_runs(results, yielded_only=yielded_only)
    scored = runs[analysis]
    inputs = _inputs(results, scored, analysis, features)
    if source is None:
        training = results_of(None, "training", benchmark=benchmark)
        seen = select_runs(training, yielded_only=yielded_only)[analysis]
        examples = _inputs(training, seen, analysis, features), np.log(seen.exact(quantity))
        logs = _predict(estimator, *examples, inputs)
    else:
        logs, targets = np.full(len(inputs), np.nan), np.log(scored.exact(quantity))
        for seen_runs, held in _folds(scored):
            logs[held] = _predict(estimator, inputs[seen_runs], targets[seen_runs], inputs[held])
    cases = cases_of(results, scored)
    if callable(features):
        method = replace(
            placed(replace(method, function=features), cases), function=method.function
        )
    else:
        plain = NO_MODEL_FEATURES.issuperset(inputs.columns)
        method = replace(method, seen_league=NO_MODEL if plain else MODEL)
    builtin, sample = stored_samples(runs), _sample(method, scored, inputs, logs)
    warn_about(sample, builtin, cases)
    return Assessment(results, [*builtin, sample], (method.name,), yielded_only=yielded_only)


def _method(estimator: Any, name: str | None, quantity: str, analysis: str) -> Method:
    def no_single_model(frame: object, motion: object) -> NoReturn:
        raise Unavailable("a learned model gives estimates only through validate_estimator")

    if isinstance(estimator, type):
        raise CampaignError(f"give an estimator, not its class: write {estimator.__name__}()")
    if not all(callable(getattr(estimator, step, None)) for step in ("fit", "predict")):
        raise CampaignError(f"an estimator needs fit(X, y) and predict(X): {estimator!r:.80}")
    check_choice("quantity", quantity, [k for k, q in QUANTITIES.items() if not q.is_capacity])
    check_choice("analysis", analysis, ANALYSES)
    name = name or type(estimator).__name__
    if name in {method.name for method in builtin_methods()}:
        raise CampaignError(f"{name!r} is the name of a built-in method; rename yours")
    return Method(name, no_single_model, quantity, analysis)


def _inputs(
    results: Results, runs: Runs, analysis: str, features: Sequence[str] | Features | None
) -> pd.DataFrame:
    if features is None or callable(features):
        return features_of(results, runs, analysis, features)
    table = features_of(results, runs, analysis, None)
    names = [features] if isinstance(features, str) else list(features)
    for name in names:  # so a target can never be among the inputs
        check_choice("a feature", name, tuple(table.columns))
    return table[names]


def _folds(runs: Runs) -> Iterator[tuple[Mask, Mask]]:
    """The runs to learn from and those to predict. Every run is predicted once."""
    families = pd.factorize(runs.table["family"].astype(str), sort=True)[0]
    for noun, groups in (("earthquakes", runs.earthquakes), ("frame families", families)):
        if groups.max() < 1:
            raise CampaignError(
                f"a learned model is scored on {noun} that it has not seen, and these runs hold "
                "only one. Run a wider campaign, or give no source to use the standard benchmark"
            )
    by_earthquake, by_family = (assign_folds(each, FOLDS) for each in (runs.earthquakes, families))
    for earthquakes, frames in product(np.unique(by_earthquake), np.unique(by_family)):
        held = (by_earthquake == earthquakes) & (by_family == frames)
        if held.any():
            yield (by_earthquake != earthquakes) & (by_family != frames), held


def _predict(estimator: Any, examples: pd.DataFrame, logs: Array, asked: pd.DataFrame) -> Array:
    usable, answerable = _complete(examples) & np.isfinite(logs), _complete(asked)
    predicted = np.full(len(asked), np.nan)
    if usable.any() and answerable.any():
        # scikit-learn's clone also forgets whatever the estimator has been fitted to.
        clone = getattr(estimator, "__sklearn_clone__", None)
        model = clone() if clone else copy.deepcopy(estimator)
        model.fit(examples[usable], logs[usable])
        answers = np.ravel(model.predict(asked[answerable]))
        if answers.size != answerable.sum():
            raise CampaignError(
                f"predict must give one number a row, not {answers.size} for {answerable.sum()}"
            )
        predicted[answerable] = answers
    return predicted


def _complete(inputs: pd.DataFrame) -> Mask:
    return np.isfinite(inputs.to_numpy(float)).all(axis=1) & bool(len(inputs.columns))


def _sample(method: Method, runs: Runs, inputs: pd.DataFrame, logs: Array) -> Sample:
    with np.errstate(over="ignore"):
        estimates = np.exp(logs)
    given = np.isfinite(estimates) & (estimates > 0)
    why = np.where(_complete(inputs), "the model gave no number", "a feature is missing")
    reasons = pd.Series(np.where(given, "", why), dtype=object)
    return Sample(method, method.quantity, runs, np.where(given, estimates, np.nan), given, reasons)
