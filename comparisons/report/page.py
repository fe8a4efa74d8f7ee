"""Putting the page together."""

import json
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd

from approximations.quantities import QUANTITIES, is_capacity
from comparisons.databank.output_files import write_atomically
from comparisons.figures.method_colours import colour_of
from comparisons.report import (
    campaign_figures,
    drift_profiles,
    explorer,
    leaderboards,
    points,
    verdict,
)
from comparisons.report.figure_files import FigureFiles
from comparisons.report.formula_sources import formula_sources
from comparisons.report.ida_section import ida_section
from comparisons.report.links import file_links
from comparisons.report.target import target_section
from comparisons.report.variables import variable_sections
from comparisons.statistics.modification_factors import JanFactors
from comparisons.statistics.runs import ANALYSES
from comparisons.statistics.summary import FEWEST_RUNS
from comparisons.statistics.trends import FEWEST_CASES, symbol_and_unit
from comparisons.verdicts import leaderboard, wording
from comparisons.verdicts.answers import FEWEST_TO_BLAME
from comparisons.verdicts.assessment import Assessment
from comparisons.verdicts.ida import IdaTables
from comparisons.verdicts.variables import VariableStudy
from records import G

# No table of the page is longer, whatever the size of the campaign.
MOST_ROWS = 500
LONGEST_SETTING = 2000


def write_page(
    found: Assessment,
    ida: IdaTables | None,
    jan: JanFactors | None,
    study: VariableStudy,
    folder: Path,
    figures: str,
) -> Path:
    results, ranked = found.results, leaderboards.ranked_samples(found)
    files = FigureFiles(folder / "figures", wide=figures == "wide")
    profiles = {
        analysis: drift_profiles.gather(found, samples)
        for analysis in reversed(ANALYSES)
        if (samples := [s for s in ranked if s.method.analysis == analysis and len(s.runs.table)])
    }
    inputs = (
        campaign_figures.elevations_figure,
        campaign_figures.pushover_figure,
        campaign_figures.spectra_figure,
    )
    boards = leaderboards.boards(found, profiles, files, draw_all=figures != "main")
    profile_boards = leaderboards.profile_boards(found, boards, files)
    all_boards = leaderboards.in_order(boards + profile_boards)
    # With nothing on trial and no given responses to score, a lone frame is a building's check.
    one_building = len(results.frames) == 1 and not (
        found.subjects or results.provenance["settings"].get("results")
    )
    master_figure = campaign_figures.master_figure(results, files)  # programs may read its files
    page = environment().get_template("templates/report.html")
    html = page.render(
        found=found,
        titles={sample.method.name: sample.method.title for sample in ranked},
        boards=boards,
        profile_boards=profile_boards,
        all_boards=all_boards,
        verdicts=verdict.verdicts(found, all_boards),
        one_building=one_building,
        links=file_links(folder, results.folder),
        explorer=explorer.explorer_data(profiles),
        parity=points.parity_data(ranked),
        databank=points.databank_place(results, folder),
        profile_figures=[
            campaign_figures.profile_figure(*item, files) for item in profiles.items()
        ],
        master_figure=None if one_building else master_figure,
        input_figures=[figure(results, files) for figure in inputs],
        ida=ida and ida_section(ida, ranked, files),
        jan=jan,
        variables=variable_sections(study, files),
        design=target_section(results, files),
        **_facts(found),
    )
    files.remove_stale()
    path = folder / "report.html"
    write_atomically(path, html.encode(errors="replace"))
    return path


def _facts(found: Assessment) -> dict[str, Any]:
    results = found.results
    responses, audit = results.responses, results.audit
    named = responses["earthquake"].astype(str)
    provenance = {**results.provenance, "record_digests": None}  # they have a table of their own
    return {
        "results": results,
        "of_capacity": any(is_capacity(sample.quantity) for sample in found.samples),
        "sources": formula_sources([sample.method for sample in found.on_trial]),
        "benchmark": results.provenance.get("benchmark"),
        "earthquakes": named[named != ""].nunique(),
        "engines": [str(engine) for engine in responses["engine"].unique()],
        "statuses": pd.crosstab(responses["analysis"].astype(str), responses["status"].astype(str)),
        "failed": responses[responses["status"] != "ok"],
        "audit": audit.sort_values(["passed", "drift_difference"], ascending=[True, False])
        if len(audit)
        else audit,
        "audit_failures": int((audit["verdict"] == "disagrees").sum()) if len(audit) else 0,
        "audit_unchecked": int((audit["verdict"] == "unchecked").sum()) if len(audit) else 0,
        "settings": list(_flattened(provenance))[:MOST_ROWS],
    }


def _flattened(data: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in data.items():
        if isinstance(value, Mapping):
            yield from _flattened(value, f"{prefix}{key} · ")
        elif value not in (None, ""):
            text = value if isinstance(value, str) else json.dumps(value, default=str)
            cut = " … (the rest is in the databank)" if len(text) > LONGEST_SETTING else ""
            yield f"{prefix}{key}", text[:LONGEST_SETTING] + cut


def environment() -> jinja2.Environment:
    jinja = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    jinja.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    jinja.filters |= {
        "number": _number,
        "share": wording.share,
        "prose": _prose,
        "band": leaderboard.band,
        "counted": wording.count,
        "thousands": "{:,}".format,
        "rows": lambda table: list(table.head(MOST_ROWS).itertuples()),
        "colour": colour_of,
        "tint": leaderboards.tint,
        "position": leaderboards.position,
    }
    jinja.tests["known"] = pd.notna
    jinja.globals |= {
        "MOST_ROWS": MOST_ROWS,
        "FEWEST_CASES": FEWEST_CASES,
        "FEWEST_TO_BLAME": FEWEST_TO_BLAME,
        "FEWEST_RUNS": FEWEST_RUNS,
        "COLUMNS": leaderboard.COLUMNS,
        "MARKS": leaderboard.MARKS,
        "symbol_and_unit": symbol_and_unit,
        "QUANTITIES": QUANTITIES,
        "G": G,
        "FIGURES": verdict.FIGURES,
        "links": {},
    }
    return jinja


def _prose(sentences: list[str]) -> str:
    """A number stays on one line with its unit."""
    return re.sub(r"(?<=\d) (?=%|s\b)", "\N{NO-BREAK SPACE}", " ".join(sentences))


def _number(value: float, form: str = ".2f") -> str:
    """`form` is a format, which a missing, infinite or huge value overrides."""
    if pd.isna(value):
        return wording.DASH
    return wording.number(value) if abs(value) >= 1e5 and form != "d" else format(value, form)
