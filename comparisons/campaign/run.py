"""Run a campaign into a folder."""

import platform
import sys
import warnings
from collections.abc import Callable, Collection
from contextlib import AbstractContextManager, closing, nullcontext
from dataclasses import asdict, replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from analyses import EngineError, engine_version
from analyses.solver import installed_version, solver_version
from comparisons.campaign import audit
from comparisons.campaign.drafts import Drafts, drafting, gains_from_overlap
from comparisons.campaign.exports import PARQUET, chosen_tables, write_tables
from comparisons.campaign.findings import Findings
from comparisons.campaign.given import given_responses
from comparisons.campaign.plan import Plan
from comparisons.campaign.progress import Progress, showing_progress
from comparisons.campaign.same_frames import with_stored_frames
from comparisons.campaign.stages import Stages
from comparisons.campaign.tasks import code_version
from comparisons.databank.format import FAULTS
from comparisons.databank.keys import methods_version
from comparisons.databank.output_files import check_outputs, together
from comparisons.databank.results import Results
from comparisons.databank.store import writing
from comparisons.errors import CampaignError, RunError
from comparisons.inputs.campaign import AUTO, Campaign
from comparisons.inputs.campaign_file import load_campaign
from comparisons.inputs.likely_slips import slips_in_inputs
from comparisons.inputs.target import target_data
from comparisons.workers.cores import slots_for
from comparisons.workers.pool import LocalPool, Pool, interruptible
from frames import FrameError
from records.verticals import warn_of_likely_verticals

if TYPE_CHECKING:
    from comparisons.verdicts.assessment import Assessment

_PACKAGES = ("storydrift", "numpy", "scipy", "numba", "pandas")


def run_campaign(
    campaign: Campaign | str | PathLike[str],
    out: str | PathLike[str],
    *,
    jobs: int | None = None,
    engine: str | None = None,
    scheduler: Any = None,
    report: bool = True,
    tables: bool | Collection[str] = True,
    retry: bool = True,
    progress: Callable[[Progress], None] | bool | None = True,
) -> Results:
    """Compute what the databank in `out` lacks, then write the CSV files and the report there.

    `jobs` local processes do the work, one a core by default, or else the Dask cluster at
    `scheduler` (an address or a Client). `engine` overrides the campaign's. Cases that crashed or
    timed out before are run again unless `retry` is off. A failed audit is an AuditWarning.
    `tables` may name the CSV files to write, as in ["responses", "summary"]. The largest can also
    be had as Parquet, by a name such as "estimates.parquet".
    `progress` shows on stderr unless it is False or None; a function is called with it instead.
    """
    settings = jobs, engine, scheduler, report, tables, retry, progress
    return run_and_assess(campaign, out, *settings)[0]


def run_and_assess(
    campaign: Campaign | str | PathLike[str],
    out: str | PathLike[str],
    jobs: int | None,
    engine: str | None,
    scheduler: Any,
    report: bool,
    tables: bool | Collection[str],
    retry: bool,
    progress: Callable[[Progress], None] | bool | None,
) -> tuple[Results, "Assessment | None"]:
    """`run_campaign`, which also gives the statistics if its files needed them."""
    source = "" if isinstance(campaign, Campaign) else f"{campaign}: "
    wanted = chosen_tables(tables)
    campaign, folder = as_campaign(campaign, engine), Path(out)
    check_outputs(folder, _file_names(campaign, wanted, report))
    if progress and scheduler is None and campaign.engine == "fast" and sys.stderr.isatty():
        from analyses.fast import announce_compiling

        announce_compiling()
    with interruptible(), closing(_pool(jobs, scheduler)) as pool, writing(folder) as databank:
        plan = Plan(with_stored_frames(campaign, databank))
        findings = Findings(plan, folder, assessed=report or "summary" in wanted)
        cores = 1 if scheduler else slots_for(jobs)
        with _telling(progress) as tell:
            stages = Stages(plan, databank, pool, retry, tell)
            try:
                stages.prepare()
            except FrameError as error:
                raise FrameError(f"{source}{error}") from None
            cases = _compute(stages, findings, cores)
        pool.close()  # the workers' memory is not needed for what follows
        with drafting(folder, wanted, cases, cores) as drafts:
            findings.complete()
            results, found = findings.results, findings.assessment
            try:
                _write_files(results, found, folder, wanted, report, drafts)
            except RunError as error:
                raise RunError(f"{error}. Every result is safe in the databank") from None
    _warn(results)
    if reason := results.provenance["unaudited"]:
        if plan.campaign.audit != AUTO:
            raise RunError(f"the results are written, but {reason} Set audit = 0 to do without")
        warnings.warn(reason, audit.AuditWarning, stacklevel=3)
    return results, found


