"""A paper's study as an ordinary campaign, followed by the test of its claims."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path
from typing import Protocol, cast

from comparisons.databank.results import Results
from comparisons.errors import RunError
from comparisons.inputs.campaign import Campaign
from comparisons.inputs.values import check_choice
from comparisons.reproductions.findings import Findings
from comparisons.reproductions.paper_records.library import Library, read_library
from comparisons.reproductions.paper_records.selection import Selection

PAPERS = ("iwan", "akkar", "mode-acceleration", "jan", "karavasilis")
REDUCED = "REDUCED (--quick): not the paper's study"


class Paper(Protocol):
    """What the module of each paper offers."""

    TITLE: str
    select: Callable[[Library | None, bool], Selection]
    campaign: Callable[[Selection, bool], Campaign]
    findings: Callable[[Results, Selection, bool], Findings]


@dataclass(frozen=True, eq=False)
class Study:
    paper: Paper
    selection: Selection
    campaign: Campaign
    quick: bool

    @property
    def basis(self) -> str:
        return basis(self.quick, self.campaign.engine, self.selection.description)

    def findings(self, results: Results) -> Findings:
        """From the results of this study's campaign."""
        statuses = results.responses["status"].value_counts()
        counts = ", ".join(f"{count:,} {status}" for status, count in statuses.items() if count)
        if not statuses.get("ok"):
            raise RunError(f"no run finished ({counts}): responses.csv gives each one's reason")
        found = self.paper.findings(results, self.selection, self.quick)
        return replace(
            found,
            tables={"records": self.selection.table(), **found.tables},
            notes=[*self.selection.notes, *found.notes, f"Runs: {counts}."],
        )


def prepare(
    name: str,
    *,
    records: Path | None = None,
    units: str | None = None,
    engine: str = "opensees",
    quick: bool = False,
) -> Study:
    """Choose the records and set up the campaign. Nothing is analysed or written."""
    check_choice("the paper", name, PAPERS)
    paper = cast(Paper, import_module(f"{__package__}.{name.replace('-', '_')}"))
    selection = paper.select(None if records is None else read_library(records, units), quick)
    title = f"{paper.TITLE}: {basis(quick, engine, selection.description)}"
    campaign = replace(paper.campaign(selection, quick), engine=engine, name=title)
    return Study(paper, selection, campaign, quick)


def basis(quick: bool, engine: str, *facts: str) -> str:
    return "; ".join([REDUCED if quick else "Full size", *facts, f"{engine} engine"])
