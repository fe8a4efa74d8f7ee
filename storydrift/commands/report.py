"""`storydrift report`: a campaign's report again, from its databank."""

from pathlib import Path
from typing import Annotated

import typer

from storydrift.commands.validate import ByOption
from storydrift.terminal.screen import SCREEN, Everything, held, print_lines


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A campaign's folder.")],
    out: Annotated[Path | None, typer.Option(help="Write to this folder instead.")] = None,
    by: ByOption = None,
    everything: Everything = False,
) -> None:
    """Write a campaign's report again, with every figure, one and two journal columns wide."""
    from comparisons.databank.output_files import together, write_csv
    from comparisons.databank.reading import load_results
    from comparisons.report import write_report
    from comparisons.verdicts.assessment import assess
    from comparisons.verdicts.variables import study_of
    from storydrift.terminal.findings import print_audit, print_findings
    from storydrift.terminal.printing import print_facts
    from storydrift.terminal.variables import print_study

    found = assess(load_results(folder))
    out = out or (folder if folder.is_dir() else folder.parent)
    study = study_of(found, by) if by else None
    with together():
        page = write_report(found, out, figures="wide", by=by or ())
        write_csv(found.summary, out / "summary.csv")
    where = ("Report", str(page))
    if not study:
        print_findings(found.results, out, everything, [where], found)
        return
    with held() as below:
        print_audit(found.results)
        print_facts([where])
    print_study(study, None if everything else SCREEN - len(below))
    print_lines(below)