def as_campaign(campaign: Campaign | str | PathLike[str], engine: str | None) -> Campaign:
    if not isinstance(campaign, Campaign):
        campaign = load_campaign(campaign)
    warn_of_likely_verticals(campaign.records)
    campaign = campaign.scaled_to_target()
    return campaign if engine is None else replace(campaign, engine=engine)


def _telling(
    progress: Callable[[Progress], None] | bool | None,
) -> AbstractContextManager[Callable[[Progress], None]]:
    if callable(progress):
        return nullcontext(progress)
    return showing_progress() if progress else nullcontext(lambda _: None)


def _pool(jobs: int | None, scheduler: Any) -> Pool:
    if scheduler is None:
        return LocalPool(slots_for(jobs))
    if jobs is not None:
        raise CampaignError("on a cluster, its workers set the number of jobs: leave out --jobs")
    try:
        from comparisons.workers.cluster import ClusterPool
    except ImportError as error:
        raise RunError(
            f'a cluster needs Dask ({error}): pip install "storydrift[cluster]"'
        ) from None
    return ClusterPool(scheduler, code_version)


def _compute(stages: Stages, findings: Findings, cores: int) -> int:
    """Run every case, and count them. An OpenSees that does not load must cost only the audit."""
    plan, campaign = stages.plan, stages.plan.campaign
    cases, provenance = plan.grid(), _provenance(campaign)
    frames = zip(campaign.frames, plan.properties_keys, strict=True)
    given = given_responses(plan)  # first, so that a refused table leaves the last campaign whole
    stages.databank.begin_campaign(frames, campaign.records, cases, provenance)
    stages.databank.add_results(given)
    histories = campaign.own_history or not given
    stages.compute(cases, "time histories" if histories else "estimates")
    if campaign.ida:
        cases += stages.step_up(campaign.ida, cases)
    meanwhile = findings.begin if gains_from_overlap(len(cases), cores) else None
    try:
        if audited := stages.audit(cases, meanwhile):
            fast = sum(case.engine == "fast" for case in cases)
            provenance["audit_scope"] = audit.scope(audited, fast, campaign.audit == AUTO)
    except EngineError as error:
        provenance["unaudited"] = audit.unaudited(str(error))
    stages.databank.set_provenance(provenance | {"finished": True, "computed": stages.computed})
    return len(cases)


def _provenance(campaign: Campaign) -> dict[str, Any]:
    versions = {name: installed_version(name) for name in _PACKAGES}
    versions["openseespy"] = solver_version() or "absent"
    versions["python"] = platform.python_version()
    versions["engine"] = engine_version(campaign.engine)
    versions["methods"] = methods_version()
    return {
        "name": campaign.name,
        "versions": versions,
        "settings": campaign.settings(),
        "record_digests": {record.name: record.digest for record in campaign.records},
        "left_out": [[each.name, each.reason] for each in campaign.left_out] or None,
        "audit_tolerance": audit.TOLERANCE,
        "audit_scope": "",
        "unaudited": "",
        "ida": asdict(campaign.ida) if campaign.ida else None,
        "finished": False,
        "computed": {},
        "target": target_data(campaign.target, campaign.selections, campaign.intensity[1]),
    }


def _file_names(campaign: Campaign, tables: Collection[str], report: bool) -> list[str]:
    """Of the tables that a run may write, which are all that a user's file could be named."""
    from comparisons.report.tables import ida_and_jan_files

    absent = {"audit": campaign.engine != "fast", "drift_check": not campaign.target}
    absent["left_out"] = not campaign.left_out
    written = (name for name in set(tables) - {"demands"} if not absent.get(name))
    names = [name if name in PARQUET else f"{name}.csv" for name in written]
    if report or "summary" in tables:
        names += ida_and_jan_files()
    return names


@together()
def _write_files(
    results: Results,
    found: "Assessment | None",
    folder: Path,
    tables: Collection[str],
    report: bool,
    drafts: Drafts,
) -> None:
    from comparisons.report import write_report
    from comparisons.report.tables import write_ida_and_jan

    write_tables(results, folder, tables, found.summary if found else None, drafts.names)
    if found and report:
        write_report(found, folder, figures="main")
    else:
        if found:
            write_ida_and_jan(results, folder)
        if (folder / "report.html").exists():
            warnings.warn(f"{folder / 'report.html'} is left from an earlier run", stacklevel=3)
    drafts.finish(results, folder)


def _warn(results: Results) -> None:
    for slip in slips_in_inputs(results):
        warnings.warn(slip, stacklevel=4)
    faults = results.responses[results.responses["status"].isin(FAULTS)]
    if len(faults):
        first = faults.iloc[0]
        warnings.warn(
            f"{len(faults):,} of {len(results.responses):,} cases crashed or timed out, and the "
            f"next run tries them again. The first is {first['frame']} under {first['record']}: "
            f"{first['message']}",
            stacklevel=4,
        )
    if complaint := audit.complaint(results.audit["verdict"].tolist()):
        warnings.warn(complaint, audit.AuditWarning, stacklevel=4)
