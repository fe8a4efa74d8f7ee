"""`storydrift reproduce`: a paper's study again, and a verdict on each of its claims."""

import warnings
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from comparisons.verdicts.wording import Fact, number
from storydrift.terminal import console
from storydrift.terminal.printing import print_facts, print_table
from storydrift.terminal.progress import INTERRUPTED, counter, duration, progress_bar
from storydrift.terminal.screen import SCREEN, Everything, at_most, held, print_lines

if TYPE_CHECKING:
    import pandas as pd

    from comparisons.reproductions.findings import Findings
    from comparisons.reproductions.paper_records.selection import Selection
    from comparisons.reproductions.study import Study

_PAPERS = "iwan, akkar, mode-acceleration, jan, karavasilis, karavasilis-pushover or buildings."
_LONG_SECONDS = 120


def command(
    paper: Annotated[str, typer.Argument(help=_PAPERS)],
    out: Annotated[Path, typer.Option(help="The folder for the results.")],
    records: Annotated[
        Path | None,
        typer.Option(help="A folder of PEER downloads to search. Without it: the P695 suites."),
    ] = None,
    units: Annotated[
        str | None,
        typer.Option(help="Units of files that state none. _dt0.005 in a name gives its step."),
    ] = None,
    engine: Annotated[str, typer.Option(help="opensees or fast.")] = "opensees",
    jobs: Annotated[int | None, typer.Option(help="Worker processes; one a core.")] = None,
    quick: Annotated[bool, typer.Option("--quick", help="A reduced study, as a trial.")] = False,
    report: Annotated[bool, typer.Option(help="Write the campaign's report.html.")] = True,
    everything: Everything = False,
) -> None:
    """Rerun a paper's study and test its claims. A claim that fails is no error."""
    from analyses import ENGINES
    from comparisons.inputs.values import check_choice
    from comparisons.reproductions.karavasilis_pushover import PAPER
    from comparisons.reproductions.study import PAPERS, prepare

    check_choice("the paper", paper, (*PAPERS, PAPER, "buildings"))
    check_choice("engine", engine, ENGINES)
    if units and records is None:
        raise typer.BadParameter("it describes the files of --records", param_hint="--units")
    if paper == PAPER and records is not None:
        raise typer.BadParameter("pushovers use no records", param_hint="--records")
    try:
        if paper == PAPER:
            _reproduce_pushovers(out, engine, jobs, quick, everything)
        elif paper == "buildings":
            _reproduce_buildings(out, records, engine, jobs, quick, everything)
        else:
            study = prepare(paper, records=records, units=units, engine=engine, quick=quick)
            _reproduce(study, paper, out, jobs, report, everything)
    except KeyboardInterrupt:
        kept = (
            f" Finished cases are kept in {out}: run it again to resume." if paper in PAPERS else ""
        )
        console.err.print(f"Stopped.{kept}")
        raise typer.Exit(INTERRUPTED) from None


def _reproduce(
    study: "Study", paper: str, out: Path, jobs: int | None, report: bool, everything: bool
) -> None:
    from comparisons.campaign.audit import AuditWarning, complaint, require_passed
    from comparisons.campaign.run import run_campaign
    from comparisons.reproductions.findings import write_findings
    from storydrift.terminal.findings import print_audit

    _print_time(study, out, jobs)
    warnings.simplefilter("ignore", AuditWarning)  # here it is an error, after the results
    with progress_bar() as tell:
        results = run_campaign(study.campaign, out, jobs=jobs, report=report, progress=tell)
    findings = study.findings(results)
    failed = complaint(results.audit["verdict"].tolist())
    basis = study.basis + (", AUDIT FAILED" if failed else "")
    write_findings(findings, out, paper, basis)
    with held() as last:
        print_facts(_record_facts(study.selection, everything))
        print_audit(results, everything)
        print_facts([("Report", str(out / "report.html") * report)])
    _print_findings(study.paper.TITLE, findings, basis, out / paper, everything, last)
    require_passed(results)


def _reproduce_pushovers(
    out: Path, engine: str, jobs: int | None, quick: bool, everything: bool
) -> None:
    from comparisons.one_frame.pushovers import push_frames
    from comparisons.reproductions import karavasilis_pushover as paper
    from comparisons.reproductions.findings import write_findings
    from comparisons.reproductions.study import basis

    frames = paper.frames(quick)
    if engine == "opensees" and not quick:
        console.err.print("216 pushovers are slow in OpenSees: --engine fast is far quicker.")
    with counter("pushovers", len(frames)) as done:
        findings = paper.findings(push_frames(frames, engine=engine, jobs=jobs, done=done))
    label = basis(quick, engine, f"{len(frames)} frames")
    write_findings(findings, out, paper.PAPER, label)
    _print_findings(paper.TITLE, findings, label, out / paper.PAPER, everything)
    if everything:
        _print_pushovers(findings.tables["tables_2_3"])


