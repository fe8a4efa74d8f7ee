"""A set's runs as one table: what is known of each case, its exact values and its estimates."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from approximations import FrameSummary, Method, Motion, builtin_methods
from approximations.evaluation import evaluate_all
from approximations.inputs.strength import strength_ratio
from approximations.quantities import QUANTITIES
from comparisons.databank.results import Results
from comparisons.databank.rows import quantities
from comparisons.formulas.bands.sets import RunSet
from comparisons.one_frame.bands.headline import as_shaken
from comparisons.one_frame.bands.model import shaking_kind
from comparisons.one_frame.bands.variables import Variables, variables_of
from comparisons.statistics.runs import select_runs
from records import DesignSpectrum, G, Record, TabulatedSpectrum
from records.spectra.design import STRONGEST_SA_G

# Of the pairs of a frame and a record, one in this many is estimated again from the record's own
# 5 %-damped spectrum. That stands for a rough table, as the matched records do for a smooth one.
ONE_IN = 5
TABLE_PERIODS = np.geomspace(0.02, 20, 140).tolist()


def usable_methods() -> list[Method]:
    """Those that an engineer without the answer could have."""
    return [method for method in builtin_methods() if not method.uses_exact_roof]


def estimates_column(method: str, quantity: str) -> str:
    return f"{method}:{quantity}"


def variables_in(cases: pd.DataFrame) -> Variables:
    return Variables(*(cases[name].to_numpy(float) for name in Variables._fields))


def case_table(run_set: RunSet, results: Results) -> pd.DataFrame:
    """A row for each run and each form in which the methods get its shaking.

    A quantity's column has its exact value, which is infinite for a collapse. An estimate is NaN
    where the method declined. Elastic runs are in proportion, so those of one scale stand for all.
    """
    runs = _exact_values(results)
    runs = runs[(runs["analysis"] == "nonlinear") | (runs["scale"] == runs["scale"].min())]
    if run_set.spectra:
        return _described(runs.assign(set=run_set.name), results, dict(run_set.spectra))
    some = runs[runs.groupby(["frame", "record"]).ngroup() % ONE_IN == 0]
    tables = {name: own_spectrum(results.records[name]) for name in some["record"].unique()}
    parts = [
        _described(runs.assign(set=run_set.name), results, dict(results.records)),
        _described(some.assign(set=f"{run_set.name}-tables"), results, dict(tables)),
    ]
    return pd.concat(parts, ignore_index=True)


def _exact_values(results: Results) -> pd.DataFrame:
    labels = ["frame", "record", "family", "earthquake", "analysis", "status"]
    return pd.concat(
        runs.table[labels]
        .astype(str)
        .assign(scale=runs.column("scale"))
        .assign(**{name: np.where(runs.collapsed, np.inf, runs.exact(name)) for name in QUANTITIES})
        for runs in select_runs(results).values()
    )


def own_spectrum(record: Record) -> TabulatedSpectrum:
    sa_g = (min(record.psa(period) / G, STRONGEST_SA_G) for period in TABLE_PERIODS)
    return TabulatedSpectrum(tuple(TABLE_PERIODS), tuple(sa_g), record.name)


def _described(
    runs: pd.DataFrame, results: Results, sources: dict[str, Record | DesignSpectrum]
) -> pd.DataFrame:
    methods, rows = usable_methods(), []
    summaries = {name: as_shaken(each.frame, each.summary) for name, each in results.frames.items()}
    for name, record, scale, analysis in runs[["frame", "record", "scale", "analysis"]].to_numpy():
        frame, motion = results.frames[name].summary, Motion(sources[record], scale)
        row: dict[str, Any] = {"summary": summaries[name], "source": motion.record}
        row["shaking"] = shaking_kind(motion)
        row["strength_ratio"] = strength_ratio(frame, motion)
        row |= variables_of(frame, motion)._asdict()
        if not motion.is_record:  # else the databank has them
            row |= _estimates([m for m in methods if m.analysis == analysis], frame, motion)
        rows.append(row)
    parts = [runs, pd.DataFrame(rows, runs.index)]
    if isinstance(next(iter(sources.values())), Record):
        parts.append(pd.DataFrame(dict(_stored_estimates(results))).reindex(runs.index))
    return pd.concat(parts, axis=1)


def _estimates(methods: list[Method], frame: FrameSummary, motion: Motion) -> dict[str, Any]:
    return {
        estimates_column(method.name, quantity): (
            found.values[quantity] if found.in_range else math.nan
        )
        for method, found in zip(methods, evaluate_all(methods, frame, motion), strict=True)
        for quantity in quantities(method)
    }


def _stored_estimates(results: Results) -> Iterator[tuple[str, pd.Series]]:
    for method in usable_methods():
        rows = results.estimates_of(method.name).set_index("case")
        for quantity, own in rows[rows["in_range"]].groupby("quantity", observed=True):
            yield estimates_column(method.name, str(quantity)), own["estimate"].astype(float)
