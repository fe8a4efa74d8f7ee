"""`storydrift run`: a campaign, from its file to its report."""

import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from storydrift import console

if TYPE_CHECKING:
    from comparisons.campaign.stages import Progress
    from comparisons.results import Results

INTERRUPTED = 130
_LOG_EVERY_SECONDS = 10


def command(
    campaign: Annotated[Path, typer.Argument(help="The campaign's TOML file.")],
    out: Annotated[Path | None, typer.Option(help="The folder for the results.")] = None,
    jobs: Annotated[int | None, typer.Option(help="Worker processes; one a core.")] = None,
    engine: Annotated[str | None, typer.Option(help="opensees (the default) or fast.")] = None,
    scheduler: Annotated[str | None, typer.Option(help="A Dask scheduler's address.")] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Count the analyses and estimate the time.")
    ] = False,
    report: Annotated[bool, typer.Option(help="Write report.html and its figures.")] = True,
    retry: Annotated[bool, typer.Option(help="Run crashed and timed-out cases again.")] = True,
) -> None:
    """Run a campaign. The same command again computes only what is missing."""
    if dry_run:
        _print_workload(campaign, out, jobs, engine, retry)
        return
    if out is None:
        raise typer.BadParameter("name a folder for the results", param_hint="--out")
    try:
        from comparisons.campaign.audit import AuditWarning
        from comparisons.campaign.run import run_campaign

        warnings.simplefilter("ignore", AuditWarning)  # here it is an error, after the results
        with _progress() as tell:
            results = run_campaign(
                campaign,
                out,
                jobs=jobs,
                engine=engine,
                scheduler=scheduler,
                report=report,
                retry=retry,
                progress=tell,
            )
    except KeyboardInterrupt:
        console.err.print(
            f"Stopped. Finished cases are kept in {out}: run the same command again to resume."
        )
        raise typer.Exit(INTERRUPTED) from None
    _print_results(results)
    print(f"Report: {out / 'report.html'}" if report else f"Results: {out}")
    _print_audit(results)


@contextmanager
def _progress() -> Iterator[Callable[["Progress"], None]]:
    """A bar on a terminal; in a log, a line now and then."""
    from rich.progress import BarColumn
    from rich.progress import Progress as Bar

    terminal = console.err.is_terminal
    columns = "{task.description}", BarColumn(), "{task.fields[status]}"
    started = logged = time.monotonic()
    with (
        Bar(*columns, console=console.err, transient=True, auto_refresh=False)
        if terminal
        else nullcontext() as bar
    ):
        line = bar.add_task("reading the campaign", total=1, status="") if bar else None

        def tell(progress: "Progress") -> None:
            nonlocal started, logged
            now = time.monotonic()
            if progress.done == 0:
                started = now
            status = f"{progress.done:,} of {progress.total:,}"
            if 0 < progress.done < progress.total:
                left = (now - started) * (1 - progress.share) / progress.share
                status += f", about {_duration(left)} left"
            if bar and line is not None:
                bar.update(line, description=progress.stage, status=status)
                bar.update(line, completed=progress.share, refresh=True)
            elif progress.done in (0, progress.total) or now - logged > _LOG_EVERY_SECONDS:
                logged = now
                console.err.print(f"{progress.stage}: {status}")

        yield tell


def _print_results(results: "Results") -> None:
    from comparisons.statistics import summary_table
    from storydrift.leaderboard import print_leaderboard

    print_leaderboard(summary_table(results))
    statuses = results.responses["status"].value_counts()
    computed = sum(results.provenance["computed"].get(role, 0) for role in ("grid", "ida"))
    counts = ", ".join(f"{count:,} {status}" for status, count in statuses.items())
    print(f"\n{len(results.responses):,} cases: {counts}. {computed:,} computed in this run.")


def _print_audit(results: "Results") -> None:
    from comparisons.campaign.audit import TOLERANCE, complaint
    from comparisons.errors import RunError

    audit = results.audit
    if audit.empty:
        if results.provenance["settings"]["engine"] == "fast":
            print("Audit: none of these runs was repeated in OpenSees.")
        return
    summary = f"Audit: OpenSees confirms {audit['passed'].sum()} of {len(audit)} repeated runs."
    roof, drift = audit[["roof_difference", "drift_difference"]].max()
    if audit["roof_difference"].notna().any():
        summary += (
            f"\n  Largest differences: roof {roof:.3%}, story drift {drift:.3%}; "
            f"the tolerance is {TOLERANCE:.0%}."
        )
    print(summary)
    notable = audit[~audit["passed"] | (audit["fast_status"] != audit["opensees_status"])]
    for run in notable.head(10).itertuples():
        if run.fast_status == run.opensees_status == "ok":
            found = f"roof {run.roof_difference:.2%}, story drift {run.drift_difference:.2%}"
        else:
            found = f"fast {run.fast_status}, OpenSees {run.opensees_status}"
        note = f" ({run.note})" if run.note else ""
        print(f"  {run.verdict}: {run.frame}, {run.record} x {run.scale:.4g}: {found}{note}")
    if problem := complaint(audit["verdict"].tolist()):
        raise RunError(problem)


def _print_workload(
    path: Path, out: Path | None, jobs: int | None, engine: str | None, retry: bool
) -> None:
    from comparisons.campaign.dry_run import workload
    from comparisons.campaign.run import as_campaign, slots_for

    campaign, slots = as_campaign(path, engine), slots_for(jobs)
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
        f"{_duration(work.seconds(slots))} with --jobs {slots}, within a factor of about three."
    )


def _duration(seconds: float) -> str:
    if seconds < 90:
        return f"{max(seconds, 1):.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"
