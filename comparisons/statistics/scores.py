"""Every number that is known of how a set of methods fares on one databank."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields, replace
from functools import cached_property
from itertools import chain
from typing import Any, Self

import numpy as np
import pandas as pd

from comparisons.databank.results import Results
from comparisons.statistics import profiles
from comparisons.statistics.bootstrap import Array
from comparisons.statistics.groups import group_table
from comparisons.statistics.ranking import Entrant, Kind, Pairing, pair, ranked
from comparisons.statistics.samples import KEY, Contest, Sample, by_contest
from comparisons.statistics.summary import leaderboard
from comparisons.statistics.trends import trend_table

TOLERANCE = 0.2
MAIN_CONTESTS: tuple[Contest, ...] = (
    ("nonlinear", "max_drift", False),
    ("elastic", "max_drift", False),
)
PROFILE_CONTESTS = tuple((analysis, profiles.PROFILE, False) for analysis, _, _ in MAIN_CONTESTS)
LEADING_CONTESTS = tuple(chain(*zip(MAIN_CONTESTS, PROFILE_CONTESTS, strict=True)))
WORST_CASES = 3
CASE = ["frame", "record", "scale"]


@dataclass(frozen=True, eq=False, repr=False)
class Scores:
    """The tables of an `Assessment`, which describes them and puts them into words."""

    results: Results
    samples: list[Sample]
    subjects: tuple[str, ...] = ()  # the names of the methods on trial
    tolerance: float = TOLERANCE
    yielded_only: bool = False
    # By method and case. Those of built-in methods are read from the databank when first needed.
    known_profiles: dict[str, Mapping[int, Array]] = field(default_factory=dict)
    # The samples of the subjects that are not built in, on the regular steps of an IDA.
    stepped: list[Sample] = field(default_factory=list)

    @cached_property
    def summary(self) -> pd.DataFrame:
        return leaderboard(self.samples, self.profile_samples)

    @cached_property
    def profile_samples(self) -> list[profiles.ProfileSample]:
        return profiles.profile_samples(self.samples, self.known_profiles)

    def of_largest_drifts(self) -> Self:
        """Only the contests of the maximum drift and of profiles, with their statistics kept."""
        fewer = replace(self, samples=[s for s in self.samples if s.quantity == "max_drift"])
        rows = self.summary[self.summary["quantity"].isin(["max_drift", profiles.PROFILE])]
        vars(fewer).update(
            summary=rows.reset_index(drop=True), profile_samples=self.profile_samples
        )
        return fewer

    @property
    def entrants(self) -> list[Entrant]:
        """One for each row of the summary."""
        return [*self.samples, *self.profile_samples]

    @cached_property
    def heights(self) -> pd.DataFrame:
        return profiles.height_table(self.profile_samples)

    @cached_property
    def estimates(self) -> pd.DataFrame:
        """A row for each run and quantity. `ratio` is NaN where the case does not count."""
        return stack([case_table(sample) for sample in self.on_trial])

    @cached_property
    def worst_cases(self) -> pd.DataFrame:
        return stack([worst_cases(sample) for sample in self.on_trial])

    @cached_property
    def trends(self) -> pd.DataFrame:
        return trend_table(self.on_trial)

    @cached_property
    def groups(self) -> pd.DataFrame:
        return group_table(self.on_trial)

    @cached_property
    def stories(self) -> pd.DataFrame:
        return stack([self.story_table(sample) for sample in self.on_trial], profiles.COLUMNS)

    @cached_property
    def comparisons(self) -> pd.DataFrame:
        """Each subject against each rival, on the cases that both cover."""
        contests = by_contest(self.entrants)
        rows = [
            {
                **sample.key,
                "rival": rival.method.name,
                "rival_rank": rank if rival.counted.any() else None,
                **asdict(pair(sample, rival)),
            }
            for sample in self.entrants
            if sample.method.name in self.subjects
            for rank, rival in enumerate(ranked(contests[sample.contest]), start=1)
            if rival is not sample
        ]
        columns = [*KEY, "rival", "rival_rank", *(each.name for each in fields(Pairing))]
        return pd.DataFrame(rows, columns=columns).astype({"rival_rank": "Int64"})

    @property
    def on_trial(self) -> list[Sample]:
        return [sample for sample in self.samples if sample.method.name in self.subjects]

    @property
    def profiles_on_trial(self) -> list[profiles.ProfileSample]:
        return [each for each in self.profile_samples if each.method.name in self.subjects]

    @property
    def featured(self) -> list[Sample]:
        """The subjects; with none, the best method for the nonlinear and elastic maximum drift."""
        return self.on_trial or self.best(self.samples, MAIN_CONTESTS)

    @property
    def featured_profiles(self) -> list[profiles.ProfileSample]:
        if self.subjects:
            return self.profiles_on_trial
        return self.best(self.profile_samples, PROFILE_CONTESTS)

    def best(self, among: Sequence[Kind], contests: Sequence[Contest]) -> list[Kind]:
        """The first in each contest of the methods that were not fitted to any of its records."""
        fair = [each for each in among if self.row(each).n and not self.row(each).fitted]
        fair = [each for each in fair if each.method not in self.results.own_histories]
        firsts = {each.contest: each for each in sorted(fair, key=lambda s: -self.row(s).rank)}
        return [firsts[contest] for contest in contests if contest in firsts]

    def contest_rows(self, contest: Contest) -> pd.DataFrame:
        keys = self.summary[["analysis", "quantity", "uses_exact_roof"]]
        return self.summary[(keys == list(contest)).all(axis=1)]

    def row(self, sample: Entrant) -> Any:
        return self._rows[sample.method.name, sample.quantity]

    @cached_property
    def _rows(self) -> dict[tuple[str, str], Any]:
        return {(row.method, row.quantity): row for row in self.summary.itertuples()}

    def story_table(self, sample: Sample) -> pd.DataFrame:
        estimated = self.estimated_profiles(sample)
        return profiles.story_table(sample, estimated, self.exact_profiles if estimated else {})

    def estimated_profiles(self, sample: Sample) -> Mapping[int, Array]:
        """By case; empty unless the sample is the maximum drift of a method with profiles."""
        name = sample.method.name
        if sample.quantity != "max_drift":
            return {}
        if name not in self.known_profiles and sample.method.quantity == "profile":
            self.known_profiles[name] = self.results.estimated_profiles(name)
        return self.known_profiles.get(name, {})

    @cached_property
    def exact_profiles(self) -> Mapping[int, Array]:
        return self.results.exact_profiles()


def stack(tables: list[pd.DataFrame], columns: list[str] | None = None) -> pd.DataFrame:
    if filled := [table for table in tables if len(table)]:
        return pd.concat(filled, ignore_index=True)
    return tables[0] if tables else pd.DataFrame(columns=columns)


def rows_of(table: pd.DataFrame, sample: Entrant) -> pd.DataFrame:
    return table[(table["method"] == sample.method.name) & (table["quantity"] == sample.quantity)]


def case_table(sample: Sample, positions: slice | list[int] = slice(None)) -> pd.DataFrame:
    runs = sample.runs.table.iloc[positions]
    return pd.DataFrame(
        {
            **{name: runs[name].to_numpy() for name in CASE},
            **sample.key,
            "status": runs["status"].to_numpy(),
            "estimate": sample.estimate[positions],
            "exact": sample.exact[positions],
            "ratio": sample.ratio[positions],
            "in_range": sample.in_range[positions],
            "reason": sample.reasons.iloc[positions].to_numpy(),
            "case_id": runs["case_id"].to_numpy() if "case_id" in runs else "",
        }
    )


def worst_cases(sample: Sample) -> pd.DataFrame:
    table = case_table(sample, worst_positions(sample))
    return table.drop(columns=["status", "in_range", "reason"])


def worst_positions(sample: Sample) -> list[int]:
    """The largest underestimates, then the largest overestimates, each pair at its worst scale."""
    frames, records = sample.runs.frames, sample.runs.records

    def worst(error: Array) -> list[int]:
        left = np.where(error > 0, error, 0.0)
        found: list[int] = []
        while len(found) < WORST_CASES and left.any():
            found.append(at := int(left.argmax()))
            left[(frames == frames[at]) & (records == records[at])] = 0.0
        return found

    return worst(1 - sample.ratio) + worst(sample.ratio - 1)