def _reproduce_buildings(
    out: Path, records: Path | None, engine: str, jobs: int | None, quick: bool, everything: bool
) -> None:
    from comparisons.reproductions import buildings
    from comparisons.reproductions.findings import write_findings
    from comparisons.reproductions.study import basis

    analyses = buildings.analyses(records, engine, quick)
    if engine == "opensees" and not quick:
        console.err.print("The tall frames are slow in OpenSees: --engine fast is far quicker.")
    with counter("analyses", len(analyses)) as done:
        findings = buildings.findings(analyses, jobs, done)
    write_findings(findings, out, buildings.PAPER, basis(quick, engine))
    _print_findings(
        buildings.TITLE, findings, basis(quick, engine), out / buildings.PAPER, everything
    )


def _record_facts(selection: "Selection", everything: bool) -> list[Fact]:
    """In full, a line for each record that the paper names or that its file did not describe."""
    lines = []
    for match in selection.matches:
        read = "" if match.reading.startswith("as ") else match.reading
        details = "; ".join(filter(None, [match.files, read, match.note]))
        if match.label:
            lines.append(f"{match.label}: {match.status}: {details}")
        elif read or match.note:
            lines.append(details)
    if everything:
        return [("Records", f"{selection.description}."), *(("", line) for line in lines)]
    statuses = Counter(match.status for match in selection.matches if match.label)
    tally = ", ".join(f"{status}: {number}" for status, number in statuses.items())
    named = f" Of the paper's own, {tally}." * bool(tally)
    more = " --all says how each was read." * bool(lines)
    return [("Records", f"{selection.description}.{named}{more}")]


def _print_time(study: "Study", out: Path, jobs: int | None) -> None:
    from comparisons.campaign.dry_run import workload
    from comparisons.workers.cores import slots_for

    slots = slots_for(jobs)
    work = workload(study.campaign, out)
    seconds, total = work.seconds(slots), sum(work.cases.values())
    line = f"{total:,} analyses, {work.stored:,} of them stored: about {duration(seconds)}."
    if study.campaign.engine == "opensees" and seconds > _LONG_SECONDS:
        line += " --engine fast is far quicker, and OpenSees audits it."
    console.err.print(line)


def _print_pushovers(table: "pd.DataFrame") -> None:
    """Two tables, since one would not fit in 80 columns."""
    for pair in ({"rho": "rho", "period_s": "T (s)"}, {"vy_over_w": "Vy/W", "uy_m": "uy (m)"}):
        header = ["frame", *(cell for label in pair.values() for cell in (label, "paper", "ratio"))]
        keys = [key for name in pair for key in (name, f"published_{name}", f"{name}_ratio")]
        rows = [
            [row["frame"].partition("/")[2], *(number(row[key]) for key in keys)]
            for row in table.to_dict("records")
        ]
        print()
        print_table(header, rows)


def _print_findings(
    title: str,
    findings: "Findings",
    basis: str,
    folder: Path,
    everything: bool,
    last: Sequence[str] = (),
) -> None:
    from comparisons.reproductions.claims import FAILS, HOLDS, IN_PART, VERDICTS, claims_table

    claims = claims_table(findings.claims)
    counts = claims["verdict"].value_counts()
    tally = ", ".join(f"{verdict}: {counts[verdict]}" for verdict in VERDICTS if verdict in counts)
    with held() as above:
        print_facts([("Claims", f"{tally}."), ("Paper", title), ("Basis", f"{basis}.")])
        print()
    with held() as below:
        print()
        print_facts(("Note", note) for note in findings.notes)
        print_lines(last)
        print_facts([("Results", str(folder.parent / "claims.csv")), ("Files", str(folder))])
    print_lines(above)
    if everything:
        _print_claims(claims)
    else:
        order = list(dict.fromkeys([FAILS, IN_PART, HOLDS, *VERDICTS]))
        rows = sorted(claims.itertuples(), key=lambda row: order.index(row.verdict))
        with at_most(SCREEN - len(above) - len(below)):
            print_facts((row.verdict, _in_short(row)) for row in rows)
    print_lines(below)


def _in_short(row: Any) -> str:
    ours = f" Ours: {row.ours}; published: {row.published} ({row.tolerance})." if row.ours else ""
    return f"{row.number}. {row.claim}.{ours}{f' [{row.note}]' if row.note else ''}"


def _print_claims(claims: "pd.DataFrame") -> None:
    rows = []
    for row in claims.itertuples():
        share = f"\n{row.passed} of {row.measured}" if row.measured > 1 else ""
        statement = f"{row.claim} [{row.note}]" if row.note else row.claim
        cells = row.published, row.ours or "-", row.tolerance, row.verdict + share
        rows.append([row.number, statement, *cells])
    widths = {"claim": None, "published": 10, "ours": 10, "tolerance": 9, "verdict": 13}
    print_table(["", *widths], rows, text=1 + len(widths), wrap=widths)
