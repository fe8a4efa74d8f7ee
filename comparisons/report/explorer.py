"""The numbers behind the page's profile picker, kept within a fixed size."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from comparisons.figures.axes import spread
from comparisons.figures.method_colours import PALETTE, colour_of
from comparisons.report.drift_profiles import Curve, Profiles
from comparisons.report.points import case_ids, rounded
from comparisons.statistics.bootstrap import Array

# The picker's single runs hold at most about this many drifts, at some five bytes each.
BUDGET = 300_000
PER_RUN = 10  # a run's own labels weigh as much as this many drifts
MOST_VIEWS = 72  # of an analysis; a view is a frame at one intensity
MOST_REASONS = 1000  # many hold a number, and so differ from run to run
NO_REASON = "the run is outside its range, or it gave no estimate"


def explorer_data(analyses: Mapping[str, Profiles]) -> dict[str, Any]:
    """A frame's bands rest on all of its runs. Frames and single runs are thinned to fit."""
    views = {name: _views(each) for name, each in analyses.items()}
    weight = sum(
        len(rows) * _weight(analyses[name], rows) for name in views for rows in views[name].values()
    )
    share = min(BUDGET / max(weight, 1), 1)
    records: dict[str, int] = {}
    reasons = {NO_REASON: 0}
    data: dict[str, Any] = {
        name: {
            "methods": [_described(curve) for curve in each.curves],
            "views": [
                _view(each, key, rows, share, records, reasons) for key, rows in views[name].items()
            ],
        }
        for name, each in analyses.items()
    }
    frames = {name for each in analyses.values() for name in each.all_runs.table["frame"].unique()}
    return {
        "analyses": data,
        "records": list(records),
        "reasons": list(reasons),
        "colours": PALETTE,
        "frames": {
            "shown": len({key[0] for each in views.values() for key in each}),
            "all": len(frames),
        },
        "runs": {
            "shown": sum(len(view["runs"]) for each in data.values() for view in each["views"]),
            "all": sum(len(each.all_runs.table) for each in analyses.values()),
        },
    }


def _views(profiles: Profiles) -> dict[tuple[str, int], np.ndarray]:
    frames = list(dict.fromkeys(frame for frame, _ in profiles.views))
    shown = set(spread(frames, max(len(frames) * MOST_VIEWS // len(profiles.views), 1)))
    return {key: rows for key, rows in profiles.views.items() if key[0] in shown}


def _weight(profiles: Profiles, rows: np.ndarray) -> int:
    stories = profiles.stories(rows)
    return PER_RUN + stories + sum(min(stories, c.drifts.shape[1]) + 1 for c in profiles.curves)


def _described(curve: Curve) -> list[str]:
    notes = [" (ground story)"] * (curve.shape == "ground_drift") + [
        " (given the roof)"
    ] * curve.method.uses_exact_roof
    return [curve.label + "".join(notes), curve.shape, colour_of(curve.method), curve.method.name]


def _view(
    profiles: Profiles,
    key: tuple[str, int],
    rows: np.ndarray,
    share: float,
    names: dict[str, int],
    reasons: dict[str, int],
) -> dict[str, Any]:
    (frame, level), stories = key, profiles.stories(rows)
    band, finished = profiles.band(rows), rows[profiles.finished[rows]]
    picked = spread(rows.tolist(), max(int(len(rows) * share), 1))
    table = profiles.runs.iloc[picked]
    labels = zip(
        *(table[name].tolist() for name in ("record", "scale", "status")),
        case_ids(table),
        strict=True,
    )
    exact = _rows(profiles.exact[picked, :stories])
    estimates = [
        [
            drifts or _numbered(reason, reasons)
            for drifts, reason in zip(
                _rows(curve.drifts[picked, :stories]), curve.reasons[picked], strict=True
            )
        ]
        for curve in profiles.curves
    ]
    return {
        "frame": frame,
        "level": profiles.intensity(rows, level),
        "stories": stories,
        "finished": len(finished),
        "total": len(rows),
        "band": None if band is None else _rows(band),
        "peak": _median_peak(profiles.exact[finished, :stories]) if len(finished) else 0,
        "medians": [
            _medians(profiles, curve, rows)
            or _numbered(_commonest(curve.reasons[finished]), reasons)
            for curve in profiles.curves
        ],
        "runs": [
            [names.setdefault(record, len(names)), float(f"{scale:.4g}"), status, case, *drifts]
            for (record, scale, status, case), *drifts in zip(
                labels, exact, *estimates, strict=True
            )
        ],
    }


def _commonest(reasons: np.ndarray) -> str:
    """Of the reasons of a view's finished runs."""
    if not len(reasons):
        return "no run finished"
    counts = pd.Series(reasons).dropna().astype(str).value_counts()
    if len(counts) > 1:
        return f"it covers none of these runs; in {counts.iloc[0]} of them, {counts.index[0]}"
    return str(counts.index[0]) if len(counts) else ""


def _numbered(reason: Any, reasons: dict[str, int]) -> int:
    """Its place in `reasons`, to which it is added while there is room."""
    text = reason.rstrip(".") if isinstance(reason, str) else ""
    if text and len(reasons) < MOST_REASONS:
        reasons.setdefault(text, len(reasons))
    return reasons.get(text, 0)


def _medians(profiles: Profiles, curve: Curve, rows: np.ndarray) -> list[Any] | int:
    """The median profile, the medians of each run's peak and of its ratio, and the runs in them.

    The peak of a median profile is no median of peaks: it is lower, for the worst story moves.
    """
    covered, stories = profiles.covered(curve, rows), profiles.stories(rows)
    if not len(covered):
        return 0
    drifts = curve.drifts[covered, :stories]
    exact = profiles.exact[covered, : 1 if curve.shape == "ground_drift" else stories]
    ratio = round(float(np.median(drifts.max(axis=1) / exact.max(axis=1))), 3)
    return [rounded(100 * np.median(drifts, axis=0)), _median_peak(drifts), ratio, len(covered)]


def _median_peak(drifts: Array) -> float:
    return float(f"{100 * np.median(drifts.max(axis=1)):.3g}")


def _rows(drifts: Array) -> list[Any]:
    """Each row in percent; 0 for a row that is not known."""
    known = (drifts[:, 0] > 0).tolist()
    return [row if ok else 0 for row, ok in zip(rounded(100 * drifts), known, strict=True)]
