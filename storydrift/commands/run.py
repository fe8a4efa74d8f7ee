"""`storydrift run`: a campaign, from its file to its report."""

import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from storydrift.terminal import console
from storydrift.terminal.buildings import introduce
from storydrift.terminal.progress import INTERRUPTED, duration, progress_bar
from storydrift.terminal.screen import Everything

if TYPE_CHECKING:
    from comparisons.databank.results import Results
    from comparisons.verdicts.assessment import Assessment


def command(
    campaign: Annotated[Path, typer.Argument(help="A campaign's TOML file, or a results folder.")],
    out: Annotated[Path | None, typer.Option(help="The folder for the results.")] = None,
    jobs: Annotated[int | None, typer.Option(help="Worker processes; one a core.")] = None,
    engine: Annotated[
        str | None, typer.Option(help="opensees or fast; overrides the file's.")
    ] = None,
    scheduler: Annotated[str | None, typer.Option(help="A Dask scheduler's address.")] = None,
    dry_run: Annotated[
        bool,
        typer.Option(
            "--dry-run", help="Only count the analyses that --out lacks, and estimate their time."
        ),
    ] = False,
    report: Annotated[bool, typer.Option(help="Write report.html and its figures.")] = True,
    tables: Annotated[
        str,
        typer.Option(
            help="The tables to write: all, none, or names as in summary,estimates.parquet."
        ),
    ] = "all",
    retry: Annotated[bool, typer.Option(help="Run crashed and timed-out cases again.")] = True,
    everything: Everything = False,
) -> None:
    """Run a campaign. The same command again computes only what is missing."""
    if out is None and campaign.is_dir():
        out = campaign
    if dry_run:
        _print_workload(campaign, out, jobs, engine, retry)
        return
    if out is None:
        raise typer.BadParameter("name a folder for the results", param_hint="--out")
    from frames import FrameError

    try:
        from comparisons.campaign.audit import AuditWarning, require_passed
        from comparisons.campaign.run import run_and_assess
        from comparisons.inputs.campaign_file import load_campaign

        loaded = load_campaign(campaign)
        introduce(loaded.frames)
        warnings.simplefilter("ignore", AuditWarning)  # here it is an error, after the results
        with progress_bar() as tell:
            results, found = run_and_assess(
                loaded,
                out,
                jobs=jobs,
                engine=engine,
                scheduler=scheduler,
                report=report,
                tables=tables == "all" if tables in ("all", "none") else tables.split(","),
                retry=retry,
                progress=tell,
            )
    except FrameError as error:  # one that is found only as the frame is analysed
        named = str(error).startswith(str(campaign))
        raise FrameError(str(error) if named else f"{campaign}: {error}") from None
    except KeyboardInterrupt:
        console.err.print(
            f"Stopped. Finished cases are kept in {out}: run the same command again to resume."
        )
        raise typer.Exit(INTERRUPTED) from None
    _print_results(results, found, out, report, everything)
    require_passed(results)


def _print_results(
    results: "Results", found: "Assessment | None", folder: Path, report: bool, everything: bool
) -> None:
    from storydrift.terminal.findings import print_findings

    statuses = results.responses["status"].value_counts()
    computed = sum(results.provenance["computed"].get(role, 0) for role in ("grid", "ida"))
    counts = ", ".join(f"{count:,} {status}" for status, count in statuses.items())
    cases = f"{len(results.responses):,} cases: {counts}. {computed:,} computed in this run."
    where = ("Report", str(folder / "report.html")) if report else ("Results", str(folder))
    print_findings(results, folder, everything, [("Runs", cases), where], found)


def _print_workload(
    path: Path, out: Path | None, jobs: int | None, engine: str | None, retry: bool
) -> None:
    from comparisons.campaign.dry_run import workload
    from comparisons.campaign.run import as_campaign
    from comparisons.workers.cores import slots_for

    campaign, slots = as_campaign(path, engine), slots_for(jobs)
    introduce(campaign.frames)
    work = workload(campaign, out, retry)
    print(
        f"Frames: {len(campaign.frames):,}. Records: {len(campaign.records):,}. "
        f"Engine: {campaign.engine}."
    )
    if total := sum(work.cases.values()):
        kinds = ", ".join(f"{count} {analysis}" for analysis, count in work.cases.items())
        print(f"{total} analyses ({kinds}): {work.stored} stored, {total - work.stored} to run.")
    if work.ida_steps:
        print(f"IDA: at most {work.ida_steps} analyses; a curve ends when its frame fails.")
    if work.audit_runs:
        print(f"Audit: at most {work.audit_runs} repeated in OpenSees.")
    print(
        f"Estimated time: {'up to' if work.ida_steps else 'about'} "
        f"{duration(work.seconds(slots))} with --jobs {slots}, within a factor of about three."
    )
