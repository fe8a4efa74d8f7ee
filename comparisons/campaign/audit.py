"""The audit: which fast-engine runs are repeated in OpenSees, and what came of it in words.

`databank.audit` judges each pair of runs.
"""

import bisect
import hashlib
import heapq
import math
import textwrap
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import fields
from typing import NamedTuple

from analyses.outside import Building
from analyses.time_step import has_weak_columns
from comparisons.databank.results import Results
from comparisons.databank.rows import NO_P_DELTA, Case
from comparisons.errors import RunError
from comparisons.inputs.campaign import AUTO, Campaign
from frames import Frame

TOLERANCE = 0.02
SPREAD_RUNS = 12
BUDGET_SECONDS = 60.0  # of OpenSees on one core, as estimated
_DUCTILITY_BANDS = (1, 2, 4, 8)
_STORY_BANDS = (5, 12)
_SHORT_SECONDS = 1.0  # a run that takes less saves little, and shows less
_CANDIDATES = 100  # of each kind

Kind = tuple[Hashable, ...]  # the traits of a run
Seconds = Callable[[Case], float]  # a rough time for repeating it


class AuditWarning(UserWarning):
    """OpenSees does not confirm the fast engine's results."""


class Candidate(NamedTuple):
    case: Case
    status: str
    ductility: float


def sample_size(runs: int, audit: float | str) -> int:
    if isinstance(audit, str):
        return min(runs, SPREAD_RUNS)
    return max(1, math.ceil(audit * runs - 1e-9)) if runs and audit else 0


def choose(runs: Sequence[Candidate], campaign: Campaign, seconds: Seconds) -> list[Case]:
    """It depends on the results and the seed alone, so that a rerun finds its sample stored."""
    if campaign.audit == AUTO:
        return spread(runs, campaign, seconds)
    return share_of(runs, float(campaign.audit), campaign.seed)


def share_of(runs: Sequence[Candidate], share: float, seed: int) -> list[Case]:
    """The most ductile run, and others drawn by the seed.

    The draw hashes each run's key, so a campaign that grows keeps most of the sample it has paid
    for. Elastic runs are drawn only where there is no nonlinear one.
    """
    runs = _nonlinear(runs) or runs
    if not runs or share == 0:
        return []
    first = _most_ductile(runs).case
    others = {run.case.response: run.case for run in runs if run.case.response != first.response}
    drawn = sorted(others.values(), key=lambda case: _lot(case, seed))
    return [first, *drawn[: sample_size(len(runs), share) - 1]]


def spread(runs: Sequence[Candidate], campaign: Campaign, seconds: Seconds) -> list[Case]:
    """The most ductile run, then each time the run that adds most traits for its cost.

    Each trait is wanted twice, or once when the budget is spent. A run that did not converge is
    left out: it is shown as such, and has no number to confirm.
    """
    runs = [run for run in runs if run.status != "not_converged"]
    if not runs:
        return []

    def order_of(case: Case) -> tuple[int, bytes]:
        """By cost, to a factor of two, and then by lot: a short run shows as much as a long one."""
        return round(math.log2(max(seconds(case), _SHORT_SECONDS))), _lot(case, campaign.seed)

    kinds = _by_kind(runs, campaign)
    first = _most_ductile(_nonlinear(runs) or runs).case
    chosen, seen = [first], Counter(next(kind for kind, cases in kinds.items() if first in cases))
    queues = {kind: heapq.nsmallest(_CANDIDATES, cases, order_of) for kind, cases in kinds.items()}
    while len(chosen) < SPREAD_RUNS:
        spent = sum(map(seconds, chosen)) >= BUDGET_SECONDS
        offers = []
        for kind, queue in queues.items():
            unseen, once = (sum(seen[trait] == times for trait in kind) for times in (0, 1))
            if (unseen or not spent) and (case := _freshest(queue, chosen)):
                order = order_of(case)
                worth = unseen / 2 ** (order[0] / 2), once / 2 ** (order[0] / 2)  # over √cost
                rank = -worth[0], -worth[1], "elastic" in kind, _repeats(case, chosen), order
                offers.append((rank, case, kind))
        if not offers:
            break
        _, case, kind = min(offers, key=lambda offer: offer[0])
        chosen.append(case)
        seen.update(kind)
    return chosen


def _by_kind(runs: Sequence[Candidate], campaign: Campaign) -> dict[Kind, list[Case]]:
    """Only a run that yields and stands puts its frame's options to the test, if any run does."""
    of_frames = {n: _traits_of(campaign.frames[n]) for n in {run.case.frame for run in runs}}
    testing = [run.status == "ok" and run.ductility >= 1 and not _elastic(run) for run in runs]
    kinds: dict[Kind, list[Case]] = defaultdict(list)
    for run, tests in zip(runs, testing if any(testing) else [True] * len(runs), strict=True):
        p_delta_off = NO_P_DELTA, run.case.analysis.endswith(NO_P_DELTA)
        options = (*of_frames[run.case.frame], p_delta_off) if tests else ()
        kinds[_severity(run), *options].append(run.case)
    return kinds


