"""The stages of a campaign: checks, the grid of cases, IDA steps, the audit."""

from collections import Counter
from collections.abc import Callable, Container, Iterable
from dataclasses import dataclass, field
from itertools import count
from typing import Any

from analyses import EngineError
from comparisons.campaign import audit
from comparisons.campaign.batches import batches_of, jobs_for
from comparisons.campaign.ida import next_intensity
from comparisons.campaign.plan import Plan
from comparisons.campaign.progress import Progress
from comparisons.campaign.tasks import CheckFrame, EstimateCases, MeasureRecord, RunCase
from comparisons.databank.format import FAULTS
from comparisons.databank.rows import Case, EstimatesRow, ResponseRow
from comparisons.databank.store import Databank, Outcome
from comparisons.databank.stored_frame import needs_new_pushovers
from comparisons.errors import RunError
from comparisons.inputs.ida import Ida
from comparisons.workers.pool import Pool, run_batches
from comparisons.workers.task import Fault, Name

IDA_STEP = "IDA step"

Check = CheckFrame | MeasureRecord


def recall(plan: Plan, databank: Databank, keys: Container[str] | None = None) -> list[Check]:
    """Teach the plan the stored modes, pushovers and measures, and list those still wanted.

    With `keys`, it looks at only those.
    """
    campaign = plan.campaign
    wanted: dict[str, Check] = {}

    def among(all_keys: list[str]) -> list[int]:
        return [number for number, key in enumerate(all_keys) if keys is None or key in keys]

    frames = among(plan.properties_keys)
    for number in sorted(frames, key=lambda n: -len(campaign.frames[n].stories)):  # largest first
        frame, key = campaign.frames[number], plan.properties_keys[number]
        if properties := databank.document("properties", key):
            plan.learn_frame(number, properties)
        if not properties or needs_new_pushovers(properties.data):
            modes = properties.data["modes"] if properties else None
            wanted[key] = CheckFrame(
                key,
                frame,
                campaign.engine_of(number),
                plan.pushover,
                for_methods=True,
                stored_modes=modes,
            )
    for number in among(plan.measures_keys):
        record, key = campaign.records[number], plan.measures_keys[number]
        if measures := databank.document("measures", key):
            plan.learn_record(number, measures)
        else:
            wanted[key] = MeasureRecord(key, record)
    return list(wanted.values())


