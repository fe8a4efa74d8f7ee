"""What the methods say of one frame, with no nonlinear history of the frame."""

import math
import warnings
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

import approximations
from analyses import check_gravity
from analyses.outside import Building
from approximations import Estimate, FrameSummary, Method, Motion, builtin_methods
from approximations.inputs.strength import strength_ratio
from approximations.quantities import QUANTITIES
from comparisons.buildings.notes import pushover_note
from comparisons.databank.rows import quantities
from comparisons.databank.stored_frame import StoredFrame
from comparisons.errors import CampaignError
from comparisons.inputs.inventories import read_one
from comparisons.inputs.values import positive
from comparisons.one_frame.bands import sketches
from comparisons.one_frame.bands.band import Bands
from comparisons.one_frame.bands.case import CaseBands
from comparisons.one_frame.bands.doubts import check_moves
from comparisons.one_frame.bands.ranges import outside_range
from comparisons.one_frame.bands.whole import is_bare
from comparisons.one_frame.inventory import ANSWERS, LIMIT, Sketch, answers, doubts_of
from comparisons.one_frame.prediction import Prediction
from frames import Frame
from records import DesignSpectrum, Record

DRIFTS = ("max_drift", "ground_drift")
COLUMNS = [
    *("method", "title", "analysis", "quantity", "estimate", "in_range", "reason"),
    *("low", "high", "chance_over_limit", "chance_of_collapse", "error", "like_runs", "profile"),
    *("corrected", "headline"),
]


def estimate(
    frame: "Building | Mapping[str, Any] | pd.Series",
    shaking: Record | DesignSpectrum,
    *,
    scale: float = 1.0,
    limit: float = LIMIT,
    engine: str = "fast",
) -> Prediction:
    """Each method's estimate for a frame under a record or a design spectrum, with its band.

    The frame is pushed over but not shaken. The bands, and the chance that the drift passes
    `limit`, were fitted to exact runs; docs/estimate.md tells how well they hold.

    Args:
        frame: a frame, or a building of the user's own. One that has no model is a dict with the
            columns of `inventory` as its keys, or a row of such a table.
        shaking: a record or a design spectrum.
        scale: a factor on the shaking.
        limit: a story drift, as a ratio.
        engine: "fast" or "opensees", for a frame's pushovers.
    """
    known = isinstance(frame, Building | Mapping | pd.Series)
    if not known or not isinstance(shaking, Record | DesignSpectrum):
        raise CampaignError("estimate takes one Frame, and one Record or design spectrum")
    limit = positive("the drift limit", limit, 0.1)
    check_moves(shaking)
    if not isinstance(frame, Building):
        return _without_model(dict(frame), Motion(shaking, scale), limit)
    summary, motion = _summary(frame, engine), Motion(shaking, scale)
    ratio = strength_ratio(summary, motion)
    if outside := outside_range(summary, ratio):
        warnings.warn(
            f"{frame.name} is outside the benchmark's range, so it gets no bands: "
            f"{'; '.join(outside)}",
            stacklevel=2,
        )
    bands = CaseBands(frame, summary, motion, outside)
    rows, banded = [], []
    for method in (method for method in builtin_methods() if not method.uses_exact_roof):
        found = approximations.evaluate(method, summary, motion)
        if found.error is not None:
            warnings.warn(f"{method.name} failed: {found.reason}", stacklevel=2)
        for quantity in quantities(method):
            rows.append(_row(method, quantity, found, bands))
            if found.in_range and bands.model_of(method, quantity):
                banded.append((method, rows[-1]))
    _add_bands(banded, bands, limit)
    whole = None
    if is_bare(frame) and (wider := bands.whole_building()):
        low, high = wider.interval()
        whole = low.item(), high.item()
    table = _ranked(rows)
    doubts = _warned(frame.name, bands.doubts, stacklevel=3)
    return Prediction(
        summary, motion, limit, ratio, table, outside, bands.no_headline, whole, doubts
    )


def _warned(name: str, doubts: list[str], stacklevel: int) -> tuple[str, ...]:
    for doubt in doubts:
        warnings.warn(f"the band of {name} may not hold: {doubt}", stacklevel=stacklevel)
    return tuple(doubts)


