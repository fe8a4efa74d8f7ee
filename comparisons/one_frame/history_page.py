"""What a history shows: its sentences, its tables, and its page with figures and a time slider."""

import json
import math
from collections.abc import Iterator
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import numpy as np
import pandas as pd

from analyses import Traces
from analyses.hinge_laws import Brittle
from analyses.outside import Building
from analyses.results import Array
from analyses.structure import structure_of
from analyses.traces import HingeTrace
from comparisons.databank.output_files import remove_output, together, write_atomically, write_csv
from frames import Frame
from frames.elevation import member_lines
from frames.model.schedule import model_parts
from records import G

if TYPE_CHECKING:  # matplotlib and Jinja are loaded only to write the page
    from comparisons.report.figure_files import FigureFiles, PageFigure

TABLES = ("traces.csv", "hinge_peaks.csv", "hinge_traces.csv", "energy.csv")
FILES = (*TABLES, "history.json")
HINGE_DIGITS = 5  # of a hinge's peak; its table is by far the largest
CELLS_AT_ONCE = 500_000
MOST_STEPS = 4000
LEVELS = 2000  # a series is sent as whole numbers, up to this at its peak
LOOP_LEVELS = 100  # a loop gets a point each time its rotation moves by this part of its peak
STIRRING = 0.1  # of the peak drift
LEAD_IN = 1.0  # s
STOPPED = {"collapsed": "The frame collapsed", "not_converged": "The run did not converge"}


def setting(s: dict[str, Any]) -> str:
    engine = "OpenSees" if s["engine"] == "opensees" else "the fast engine"
    own = f", on top of the record's own {s['record_scale']:.4g}," if s["record_scale"] != 1 else ""
    return (
        f"{s['analysis'].capitalize()} history{' without P-delta' * (s['p_delta'] is False)} in "
        f"{engine}, in steps of {s['time_step_s']:.3g} s. At scale {s['scale']:.4g}{own} the PGA "
        f"is {s['pga_g']:.3g} g, and Sa is {s['sa_g']:.3g} g at T1 = {s['period_s']:.3g} s."
    )


def outcome(s: dict[str, Any]) -> list[str]:
    """The headline comes first."""
    springs = "hinges and panel springs" if s["panel_zones"] else "hinges"
    hinges = f"{s['hinges_yielded']} of {s['hinges']} {springs}"
    if s["status"] == "ok":
        story = s["drifts"].index(s["max_drift"]) + 1
        sentences = [
            f"The largest drift is {100 * s['max_drift']:.3g} %, in story {story}.",
            f"The roof moves {s['roof_m']:.3g} m, and the base shear reaches "
            f"{s['base_shear_kn']:,.{0 if s['base_shear_kn'] >= 100 else 3}f} kN.",
        ]
        if s["analysis"] == "nonlinear" and s["hinges"] is None:
            sentences.append(f"The model {'went inelastic' if s['yielded'] else 'stayed elastic'}.")
        elif s["analysis"] == "nonlinear":
            sentences.append(f"{hinges} yielded." if s["hinges_yielded"] else "No hinge yielded.")
    else:
        reached = s["until_stopped"]
        story = reached["drifts"].index(reached["max_drift"]) + 1
        formed = "" if s["hinges"] is None else f"{hinges} had yielded, and "
        sentences = [
            f"{STOPPED[s['status']]}: {s['message']}. It has no peaks to report.",
            f"By then {formed}story {story} had drifted the most.",
        ]
    if s["matches_stored"]:
        same = "peaks" if s["status"] == "ok" else "status"
        sentences.append(f"This run repeats the stored {same} of case {s['case_id']}.")
    return sentences


@together()
def write_history(frame: Building, traces: Traces, summary: dict[str, Any], folder: Path) -> Path:
    hinges = hinge_table(traces)
    tables = _floor_traces(traces), hinges, _hinge_traces(traces), _energy(traces)
    for name, table in zip(TABLES, tables, strict=True):
        if isinstance(frame, Frame) or name == TABLES[0]:
            write_csv(table, folder / name)
        else:  # an earlier run's would pass for this one's
            remove_output(folder / name)
    write_atomically(folder / "history.json", json.dumps(summary, indent=2) + "\n")
    return _write_page(frame, traces, summary, hinges, folder)


