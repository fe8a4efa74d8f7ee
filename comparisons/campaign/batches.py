"""Which cases still need work, and how they are grouped and ordered."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from comparisons.campaign.plan import Plan
from comparisons.campaign.tasks import EstimateCases, RunCase
from comparisons.databank.format import FAULTS
from comparisons.databank.rows import Case
from comparisons.databank.store import Databank

ESTIMATES_SECONDS = 1e-3
BATCH_SECONDS = 2.0  # about the most work that a kill can lose, unless one case takes longer
FRAMES_IN_A_TILE = 8  # as many as the engines keep set up


class Job(NamedTuple):
    case: Case
    seconds: float
    stored: bool = False  # the response is, and only the estimates are wanted
    stored_roof: float | None = None


def jobs_for(
    cases: Iterable[Case], plan: Plan, databank: Databank, retry: bool
) -> tuple[list[Job], list[Case]]:
    """The jobs, and the cases that must wait because one of those computes their response."""
    jobs, waiting, claimed = [], [], set()
    with databank.many_lookups():
        for case in cases:
            outcome = databank.outcome(case)
            if case.response in claimed:
                waiting.append(case)
            elif outcome is None or (retry and outcome.status in FAULTS):
                claimed.add(case.response)
                jobs.append(Job(case, plan.seconds(case) + ESTIMATES_SECONDS))
            elif outcome.status not in FAULTS and databank.lacks_estimates(case):
                jobs.append(Job(case, ESTIMATES_SECONDS, True, outcome.roof))
    return jobs, waiting


def batches_of(jobs: list[Job], plan: Plan, slots: int) -> Iterator[list[RunCase | EstimateCases]]:
    """Longest first, and shorter towards the end, so that the workers finish together."""
    left = sum(job.seconds for job in jobs)
    for group in _groups(jobs, plan):
        batch, seconds = [], 0.0
        for job in group:
            batch.append(job)
            seconds += job.seconds
            if seconds >= min(BATCH_SECONDS, max(left / (4 * slots), 0.02)):
                yield _tasks(batch, plan)
                batch, seconds, left = [], 0.0, left - seconds
        if batch:
            yield _tasks(batch, plan)
            left -= seconds


def _groups(jobs: list[Job], plan: Plan) -> list[list[Job]]:
    """Jobs that gain from running together.

    Nonlinear ones run frame by frame, to share its set-up, over the frames of one period, whose
    estimates share spectra. Elastic ones run record by record over a few frames of like periods,
    which share oscillators. A long job gains nothing, and stands alone.
    """
    periods = {n: frame.modes.periods.round(8).tolist() for n, frame in plan.frames.items()}
    by_period = sorted(periods, key=periods.__getitem__)
    tiles = {frame: rank // FRAMES_IN_A_TILE for rank, frame in enumerate(by_period)}
    groups: dict[object, list[Job]] = defaultdict(list)
    for job in jobs:
        case = job.case
        if job.seconds >= BATCH_SECONDS:
            groups[case.response].append(job)
        else:
            elastic = case.analysis.startswith("elastic")
            place = tiles[case.frame] if elastic else periods[case.frame][0]
            groups[case.analysis, job.stored, place].append(job)
    for group in groups.values():
        if group[0].case.analysis.startswith("elastic"):
            group.sort(key=lambda job: (job.case.record, job.case.frame))
        else:
            group.sort(key=lambda job: (job.case.frame, -job.seconds))
    return sorted(groups.values(), key=lambda group: -max(job.seconds for job in group))


def _tasks(jobs: list[Job], plan: Plan) -> list[RunCase | EstimateCases]:
    campaign = plan.campaign
    tasks: list[RunCase | EstimateCases] = []
    for job in (job for job in jobs if not job.stored):
        limit = campaign.time_limit_s or max(600.0, 100 * job.seconds)
        tasks.append(RunCase(job.case, campaign.collapse_drift, campaign.refine, limit))
    if cases := [job.case for job in jobs if job.case.estimates]:
        roofs = {job.case.response: job.stored_roof for job in jobs if job.stored}
        tasks.append(EstimateCases(cases, roofs))
    return tasks
