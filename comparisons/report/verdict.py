"""The cards of the page's verdict: what is on trial, and the best method of each league."""

import math
from dataclasses import dataclass, field
from typing import Any

from approximations import builtin_methods
from approximations.leagues import LEAGUES
from comparisons.report.leaderboards import Board, Entry
from comparisons.statistics.ranking import Entrant, pair
from comparisons.statistics.scores import rows_of
from comparisons.statistics.summary import FEWEST_RUNS
from comparisons.verdicts import answers, leaderboard
from comparisons.verdicts.assessment import Assessment
from comparisons.verdicts.facts import where_it_fails
from comparisons.verdicts.leagues import league_sentences
from comparisons.verdicts.ranges import range_sentence
from comparisons.verdicts.too_good import too_good
from comparisons.verdicts.wording import count, listing, number, rounded_down, rounded_up, share

# The figures that need a word of explanation, which is given once under all the cards.
FIGURES = {
    "band": "The band holds the exact value over the estimate in nine of ten finished runs of "
    "these frames.",
    "factor": "Multiplied by the factor, the estimate is safe in 19 of 20 runs. Here it is 1 if "
    "the estimate is safe enough as it stands.",
    "collapses missed": "The factor counts the collapses too.",
    "profile error": "The profile error is the root mean square of ln(estimate/exact) over all "
    "stories, with every run counting alike.",
}


@dataclass(frozen=True, eq=False)
class Card:
    entry: Entry
    heading: str
    first: bool = False  # of the fairly tested methods of every league
    warnings: list[str] = field(default_factory=list)
    figures: dict[str, str] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)


def verdicts(found: Assessment, boards: list[Board]) -> list[tuple[Board, list[Card]]]:
    judged = {each.contest for each in found.judged}
    return [(board, _cards(found, board)) for board in boards if board.contest in judged]


def _cards(found: Assessment, board: Board) -> list[Card]:
    entrants = {each.method.name: each for each in found.entrants if each.contest == board.contest}
    fair = [
        entry
        for entry in board.entries
        if entry.row.n >= FEWEST_RUNS
        and not entry.row.fitted
        and entry.sample.method not in found.results.own_histories
    ]
    leagues = [[entry for entry in fair if entry.row.league == league] for league in LEAGUES]
    headings = {
        entry: f"On trial. It needs {LEAGUES[entry.row.league]}"
        for entry in board.entries
        if entry.subject
    }
    ties = {}
    for best, *rivals in filter(None, leagues):
        if not best.subject:
            headings[best] = f"The best that needs {LEAGUES[best.row.league]}"
            ties[best] = _ties(best, rivals, entrants)
    if not headings:  # too few runs to rank them
        headings = {
            entry: f"An example. It needs {LEAGUES[entry.row.league]}"
            for entry in board.entries
            if entrants[entry.row.method] in found.judged
        }
    return [
        Card(
            entry,
            heading,
            len(headings) > 1 and fair[:1] == [entry],
            _warnings(found, board, entry),
            _figures(board, entry.row),
            _remarks(found, board, entry, entrants[entry.row.method]) + ties.get(entry, []),
        )
        if entry.row.n >= FEWEST_RUNS
        else Card(entry, heading, remarks=found.sentences(entrants[entry.row.method]))
        for entry, heading in headings.items()
    ]


def _ties(best: Entry, rivals: list[Entry], entrants: dict[str, Entrant]) -> list[str]:
    tied = [
        rival.row.title
        for rival in rivals
        if not rival.row.narrow
        and pair(entrants[best.row.method], entrants[rival.row.method]).outcome
        in ("not significant", "untested")
    ]
    return [f"Its lead over {listing(tied)} is not significant."] if tied else []


def _warnings(found: Assessment, board: Board, entry: Entry) -> list[str]:
    warnings: list[str] = []
    if entry.subject and not board.of_profiles and entry.sample.method not in builtin_methods():
        others = (each for each in found.samples if each.method.name not in found.subjects)
        warnings += filter(None, [too_good(entry.sample, others)])
    return warnings + answers.fitted_sentences(entry.row)


def _figures(board: Board, row: Any) -> dict[str, str]:
    if board.of_profiles:
        figures = {
            "profile error": number(row.profile_error),
            "critical story found": share(row.critical_story),
        }
    else:
        factor = (
            rounded_down(min(row.safety_factor, 1))
            if board.of_capacity
            else rounded_up(max(row.safety_factor, 1))
        )
        figures = {"band": leaderboard.band(row), "factor": f"× {factor}"}
        if not math.isnan(row.censored_median):
            figures["collapses missed"] = leaderboard.missed(row)
    if row.coverage < 1:
        figures["of runs in its range"] = share(row.coverage)
    return figures


def _remarks(found: Assessment, board: Board, entry: Entry, entrant: Entrant) -> list[str]:
    """What the figures leave unsaid."""
    row, remarks = entry.row, []
    if not board.of_profiles:
        remarks.append(": ".join(where_it_fails(entry.trends, found.tolerance)))
        if entry.subject:
            remarks.append(range_sentence(entry.sample, entry.trends, found.tolerance))
        if row.declined_collapses:
            remarks.append(f"It gave no estimate for {count(row.declined_collapses, 'collapse')}.")
        if row.false_collapses:
            runs = count(row.false_collapses, "run")
            remarks.append(f"It predicted a collapse in {runs} in which the frame stood.")
    if entry.subject and len(pairings := rows_of(found.comparisons, entrant)):
        remarks += league_sentences(row, board.table, pairings)
    return remarks