def hinge_table(traces: Traces) -> pd.DataFrame:
    """A row for each hinge. Its number names its columns in hinge_traces.csv."""
    rows = [
        (
            number,
            *asdict(hinge.place).values(),
            hinge.yield_moment / 1e3,
            math.nan if hinge.yield_time is None else round(hinge.yield_time, 9),
            np.abs(hinge.moment).max() / 1e3,
            np.abs(hinge.rotation).max(),
            hinge.rotation[-1],
            np.trapezoid(hinge.moment, hinge.rotation) / 1e3,
            traces.response.status,
        )
        for number, hinge in enumerate(traces.hinges, 1)
    ]
    place = ["hinge", "member", "story", "position", "end", "x_m", "y_m"]
    first_yield = ["yield_moment_knm", "yield_time_s"]
    reached = ["peak_moment_knm", "peak_rotation_rad", "final_rotation_rad", "work_kj", "status"]
    return pd.DataFrame(rows, columns=[*place, *first_yield, *reached])


def _floor_traces(traces: Traces) -> pd.DataFrame:
    columns = {"time_s": traces.time.round(9), "ground_g": traces.ground_acceleration / G}
    for floor in range(traces.drifts.shape[1]):
        columns[f"floor{floor + 1}_m"] = traces.floor_displacements[:, floor]
        columns[f"drift{floor + 1}"] = traces.drifts[:, floor]
        columns[f"floor{floor + 1}_g"] = traces.floor_accelerations[:, floor] / G
    return pd.DataFrame(columns | {"base_shear_kn": traces.base_shear / 1e3})


def _hinge_traces(traces: Traces) -> Iterator[pd.DataFrame]:
    columns = {"time_s": traces.time.round(9)}
    for number, hinge in enumerate(traces.hinges, 1):
        columns[f"hinge{number}_moment_knm"] = _rounded(hinge.moment / 1e3)
        columns[f"hinge{number}_rotation_rad"] = _rounded(hinge.rotation)
    rows = CELLS_AT_ONCE // len(columns)
    for start in range(0, len(traces.time), rows):
        yield pd.DataFrame({name: values[start : start + rows] for name, values in columns.items()})


def _rounded(values: Array) -> Array:
    peak = np.abs(values).max()
    return values.round(HINGE_DIGITS - math.floor(math.log10(peak))) if peak else values


def _energy(traces: Traces) -> pd.DataFrame:
    energies = vars(traces.energy) if traces.energy else {}
    terms = {f"{name}_kj": joules / 1e3 for name, joules in energies.items()}
    return pd.DataFrame({"time_s": traces.time.round(9)} | terms)


def _write_page(
    frame: Building, traces: Traces, summary: dict[str, Any], hinges: pd.DataFrame, folder: Path
) -> Path:
    from comparisons.figures.journal import journal_type
    from comparisons.report.figure_files import FigureFiles
    from comparisons.report.links import file_links
    from comparisons.report.page import environment

    formed = hinges.assign(label=[hinge.place.label for hinge in traces.hinges])
    formed = formed.dropna(subset="yield_time_s").sort_values("yield_time_s", kind="stable")
    with journal_type():
        pictures = _figures(frame, traces, FigureFiles(folder / "figures"))
    page = environment().get_template("templates/history.html")
    html = page.render(
        summary=summary,
        setting=setting(summary),
        building=_whole_building(frame, traces) if isinstance(frame, Frame) else "",
        outcome=outcome(summary),
        formed=formed,
        pictures=pictures,
        links=file_links(folder),
        player=player_data(frame, traces),
    )
    path = folder / "history.html"
    write_atomically(path, html.encode(errors="replace"))
    return path


def _whole_building(frame: Frame, traces: Traces) -> str:
    """The parts that a bare frame lacks, and how many of the brittle hinges broke."""
    laws = filter(None, structure_of(frame).hinges)
    broken: dict[str, list[bool]] = {}
    for law, hinge in zip(laws, traces.hinges, strict=True):
        if isinstance(law, Brittle):
            past = hinge.rotation.max() > law.breaks[0] or -hinge.rotation.min() > law.breaks[1]
            kind = "shear tabs" if hinge.place.member == "shear tab" else "brittle welds"
            broken.setdefault(kind, []).append(past)
    sentences = [f"Of {len(each)} {kind}, {sum(each)} broke." for kind, each in broken.items()]
    if parts := model_parts(frame):
        sentences.insert(0, f"The building has {'; '.join(parts)}.")
    return " ".join(sentences)