def _without_model(keys: dict[str, Any], motion: Motion, limit: float) -> Prediction:
    given = read_one(keys, str(keys.get("name", "the building")))
    found = answers(given, motion.record, abs(motion.scale), limit).iloc[0]
    frame = Sketch(
        name=found["name"],
        stories=int(given["stories"].item()),
        height=float(given["height"].item()),
        period=float(found["period_s"]),
        vy_over_w=float(found["vy_over_w"]),
        damping=float(found["damping"]),
        assumed=tuple(found["assumed"].split()),
    )
    if reason := found["reason"]:
        warnings.warn(f"{frame.name} gets no band: {reason}", stacklevel=3)
    method = next(method for method in builtin_methods() if method.name == sketches.METHOD)
    row = {
        **{"method": method.name, "title": method.title, "analysis": method.analysis},
        **{"quantity": "max_drift", "in_range": not reason, "reason": reason},
        **{"corrected": found["max_drift"], "headline": not reason},
        **{name: found[name] for name in ("estimate", *ANSWERS[1:])},
    }
    outside = [reason] if reason else []
    doubts = _warned(frame.name, [] if reason else doubts_of(motion.record), stacklevel=4)
    return Prediction(frame, motion, limit, math.nan, _ranked([row]), outside, reason, None, doubts)


def _row(method: Method, quantity: str, found: Estimate, bands: CaseBands) -> dict[str, Any]:
    return {
        **{"method": method.name, "title": method.title, "analysis": method.analysis},
        **{"quantity": quantity, "estimate": found.values.get(quantity, math.nan)},
        **{"in_range": found.in_range, "reason": found.reason},
        "profile": None if found.profile is None else found.profile.tolist(),
        "headline": bands.is_headline(method, quantity),
    }


def _add_bands(rows: list[tuple[Method, dict[str, Any]]], bands: CaseBands, limit: float) -> None:
    """To all the rows at once, which takes little longer than to one."""
    if not rows:
        return
    every = Bands.joined([bands.of(m, row["quantity"], row["estimate"]) for m, row in rows])
    error = every.error([row["estimate"] for _, row in rows])
    figures = *every.interval(), every.middle, error, every.chance_above(limit), every.collapsed
    for (method, row), numbers in zip(rows, np.transpose(figures).tolist(), strict=True):
        row["low"], row["high"], row["corrected"], row["error"], over, collapsed = numbers
        row["like_runs"] = bands.runs_behind(method, row["quantity"])
        if row["quantity"] in DRIFTS:
            row["chance_over_limit"] = over
        if (row["analysis"], row["quantity"]) == ("nonlinear", "max_drift"):
            row["chance_of_collapse"] = collapsed


def _ranked(rows: list[dict[str, Any]]) -> pd.DataFrame:
    def place(row: dict[str, Any]) -> tuple[Any, ...]:
        contest = list(QUANTITIES).index(row["quantity"]), row["analysis"] != "nonlinear"
        lacks = not row["in_range"], math.isnan(row["estimate"])
        return *contest, not row["headline"], row.get("error", math.inf), *lacks

    return pd.DataFrame(sorted(rows, key=place), columns=COLUMNS).astype({"like_runs": "Int64"})


def evaluate(
    method: Method | Callable[..., Any] | str,
    frame: Building | FrameSummary,
    motion: Motion | Record | DesignSpectrum,
    *,
    exact_roof: float | None = None,
    coefficients: Mapping[str, float] | None = None,
) -> Estimate:
    """One method's estimate. `method` is a formula, or the name of a built-in one.

    A `Frame` is first pushed over in the fast engine. Whatever the formula then does, the outcome
    is recorded in the estimate and nothing is raised.
    """
    if isinstance(method, Frame | Record):
        raise CampaignError('the method comes first, as in evaluate("asce41_drift", frame, record)')
    summary = _summary(frame, "fast") if isinstance(frame, Building) else frame
    return approximations.evaluate(
        method, summary, motion, exact_roof=exact_roof, coefficients=coefficients
    )


@lru_cache(maxsize=16)
def _summary(frame: Building, engine: str) -> FrameSummary:
    if isinstance(frame, Frame):
        check_gravity(frame, engine=engine)
        return StoredFrame.analysed(frame, engine=engine).summary
    frame.check_shakeable()
    analysed = StoredFrame.analysed(frame)
    if note := pushover_note(analysed):
        warnings.warn(note, stacklevel=3)
    return analysed.summary
