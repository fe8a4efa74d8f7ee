"""One contest's leaderboard: its columns and marks, for the terminal, the page and LaTeX alike."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter
from typing import Any, NamedTuple

import pandas as pd

from approximations.leagues import LEAGUES
from approximations.quantities import QUANTITIES, is_capacity
from comparisons.statistics.profiles import PROFILE
from comparisons.statistics.ranking import BROAD
from comparisons.statistics.samples import Contest
from comparisons.statistics.summary import FEWEST_RUNS
from comparisons.verdicts.wording import (
    DASH,
    count,
    interval,
    number,
    rounded_down,
    rounded_up,
    share,
)

Row = Any  # of the summary


def quantity_title(quantity: str) -> str:
    return "drift profile" if quantity == PROFILE else QUANTITIES[quantity].title


def contest_title(contest: Contest) -> str:
    analysis, quantity, uses_exact_roof = contest
    given = ", given the exact roof displacement" if uses_exact_roof else ""
    return f"{analysis.capitalize()} {quantity_title(quantity)}{given}"


def contest_slug(contest: Contest) -> str:
    analysis, quantity, uses_exact_roof = contest
    return f"{analysis}-{quantity.replace('_', '-')}{'-given-roof' * uses_exact_roof}"


@dataclass(frozen=True, eq=False)
class Leaderboard:
    table: pd.DataFrame  # the contest's rows of the summary, best first

    @cached_property
    def rows(self) -> list[Row]:
        """Best first, or by name if the runs are too few for a rank."""
        return list((self.table.sort_values("title") if self.few else self.table).itertuples())

    @property
    def contest(self) -> Contest:
        first = self.rows[0]
        return first.analysis, first.quantity, first.uses_exact_roof

    @property
    def title(self) -> str:
        return contest_title(self.contest)

    @property
    def slug(self) -> str:
        return contest_slug(self.contest)

    @property
    def runs(self) -> str:
        first = self.rows[0]
        unfinished = "with no collapse" if self.of_capacity else "failed"
        lost = {"collapsed": first.collapsed, unfinished: first.failed}
        return ", ".join([count(first.runs, "run"), *(f"{n:,} {k}" for k, n in lost.items() if n)])

    @cached_property
    def few(self) -> bool:
        """Whether the runs are too few for a rank or a share."""
        return bool(self.table["n"].max() < FEWEST_RUNS)

    @property
    def censored(self) -> bool:
        return bool(self.table["censored_median"].notna().any())

    @property
    def of_capacity(self) -> bool:
        return is_capacity(self.contest[1])

    @property
    def bounded(self) -> bool:
        """Whether a collapse sets a lower bound on the quantity itself."""
        return self.contest[1] == "max_drift"

    @property
    def of_profiles(self) -> bool:
        return self.contest[1] == PROFILE

    @property
    def has_bands(self) -> bool:
        return not (self.few or self.of_profiles)

    @cached_property
    def leagues(self) -> list[str]:
        """Those that have a member here, from the one that needs least."""
        return [league for league in LEAGUES if (self.table["league"] == league).any()]

    def notes(self, name: Callable[[Row], str]) -> list[str]:
        """The sentences that go under the table, which calls each method by `name`."""
        by_method = {row.method: row for row in self.rows}
        leads = [
            f"{name(row)} {lead(row)} over {name(by_method[row.lead_over])}"
            for row in self.rows
            if row.lead_over
        ]
        notes = [f"Lead if each rival gets two fitted coefficients: {'; '.join(leads)}."] * bool(
            leads
        )
        declining = [row for row in self.rows if row.n and row.declined_collapses]
        if self.censored and declining:
            counts = "; ".join(f"{name(row)} {row.declined_collapses:,}" for row in declining)
            notes.append(f"Collapses with no estimate, so neither missed nor foreseen: {counts}.")
        return notes

    @cached_property
    def columns(self) -> "list[Column]":
        return [column for column in COLUMNS if column.shown(self)]

    def marks(self, row: Row) -> "list[Mark]":
        return [mark for mark in MARKS if mark.holds(row) and not (mark.of_rank and self.few)]


class Column(NamedTuple):
    heading: str
    meaning: str
    text: Callable[[Row], str]
    value: Callable[[Row], float]  # by which the page sorts it
    shown: Callable[[Leaderboard], bool] = lambda board: True
    spare: int = 0  # where room is short, the columns with the highest go first, and 0 never
    short: str = ""  # the heading in the terminal, if it differs


class Mark(NamedTuple):
    """A remark on a method: a sign in the terminal and in LaTeX, and a word on the page."""

    sign: str
    word: str
    meaning: str
    holds: Callable[[Row], bool]
    of_rank: bool = False


def band(row: Row) -> str:
    """The exact value over the estimate, in nine of ten runs."""
    if math.isnan(row.band_from):
        return DASH
    return f"{rounded_down(row.band_from)}{DASH}{rounded_up(row.band_to)}"


def lead(row: Row) -> str:
    """By how much its error lies below the rival's, with the 95 % interval."""
    value, low, high = (f"{100 * each:z.0f}" for each in (row.lead, row.lead_low, row.lead_high))
    return f"{value} %" + f" ({low} to {high})" * math.isfinite(row.lead_high - row.lead_low)