@dataclass
class Stages:
    plan: Plan
    databank: Databank
    pool: Pool
    retry: bool
    tell: Callable[[Progress], None]
    computed: Counter[str] = field(default_factory=Counter)  # in this run

    def prepare(self) -> None:
        """Check every frame and measure every record, before any time history."""
        checks = recall(self.plan, self.databank)
        if checks:
            # A check that meets a fault has one more try, as no case can do without it.
            faults = self._check([check for check, _ in self._check(checks)])
            for check, fault in faults:
                raise RunError(f"{check} failed twice: {fault.message}")
        shared: dict[Name, Any] = {("frame", n): frame for n, frame in self.plan.frames.items()}
        self.pool.share(shared | {("record", n): r for n, r in enumerate(self.plan.records)})

    def compute(
        self,
        cases: Iterable[Case],
        stage: str,
        retry: bool | None = None,
        meanwhile: Callable[[], None] | None = None,
    ) -> None:
        """Store whatever these cases lack."""
        retry = self.retry if retry is None else retry
        jobs, waiting = jobs_for(dict.fromkeys(cases), self.plan, self.databank, retry)
        if not jobs:
            return
        left = {job.case: job for job in jobs}
        expected, spent, total = sum(job.seconds for job in jobs), 0.0, len(left)
        self.tell(Progress(stage, 0, total, 0.0))
        batches = batches_of(jobs, self.plan, self.pool.slots)
        for results in run_batches(self.pool, batches, meanwhile):
            rows = _rows(results)
            self.databank.add_results(rows)
            for case, response, estimates in rows:
                self.computed[case.role if response else "estimates"] += 1
                spent += left.pop(case).seconds
                if response and response.status not in FAULTS and case.estimates and not estimates:
                    waiting.append(case)  # its worker was lost later in the batch
            self.tell(Progress(stage, total - len(left), total, spent / expected))
        self.compute(waiting, stage, retry=False)

    def step_up(self, settings: Ida, grid: list[Case]) -> list[Case]:
        """Take every unfinished IDA curve one step further, until none is left."""
        curves: dict[tuple[int, int], list[tuple[float, Outcome]]]
        curves = {pair: [] for pair in self.plan.campaign.meetings()}
        known, added = set(grid), []
        for number in count(1):
            wanted = {pair: next_intensity(steps, settings) for pair, steps in curves.items()}
            steps = {
                self.plan.ida_step(*pair, sa): sa for pair, sa in wanted.items() if sa is not None
            }
            if not steps:
                break
            # A step that the grid holds already must not count twice in the statistics.
            again = [case for case in steps if case._replace(role="grid") in known]
            new = [case for case in steps if case._replace(role="grid") not in known]
            self.databank.add_cases(new)
            self.databank.mark_as_ida(again)
            added += new
            self.compute(steps, f"{IDA_STEP} {number}")
            curves = {
                (c.frame, c.record): [*curves[c.frame, c.record], (sa, self._outcome(c))]
                for c, sa in steps.items()
            }
        return added

    def audit(self, cases: list[Case], meanwhile: Callable[[], None] | None) -> int:
        """Repeat a sample in OpenSees, and give its size."""
        campaign = self.plan.campaign
        cases = [case for case in cases if case.engine == "fast"]
        if not (cases and campaign.audit):
            return 0
        with self.databank.many_lookups():
            runs = [
                audit.Candidate(case, outcome.status, self._ductility(case, outcome))
                for case in cases
                if (outcome := self._outcome(case)).status not in FAULTS
            ]
        chosen = audit.choose(runs, campaign, self.plan.audit_seconds)
        repeats = [self.plan.audit_of(case) for case in chosen]
        self.databank.add_cases(repeats)
        self.compute(repeats, "audit in OpenSees", meanwhile=meanwhile)
        return len(repeats)

    def _check(self, checks: list[Check]) -> list[tuple[Check, Fault]]:
        if not checks:
            return []
        stage, faults, done = "frames and records", [], 0
        self.tell(Progress(stage, 0, len(checks), 0.0))
        for results in run_batches(self.pool, _check_batches(checks, self.pool.slots)):
            for check, result in results:
                if isinstance(result, Exception):
                    raise result
                if isinstance(result, Fault):
                    faults.append((check, result))
            found = {check.key: result for check, result in results if isinstance(result, str)}
            of_frames = isinstance(results[0][0], CheckFrame)
            self.databank.add_documents("properties" if of_frames else "measures", found)
            recall(self.plan, self.databank, found)  # while the workers are busy
            self.computed["frames" if of_frames else "records"] += len(found)
            done += len(results)
            self.tell(Progress(stage, done, len(checks), done / len(checks)))
        return faults

    def _outcome(self, case: Case) -> Outcome:
        outcome = self.databank.outcome(case)
        assert outcome is not None
        return outcome

    def _ductility(self, case: Case, outcome: Outcome) -> float:
        """Roof over yield displacement; with no yield point, drift stands in for it."""
        pushover = self.plan.frames[case.frame].pushover
        if outcome.roof is not None and pushover and pushover.fit:
            return outcome.roof / pushover.fit.uy
        return outcome.max_drift or 0.0


def _check_batches(checks: list[Check], slots: int) -> Iterable[list[Check]]:
    for kind in (CheckFrame, MeasureRecord):
        alike = [check for check in checks if isinstance(check, kind)]
        size = min(8, 1 + len(alike) // (8 * slots))
        yield from (alike[start : start + size] for start in range(0, len(alike), size))


def _rows(
    results: list[tuple[RunCase | EstimateCases, Any]],
) -> list[tuple[Case, ResponseRow | None, EstimatesRow | None]]:
    """Of one batch. A fault while estimating costs no response."""
    responses: dict[Case, ResponseRow] = {}
    estimates: dict[Case, EstimatesRow | None] = {}
    for task, result in results:
        if isinstance(result, EngineError):
            raise result
        if isinstance(result, Exception):
            result = Fault("crashed", str(result))
        if isinstance(task, EstimateCases):
            rows = [None] * len(task.cases) if isinstance(result, Fault) else result
            estimates.update(zip(task.cases, rows, strict=True))
        elif isinstance(result, Fault):
            responses[task.case] = ResponseRow(result.status, message=result.message)
        else:
            responses[task.case] = result
    return [(case, responses.get(case), estimates.get(case)) for case in responses | estimates]
