"""`storydrift history`: one frame under one record, step by step."""

import webbrowser
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from comparisons.verdicts.wording import number
from storydrift.commands.one_case import RecordName, SaG, Scale, one_record, scale_for
from storydrift.commands.record import Component, Dt, Layout, Units
from storydrift.terminal import console
from storydrift.terminal.buildings import introduce
from storydrift.terminal.printing import print_facts, print_json, print_paragraph, print_table
from storydrift.terminal.screen import SCREEN, Everything, held, print_lines

if TYPE_CHECKING:
    from comparisons import History


def command(
    source: Annotated[
        str,
        typer.Argument(
            metavar="FRAME", help="A TOML file or a catalog name; with --case, a campaign's folder."
        ),
    ],
    record_name: RecordName = None,
    case: Annotated[
        str | None, typer.Option(metavar="ID", help="Repeat this case_id of responses.csv.")
    ] = None,
    scale: Scale = None,
    sa_g: SaG = None,
    elastic: Annotated[bool, typer.Option("--elastic", help="Let no hinge yield.")] = False,
    engine: Annotated[
        str | None, typer.Option(help="opensees or fast; by default opensees, or the case's own.")
    ] = None,
    refine: Annotated[
        int | None, typer.Option(metavar="N", help="Cut the time step into this many parts.")
    ] = None,
    collapse_drift: Annotated[
        float | None,
        typer.Option(metavar="RATIO", help="The story drift that ends the run; 0.1 by default."),
    ] = None,
    dt: Dt = None,
    units: Units = None,
    layout: Layout = None,
    component: Component = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="A folder for the page, figures and traces.")
    ] = None,
    everything: Everything = False,
    open_page: Annotated[
        bool, typer.Option("--open", help="Open the page that --out writes in a browser.")
    ] = False,
) -> None:
    """Run one frame under one record, or repeat a stored case, and show its response in time."""
    from analyses import ENGINES
    from comparisons import CampaignError, rerun_case, run_history
    from comparisons.inputs.frame_files import load_frame
    from comparisons.inputs.values import check_choice

    if open_page and out is None:
        raise CampaignError("--open shows the page that --out writes: add --out DIR")
    reading: dict[str, Any] = {"dt": dt, "units": units, "layout": layout, "component": component}
    if case is not None:
        fixed = {"scale": scale, "sa-g": sa_g, "collapse-drift": collapse_drift, **reading}
        given = {"RECORD": record_name, "--elastic": elastic or None}
        given |= {f"--{flag}": value for flag, value in fixed.items()}
        if extra := [name for name, value in given.items() if value is not None]:
            raise CampaignError(f"--case repeats a run as it was: leave out {', '.join(extra)}")
        _check(out)
        history = rerun_case(source, case, engine=engine, refine=refine)
    elif Path(source).is_dir() and (
        record_name is None or Path(source, "databank.sqlite").exists()
    ):
        raise CampaignError(
            f"{source} is a folder: give --case ID, with a case_id of its responses.csv"
        )
    elif record_name is None:
        raise CampaignError("give a record after the frame: a file, or a name like RSN953_MUL009")
    elif elastic and collapse_drift is not None:
        raise CampaignError("an elastic frame never collapses: leave out --collapse-drift")
    else:
        engine = "opensees" if engine is None else engine
        check_choice("--engine", engine, ENGINES)
        frame, record = load_frame(source), one_record(record_name, **reading)
        introduce([frame])
        factor = scale_for(frame, record, scale, sa_g, engine)
        rules: dict[str, Any] = {"refine": refine, "collapse_drift": collapse_drift}
        rules = {name: value for name, value in rules.items() if value is not None}
        _check(out)
        history = run_history(frame, record, scale=factor, engine=engine, elastic=elastic, **rules)
    _show(history, as_json, everything)
    if out:
        page = history.write(out)
        (console.err.print if as_json else print)(f"Page, figures and traces: {page}")
        if open_page and not webbrowser.open(page.resolve().as_uri()):
            console.err.print("warning: no browser was found, so open the page yourself")


def _check(out: Path | None) -> None:
    from comparisons.databank.output_files import check_outputs
    from comparisons.one_frame.history_page import FILES

    if out is not None:
        check_outputs(out, FILES)


def _show(history: "History", as_json: bool, everything: bool) -> None:
    from comparisons.one_frame.history_page import outcome, setting

    summary = history.summary()
    if as_json:
        print_json(summary)
        stopped = [] if summary["status"] == "ok" else outcome(summary)[:1]
        for note in (*stopped, *summary["notes"]):
            console.err.print(f"warning: {note}")
    else:
        headline, *rest = outcome(summary)
        case = "{frame} under {record}. ".format(**summary) + setting(summary)
        with held() as answer:
            print_facts([("Result", headline), ("Also", " ".join(rest)), ("Case", case)])
            print_facts(("Note", note) for note in summary["notes"])
        print_lines(answer)
        if summary["status"] == "ok":
            _print_peaks(summary, None if everything else max(SCREEN - len(answer) - 4, 1))


def _print_peaks(summary: dict[str, Any], most: int | None) -> None:
    """Of the `most` stories that drift most."""
    keys = "drifts", "residual_drifts", "floor_displacements_m", "floor_accelerations_g"
    rows = [
        [str(story), number(100 * drift), f"{100 * residual:z.3f}", number(sway), number(shaking)]
        for story, (drift, residual, sway, shaking) in enumerate(
            zip(*(summary[key] for key in keys), strict=True), 1
        )
    ]
    largest = sorted(range(len(rows)), key=lambda at: -summary["drifts"][at])[:most]
    shown = [rows[at] for at in sorted(largest, reverse=True)]
    print()
    print_table(["story", "drift (%)", "residual (%)", "floor (m)", "floor (g)"], shown)
    if len(shown) < len(rows):
        print_paragraph(f"These stories drift the most. --all prints all {len(rows)}.", "dim")
