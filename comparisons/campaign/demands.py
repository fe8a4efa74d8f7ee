"""A campaign's demands as pelicun loads them: a file for each frame at each intensity."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from comparisons.databank.output_files import file_stem, remove_output, write_atomically, write_csv
from comparisons.databank.results import Results
from comparisons.statistics.runs import ONE_STRIPE, Runs, levels, on_grid, were_given
from records import G

_OWN_NAME = re.compile(r".+-level\d+\.csv|index\.csv")


def write_demands(results: Results, folder: Path) -> None:
    """An IDA has none: its curves end at different intensities, so a step is no fair sample."""
    runs = results.responses[on_grid(results)].query("analysis == 'nonlinear'")
    runs = runs[["frame", "record", "scale", "status", "sa_g"]].assign(
        level=levels(Runs(runs, results))
    )
    index: list[dict[str, object]] = []
    taken: set[str] = set()
    for frame, own in runs.groupby("frame", sort=False, observed=True):
        if own.groupby("record", observed=True).size().nunique() > 1:
            index.append({"frame": frame, "note": "its records do not share their intensities"})
            continue
        stem, peaks = file_stem(str(frame), taken), results.story_peaks(own.index)
        for number, stripe in own.groupby("level"):
            ok = stripe[stripe["status"] == "ok"]
            name = f"{stem}-level{number}.csv"
            text = _table(results, ok, peaks[peaks["case"].isin(ok.index)])
            if text:
                write_atomically(folder / name, text)
            collapsed = int((stripe["status"] == "collapsed").sum())
            index.append(
                {
                    "file": name if text else None,
                    "frame": frame,
                    "level": number,
                    "median_sa_g": stripe["sa_g"].median(),
                    "runs": len(stripe),
                    "finished": len(ok),
                    "collapsed": collapsed,
                    "failed": len(stripe) - len(ok) - collapsed,
                }
                | (_doubt(stripe["sa_g"]) if were_given(results) else {})
            )
    if index:
        write_csv(pd.DataFrame(index, dtype=object), folder / "index.csv")


def remove_old_demands(folder: Path) -> None:
    """All that the open set of outputs does not write."""
    for path in folder.glob("*.csv"):
        if _OWN_NAME.fullmatch(path.name):
            remove_output(path)


def _doubt(sa_g: pd.Series) -> dict[str, object]:
    """A table of results does not say which of its runs belong together."""
    low, high = sa_g.min(), sa_g.max()
    note = f"Sa(T1) runs from {low:.3g} to {high:.3g} g: check that these runs are one intensity"
    return {"note": note} if high > ONE_STRIPE * low else {}


def _table(results: Results, runs: pd.DataFrame, peaks: pd.DataFrame) -> str:
    """Headings read event-type-location-direction. Floor 0 is the ground."""
    if not len(runs) or peaks["case"].nunique() != len(runs):
        return ""

    def by_story(column: str) -> np.ndarray:
        return np.abs(peaks[column].to_numpy()).reshape(len(runs), -1)

    ground = runs["scale"].to_numpy() * [results.records[name].pga / G for name in runs["record"]]
    kinds = [
        ("PFA", 0, "g", np.column_stack([ground, by_story("floor_acceleration_g")])),
        ("PID", 1, "unitless", by_story("drift")),
        ("RID", 1, "unitless", by_story("residual_drift")),
    ]
    columns = [
        (f"1-{kind}-{location}-1", unit, *[f"{value:.6g}" for value in values])
        for kind, first, unit, table in kinds
        if not np.isnan(table).any()  # results from elsewhere may lack a kind
        for location, values in enumerate(table.T.tolist(), first)
    ]
    labels = ("", "Units", *map(str, range(len(runs))))
    return "".join(",".join(row) + "\n" for row in zip(labels, *columns, strict=True))