def _freshest(queue: list[Case], chosen: list[Case]) -> Case | None:
    """The first with a frame and a record that the sample lacks, if there is one."""
    taken = {case.response for case in chosen}  # twins share a key
    left = (case for case in queue if case.response not in taken)
    return min(left, key=lambda case: _repeats(case, chosen), default=None)


def _repeats(case: Case, chosen: list[Case]) -> int:
    return sum((other.frame == case.frame) + (other.record == case.record) for other in chosen)


def _traits_of(frame: Building) -> list[Hashable]:
    """Its size and every switch of its model, so that a new option is sampled without a word."""
    values = {field.name: getattr(frame, field.name) for field in fields(frame)}
    switches = [
        (name, value)
        for name, value in values.items()
        if isinstance(value, bool | str) and name not in ("name", "family")
    ]
    assert isinstance(frame, Frame)  # no other building runs on the fast engine
    # Weak columns take short steps, so the cheapest runs would never include them.
    weak = "weak columns", has_weak_columns(frame)
    return [("stories", bisect.bisect_left(_STORY_BANDS, len(frame.stories))), weak, *switches]


def _severity(run: Candidate) -> Hashable:
    if _elastic(run):
        return "elastic"
    return bisect.bisect(_DUCTILITY_BANDS, run.ductility) if run.status == "ok" else run.status


def _elastic(run: Candidate) -> bool:
    return run.case.analysis.startswith("elastic")


def _nonlinear(runs: Sequence[Candidate]) -> list[Candidate]:
    return [run for run in runs if not _elastic(run)]


def _most_ductile(runs: Sequence[Candidate]) -> Candidate:
    return max(runs, key=lambda run: (run.ductility, run.case.response))


def _lot(case: Case, seed: int) -> bytes:
    return hashlib.sha256(b"%d" % seed + case.response).digest()


def scope(audited: int, cases: int, spread: bool) -> str:
    """What a sample of this size does and does not establish."""
    shared = "Both engines solve the same model, so the audit checks the solver and not the model."
    if audited >= cases:
        return f"Every run was repeated. {shared}"
    how = "spread over frame sizes, model options and ductility" if spread else "drawn at random"
    return (
        f"The sample holds the most ductile run and others {how}. It can show a fault that is "
        f"common among such runs, but not a rare one in the other {cases - audited:,}. {shared}"
    )


def unaudited(reason: str) -> str:
    return f"the fast engine's results are unaudited. {reason.partition(' The fast engine')[0]}"


def complaint(verdicts: Sequence[str]) -> str:
    """Why the audit fails, or "" if it passes or there was none."""
    verdicts = list(verdicts)
    if disagreeing := verdicts.count("disagrees"):
        return (
            f"the audit failed: in {disagreeing} of {len(verdicts)} runs the fast engine and "
            f"OpenSees differ by more than {TOLERANCE:.0%} or end differently. All results are "
            "kept, and audit.csv lists the runs. Use --engine opensees for numbers that you publish"
        )
    if verdicts and "agrees" not in verdicts:
        return (
            "the audit failed: OpenSees finished none of its runs, so nothing confirms the fast "
            "engine. All results are kept. Raise `audit`, or try `storydrift doctor`"
        )
    return ""


def require_passed(results: Results) -> None:
    if problem := complaint(results.audit["verdict"].tolist()):
        raise RunError(problem)


def outcome(results: Results, details: bool = True) -> list[str]:
    """Lines for the terminal; none if OpenSees itself made the runs.

    Without `details` they give only the count, and the first runs that differ.
    """
    audit, provenance = results.audit, results.provenance
    if audit.empty:
        reason = provenance.get("unaudited") or "none of these runs was repeated in OpenSees."
        own = results.own_histories and provenance["settings"]["engine"] == "fast"
        return [f"Audit: {reason}"] if own or (results.responses["engine"] == "fast").any() else []
    lines = [f"Audit: OpenSees confirms {audit['passed'].sum()} of {len(audit)} repeated runs."]
    roof, drift = audit[["roof_difference", "drift_difference"]].max()
    if audit["roof_difference"].notna().any():
        lines.append(
            f"  Largest differences: roof {roof:.3%}, story drift {drift:.3%}; "
            f"the tolerance is {TOLERANCE:.0%}."
        )
    if audit["acceleration_difference"].notna().any():
        most = audit["acceleration_difference"].max()
        lines.append(f"  Floor accelerations, which are not judged, differ by up to {most:.3%}.")
    shown = provenance.get("audit_scope", "")
    lines += textwrap.wrap(shown, 80, initial_indent="  ", subsequent_indent="  ")
    lines = lines if details else lines[:1]
    notable = audit[~audit["passed"] | (audit["fast_status"] != audit["opensees_status"])]
    for run in notable.head(10 if details else 3).itertuples():
        if run.fast_status == run.opensees_status == "ok":
            found = f"roof {run.roof_difference:.2%}, story drift {run.drift_difference:.2%}"
        else:
            found = f"fast {run.fast_status}, OpenSees {run.opensees_status}"
        note = f" ({run.note})" if run.note else ""
        lines.append(f"  {run.verdict}: {run.frame}, {run.record} x {run.scale:.4g}: {found}{note}")
    return lines