def _figures(
    frame: Building, traces: Traces, files: "FigureFiles"
) -> "dict[str, PageFigure | None]":
    from comparisons.figures import history as figures

    finished, yielded = traces.response.status == "ok", bool(traces.yielded_hinges)
    plans = {
        "traces": (
            True,
            partial(figures.traces_figure, traces),
            "The ground, the roof, the story that drifts the most, and the base shear.",
        ),
        "peaks": (
            finished,
            partial(figures.peaks_figure, frame, traces),
            "The peaks over the height. Accelerations are absolute, and start from the ground's.",
        ),
        "hinges": (
            isinstance(frame, Frame),
            partial(figures.hinges_figure, cast(Frame, frame), traces),
            "The elevation, with a dot for each hinge that formed.",
        ),
        "loops": (
            yielded,
            partial(figures.loops_figure, traces),
            "The hinges that turn the most, with the worst of each kind of member.",
        ),
        "energy": (
            traces.energy is not None,
            partial(figures.energy_figure, traces),
            "The four terms are stacked, and the line is the input.",
        ),
    }
    pictures: dict[str, PageFigure | None] = dict.fromkeys(plans)
    for name, (wanted, draw, caption) in plans.items():
        if wanted:
            pictures[name] = files.add(f"history-{name}", draw, caption)
        else:  # an earlier run's would pass for this one's
            for suffix in ("png", "pdf"):
                remove_output(files.folder / f"history-{name}.{suffix}")
    return pictures


def player_data(frame: Building, traces: Traces) -> dict[str, Any]:
    quantities = {
        "ground": traces.ground_acceleration[:, None] / G,
        "drift": 100 * traces.drifts,
        "sway": traces.floor_displacements,
        "acceleration": traces.floor_accelerations / G,
        "shear": traces.base_shear[:, None] / 1e3,
    }
    # Evenly spaced steps would miss the peaks, so the step of each is kept too.
    spaced = np.linspace(0, len(traces.time) - 1, MOST_STEPS).round().astype(int)
    peaks = [np.abs(values).argmax(axis=0) for values in quantities.values()]
    steps = np.unique(np.concatenate([spaced, *peaks]))
    story = int(traces.response.drifts.argmax())
    return {
        "time": traces.time[steps].round(6).tolist(),
        "start": int(np.abs(traces.drifts[steps, story]).argmax()),
        "opening": _opening(traces, story),
        "story": story,
        **{name: list(map(_packed, values[steps].T)) for name, values in quantities.items()},
        "heights": np.cumsum([0.0, *(each.height for each in frame.stories)]).tolist(),
        **_drawing(frame, traces, steps),
    }


def _opening(traces: Traces, story: int) -> float:
    """The time from which Play starts: a little before the frame stirs or any hinge forms."""
    drift = np.abs(traces.drifts[:, story] - traces.drifts[0, story])
    stirs = traces.time[np.argmax(drift >= STIRRING * drift.max())]
    first = min([stirs, *(hinge.yield_time or 0.0 for hinge in traces.yielded_hinges)])
    return max(float(first) - LEAD_IN, 0.0)


def _drawing(frame: Building, traces: Traces, shown: np.ndarray) -> dict[str, Any]:
    if not isinstance(frame, Frame):
        return {"members": frame.outline().tolist(), "hinges": []}
    return {
        "members": [[*start, *end] for start, end in member_lines(frame)],
        "hinges": [
            _hinge(frame, traces, number, hinge, shown)
            for number, hinge in enumerate(traces.hinges, 1)
            if hinge.yield_time is not None
        ],
    }


def _packed(values: Array) -> dict[str, Any]:
    peak = float(np.abs(values).max())
    whole = np.round(values / (peak or 1) * LEVELS).astype(int)
    return {"peak": peak, "unit": peak / LEVELS, "values": whole.tolist()}


def _hinge(
    frame: Frame, traces: Traces, number: int, hinge: HingeTrace, shown: np.ndarray
) -> dict[str, Any]:
    """A hinge that is not flowing keeps its rotation, so few steps give its whole loop.

    Its moment never rests, so `changes` gives that at each of the slider's steps, `shown`.
    """
    from comparisons.figures import history as figures

    turning = np.sign(np.diff(hinge.rotation))
    corners = np.flatnonzero(np.diff(turning)) + 1
    moves = np.flatnonzero(
        np.diff(np.round(hinge.rotation / figures.peak_rotation(hinge) * LOOP_LEVELS))
    )
    extremes = [0, hinge.moment.argmin(), hinge.moment.argmax(), len(traces.time) - 1]
    flowing = shown[1:][np.diff(_packed(hinge.rotation[shown])["values"]) != 0]
    steps = np.unique(np.concatenate([corners, moves + 1, extremes, flowing]))
    moment = _packed(hinge.moment[steps] / 1e3)
    levels = np.round(hinge.moment[shown] / 1e3 / moment["unit"]).astype(int)
    return {
        "number": number,
        "label": hinge.place.label,
        "at": figures.drawn_at(frame, hinge),
        "formed": round(hinge.yield_time or 0.0, 6),
        "time": traces.time[steps].round(6).tolist(),
        "rotation": _packed(hinge.rotation[steps]),
        "moment": moment,
        "changes": np.diff(levels, prepend=0).tolist(),
    }
