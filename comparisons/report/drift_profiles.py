"""The drift profiles that the page shows: those of every frame, or of some in a large campaign."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from approximations import Method
from comparisons.figures.axes import thinned
from comparisons.statistics.bootstrap import Array, Labels
from comparisons.statistics.profiles import PROFILE
from comparisons.statistics.runs import Runs, levels, were_given
from comparisons.statistics.samples import Sample
from comparisons.verdicts.assessment import Assessment

# Profiles outweigh every table, so only those of about this many runs of an analysis are read.
MOST_RUNS = 2000


@dataclass(frozen=True, eq=False)
class Curve:
    """One method's drifts in the runs of an analysis, [run, story]; NaN where it has none."""

    method: Method
    label: str
    shape: str  # "profile", or the one drift that it gives: "max_drift" or "ground_drift"
    drifts: Array
    reasons: np.ndarray  # by run, why it has none


@dataclass(frozen=True, eq=False)
class Profiles:
    """The drift profiles of one analysis."""

    runs: pd.DataFrame
    all_runs: Runs
    levels: Labels
    exact: Array
    curves: list[Curve]  # the subjects first, then the best profiles, then the best of the rest
    by_case: Mapping[str | None, Mapping[int, Array]]  # by method; None for the exact ones

    @cached_property
    def views(self) -> dict[tuple[str, int], np.ndarray]:
        """The positions of the runs that make each band: a frame at one intensity."""
        frames = self.runs["frame"].astype(str).to_numpy()
        found = self.runs.groupby([frames, self.levels], sort=False).indices
        order = {name: index for index, name in enumerate(dict.fromkeys(frames))}
        return {key: found[key] for key in sorted(found, key=lambda key: (order[key[0]], key[1]))}

    @cached_property
    def finished(self) -> np.ndarray:
        return np.isfinite(self.exact[:, 0])

    def stories(self, rows: np.ndarray) -> int:
        return self._stories[rows[0]]

    @cached_property
    def _stories(self) -> list[int]:
        return self.runs["stories"].tolist()

    def band(self, rows: np.ndarray) -> Array | None:
        """The 16, 50 and 84 % values of the exact profiles."""
        drifts = self.exact[rows[self.finished[rows]], : self.stories(rows)]
        return np.percentile(drifts, [16, 50, 84], axis=0) if len(drifts) else None

    def covered(self, curve: Curve, rows: np.ndarray) -> np.ndarray:
        """Those of these runs that finished and that the method covers."""
        return rows[self.finished[rows] & np.isfinite(curve.drifts[rows, 0])]

    def intensity(self, rows: np.ndarray, level: int) -> str:
        """What the runs of one view share."""
        for column, wording in (("scale", "× {:.4g}"), ("sa_g", "Sa(T1) = {:.3g} g")):
            values = self.runs[column].to_numpy(float)[rows]
            if np.ptp(values) <= 1e-6 * values.max() and not (
                self.all_runs.stepped and column == "scale"
            ):
                return wording.format(values[0])
        if were_given(self.all_runs.results):
            return f"Sa(T1) = {values.min():.3g} to {values.max():.3g} g"
        return f"level {level}"


def gather(found: Assessment, samples: list[Sample]) -> Profiles:
    """`samples` are those of one analysis, best first."""
    runs = samples[0].runs
    chosen = _whole_frames(runs)
    table = runs.table.iloc[chosen]
    by_case: dict[str | None, Mapping[int, Array]] = {
        **found.results.profiles(table.index.tolist())
    }
    by_case.update(found.known_profiles.items())
    curves: dict[str, Curve] = {}
    for sample in _in_order(found, samples):
        name = sample.method.name
        if sample.quantity not in ("max_drift", "ground_drift") or name in curves:
            continue
        estimated = by_case.get(name)
        drifts = _padded(estimated, table) if estimated else sample.estimate[chosen, None]
        drifts = np.where(sample.in_range[chosen, None], drifts, np.nan)
        shape = "profile" if estimated else sample.quantity
        curves[name] = Curve(
            sample.method, sample.label, shape, drifts, sample.reasons.iloc[chosen].to_numpy(object)
        )
    exact = _padded(by_case[None], table)
    return Profiles(table, runs, levels(runs)[chosen], exact, list(curves.values()), by_case)


def _in_order(found: Assessment, samples: list[Sample]) -> list[Sample]:
    ranked = found.summary.loc[found.summary["quantity"] == PROFILE, "method"]
    places = {name: place for place, name in enumerate(ranked)}

    def place(sample: Sample) -> tuple[bool, bool, int]:
        name, given_roof = sample.method.name, sample.method.uses_exact_roof
        return name not in found.subjects, given_roof, places.get(name, len(places))

    return sorted(samples, key=place)


def _whole_frames(runs: Runs) -> Labels:
    """The positions of every run of a seeded sample of the frames."""
    sizes = np.bincount(runs.frames)
    order = thinned(np.arange(len(sizes)), len(sizes))
    room = max(int((np.cumsum(sizes[order]) <= MOST_RUNS).sum()), 1)
    return np.flatnonzero(np.isin(runs.frames, order[:room]))


def _padded(profiles: Mapping[int, Array], runs: pd.DataFrame) -> Array:
    drifts = np.full((len(runs), int(runs["stories"].max())), np.nan)
    for row, case in enumerate(runs.index.tolist()):
        if (profile := profiles.get(case)) is not None:
            drifts[row, : len(profile)] = profile
    return drifts