def missed(row: Row) -> str:
    """Out of the collapses that it gave an estimate for, lest declining them look like a merit."""
    if math.isnan(row.censored_median):
        return DASH
    return f"{row.missed_collapses:,} of {row.collapsed - row.declined_collapses:,}"


def _plain(heading: str, meaning: str, name: str, **more: Any) -> Column:
    value = attrgetter(name)
    return Column(heading, meaning, lambda row: number(value(row)), value, **more)


def _factor(row: Row) -> float:
    return row.safety_factor if row.n >= FEWEST_RUNS else math.nan


def _league(row: Row) -> str:
    return f"{row.league}, {row.league_rank}" if row.n >= FEWEST_RUNS else row.league


LEAGUE = Column(
    "league",
    "what it needs: no model of the frame, a model's modes or pushover, or a time history of its "
    "own; and its rank among the methods that need as much",
    _league,
    lambda row: 1000 * list(LEAGUES).index(row.league) + (row.league_rank if row.n else 999),
    shown=lambda board: len(board.leagues) > 1,
)
COLUMNS = (
    LEAGUE,
    Column(
        "covers",
        "the share of the finished runs that lie in the method's range",
        lambda row: share(row.coverage),
        attrgetter("coverage"),
        shown=lambda board: not board.few,
    ),
    Column(
        "runs",
        "the finished runs that lie in the method's range",
        lambda row: f"{row.n:,}",
        attrgetter("n"),
        shown=lambda board: board.few,
    ),
    _plain(
        "error",
        "the mean of |ln(approximate/exact)|, which ranks each pair of methods on the runs that "
        "both cover. For the maximum drift it counts the collapses",
        "rank_error",
        shown=lambda board: not board.of_profiles,
    ),
    _plain(
        "profile error",
        "the root mean square of ln(approximate/exact) over all stories of the finished runs, "
        "with every run counting alike, which ranks the profiles",
        "profile_error",
        shown=lambda board: board.of_profiles,
    ),
    Column(
        "critical story",
        "the share of the runs in which it finds the story that drifts most",
        lambda row: share(row.critical_story if row.n >= FEWEST_RUNS else math.nan),
        attrgetter("critical_story"),
        shown=lambda board: board.of_profiles and not board.few,
    ),
    _plain(
        "bias",
        "the geometric mean of approximate/exact over all stories",
        "lognormal_median",
        shown=lambda board: board.of_profiles,
    ),
    _plain(
        "median",
        "of approximate/exact; a ratio under 1 is unsafe",
        "median",
        shown=lambda board: not (board.of_profiles or board.of_capacity),
    ),
    _plain(
        "median",
        "of approximate/exact; a ratio over 1 is unsafe",
        "median",
        shown=lambda board: board.of_capacity,
    ),
    Column(
        "95 % interval",
        "of the median, from a bootstrap over whole earthquakes",
        lambda row: interval(row.median_low, row.median_high),
        attrgetter("median_low"),
        shown=lambda board: not board.of_profiles,
        spare=3,
    ),
    _plain(
        "dispersion",
        "the standard deviation of the ratio's logarithm",
        "dispersion",
        spare=1,
        short="disp.",
    ),
    Column(
        "band",
        "the exact value over the estimate, in nine of ten finished runs like these, allowing "
        "for the size of the sample",
        band,
        lambda row: row.band_to / row.band_from,
        shown=lambda board: board.has_bands,
    ),
    Column(
        "range",
        f"the least and greatest exact value over the estimate; a band takes {FEWEST_RUNS} runs",
        lambda row: interval(1 / row.max, 1 / row.min, 2),
        lambda row: row.max / row.min,
        shown=lambda board: board.few and not board.of_profiles,
    ),
    Column(
        "factor",
        "multiplied by this, the estimate reaches the exact value, or foresees the collapse, in "
        "19 of 20 runs like these",
        lambda row: rounded_up(_factor(row)),
        _factor,
        shown=lambda board: board.has_bands and not board.of_capacity,
        spare=4,
    ),
    _plain(
        "at most",
        "the highest that the median can be once the collapses are counted",
        "censored_median",
        shown=lambda board: board.censored and board.bounded,
        spare=2,
    ),
    _plain(
        "censored",
        "the median with a missed collapse as 0, and a foreseen one as 1",
        "censored_median",
        shown=lambda board: board.censored and not board.bounded,
        spare=2,
    ),
    Column(
        "missed",
        "the collapses for which the estimate fell short of collapse",
        lambda row: DASH if math.isnan(row.censored_median) else f"{row.missed_collapses:,}",
        lambda row: math.nan if math.isnan(row.censored_median) else row.missed_collapses,
        shown=lambda board: board.censored,
    ),
)
MARKS = (
    Mark(
        "=",
        "tied",
        "not significantly different from the first",
        lambda row: row.versus_leader == "not significant",
        of_rank=True,
    ),
    Mark(
        "+",
        "better",
        "better than the first on the cases that they share",
        lambda row: row.versus_leader == "better",
        of_rank=True,
    ),
    Mark(
        "~",
        "narrow",
        f"covers under {share(BROAD)} of what the widest does, so it is placed below the others",
        lambda row: row.narrow and row.n > 0,
        of_rank=True,
    ),
    Mark("*", "history", "needs a time history of its own", lambda row: not row.closed_form),
    Mark(
        "!",
        "fitted",
        "fitted to these records, so this is no independent test of it",
        lambda row: row.fitted > 0,
    ),
)
