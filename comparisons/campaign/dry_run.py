"""How much work a campaign is. Nothing is analysed and nothing is written."""

from collections import Counter
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from comparisons.campaign.audit import sample_size
from comparisons.campaign.batches import jobs_for
from comparisons.campaign.plan import Plan
from comparisons.campaign.same_frames import with_stored_frames
from comparisons.campaign.stages import recall
from comparisons.campaign.tasks import CheckFrame
from comparisons.databank.rows import GIVEN
from comparisons.databank.store import peeking
from comparisons.inputs.campaign import AUTO, Campaign

_RECORD_SECONDS = 0.2
_START_SECONDS = 3.0
_PUSHOVER_IN_HISTORIES = 0.1


class Workload(NamedTuple):
    """IDA steps and audit runs depend on results, so theirs are the most that can be needed."""

    cases: dict[str, int]  # by analysis
    stored: int
    ida_steps: int
    audit_runs: int
    core_seconds: float
    longest_seconds: float

    def seconds(self, slots: int) -> float:
        return _START_SECONDS + max(self.core_seconds / slots, self.longest_seconds)


def workload(campaign: Campaign, out: str | PathLike[str] | None, retry: bool = True) -> Workload:
    with peeking(None if out is None else Path(out)) as databank:
        plan = Plan(with_stored_frames(campaign, databank))
        checks = recall(plan, databank)
        cases = plan.grid()
        jobs, waiting = jobs_for([c for c in cases if c.engine != GIVEN], plan, databank, retry)
    seconds = sum(job.seconds for job in jobs)

    ida = [plan.ida_step(*pair, 1.0) for pair in campaign.meetings()] if campaign.ida else []
    steps = campaign.ida.most_steps if campaign.ida else 0
    seconds += steps * sum(map(plan.seconds, ida))

    nonlinear = [case for case in cases if case.analysis.startswith("nonlinear")]
    audited = (nonlinear + ida * steps) or cases
    candidates = cases + ida * steps if campaign.audit == AUTO else audited
    audits = sample_size(sum(case.engine == "fast" for case in candidates), campaign.audit)
    if audits:
        fast = [case for case in audited if case.engine == "fast"] or audited
        repeats = [plan.audit_seconds(case) for case in fast]
        seconds += audits * sum(repeats) / len(repeats)

    frames = sum(isinstance(check, CheckFrame) for check in checks)
    history = sum(map(plan.seconds, audited)) / len(audited)
    seconds += frames * _PUSHOVER_IN_HISTORIES * history + (len(checks) - frames) * _RECORD_SECONDS
    return Workload(
        cases=dict(Counter(case.analysis for case in cases)),
        stored=len(cases) - len(waiting) - sum(not job.stored for job in jobs),
        ida_steps=steps * len(ida),
        audit_runs=audits,
        core_seconds=seconds,
        longest_seconds=max((job.seconds for job in jobs), default=0.0),
    )
