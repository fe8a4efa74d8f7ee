"""The runs to which the headline's two networks are fitted, as ladders."""

from bisect import bisect
from dataclasses import replace

import numpy as np
import pandas as pd

from comparisons.formulas.bands.cases import own_spectrum
from comparisons.formulas.bands.motions import between
from comparisons.one_frame.bands.ladders import Ladders
from comparisons.one_frame.bands.signs import MULTIPLES, ladder_of
from records import Asce7Spectrum, TabulatedSpectrum

PAIR = ["set", "frame", "record"]
RAISED = 16  # pairs of spectra for each frame
CUT_SHORT = 0.15  # the share of tables that end before the last period that is read


def nonlinear_runs(cases: pd.DataFrame) -> pd.DataFrame:
    """Those that have a result, without the methods' estimates."""
    runs = cases[(cases["analysis"] == "nonlinear") & cases["max_drift"].notna()]
    return runs[[name for name in runs if ":" not in name]]


def under_records(cases: pd.DataFrame) -> pd.DataFrame:
    return nonlinear_runs(cases[cases["shaking"] == "record"])


def under_spectra(cases: pd.DataFrame) -> pd.DataFrame:
    """The runs under matched records, and every other run with its record's own spectrum."""
    runs, random = under_records(cases), np.random.default_rng(0)
    tables = {record: own_spectrum(record) for record in set(runs["source"])}
    sources = pd.Series(None, runs.index, object)
    for _, pair in runs.groupby(PAIR):
        table = tables[pair["source"].iloc[0]]
        if random.random() < CUT_SHORT:
            table = _cut(table, pair["period"].iloc[0] * MULTIPLES[-1] ** random.random())
        sources[pair.index] = [table] * len(pair)
    tabled = runs.assign(source=sources, set=runs["set"] + "-tables", shaking="spectrum")
    return pd.concat([nonlinear_runs(cases[cases["set"].str.endswith("spectra")]), tabled])


def _cut(table: TabulatedSpectrum, period: float) -> TabulatedSpectrum:
    rows = bisect(table.periods, period) + 1
    return replace(table, periods=table.periods[:rows], sa_g=table.sa_g[:rows])


def raised_spectra(runs: pd.DataFrame) -> Ladders:
    """Each frame under a few code spectra, and then under each with one of its values raised.

    The ladder keeps a band from falling with the scale, but not with a spectrum's shape.
    """
    random, ladders = np.random.default_rng(0), []
    for frame in runs.drop_duplicates("frame")["summary"].repeat(RAISED):
        # The shape matters most where the corner lies near the first periods.
        corner = float(np.clip(frame.period * between(random, 0.15, 3), 0.08, 2.5))
        values = min(between(random, 0.3, 3), 2.5 / corner) * np.array([1, corner])
        raised = values * random.permutation([1, between(random, 1.05, 1.3)])
        for each in (values, raised):
            ladders.append(ladder_of(frame, Asce7Spectrum(*each.tolist()), [1.0])[0])
    return Ladders.joined(ladders)


def climbed(runs: pd.DataFrame) -> tuple[Ladders, tuple[str, ...], pd.DataFrame]:
    """The ladders, the names of their inputs, and the runs in their order."""
    ladders, order = [], []
    frames, sources, scales = (runs[name].to_numpy() for name in ("summary", "source", "scale"))
    for rows in runs.groupby(PAIR).indices.values():
        ladder, names = ladder_of(frames[rows[0]], sources[rows[0]], scales[rows].tolist())
        ladders.append(ladder)
        order.append(rows)
    return Ladders.joined(ladders), names, runs.iloc[np.concatenate(order)]
