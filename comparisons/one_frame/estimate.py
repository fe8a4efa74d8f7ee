"""What the methods say of one frame, with no nonlinear history of the frame."""

import math
import textwrap
import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

import approximations
from analyses import check_gravity, plots
from analyses.history import COLLAPSE_DRIFT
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
from comparisons.one_frame.bands.doubts import UNSURE_MEDIAN, check_moves
from comparisons.one_frame.bands.ranges import outside_range
from comparisons.one_frame.bands.whole import is_bare
from comparisons.one_frame.inventory import ANSWERS, LIMIT, Sketch, answers, doubts_of
from comparisons.verdicts.wording import Fact, percent
from frames import Frame
from records import DesignSpectrum, Record

if TYPE_CHECKING:
    from matplotlib.axes import Axes

DRIFTS = ("max_drift", "ground_drift")
COLUMNS = [
    *("method", "title", "analysis", "quantity", "estimate", "in_range", "reason"),
    *("low", "high", "chance_over_limit", "chance_of_collapse", "error", "like_runs", "profile"),
    *("corrected", "headline"),
]
MADE_FOR_FRAMES = (
    "The bands, and storydrift's own formulas, were made for steel moment frames. "
    "They are untested on a building of another kind."
)


@dataclass(frozen=True, eq=False, repr=False)
class Prediction:
    """Every method's estimate for one frame, with the band that holds the exact value.

    `table` has a row for each method and quantity, in SI units. The row marked `headline` comes
    first, and the others follow from the smallest `error` up. Nine times in ten the exact value
    lies between `low` and `high`; `high` is infinite where collapse is likely. `corrected` is the
    estimate with the method's usual error taken out. They are NaN where there is no band, and
    `outside` says why if the case is unlike all those on which the bands were calibrated.

    Those bands hold the response of the model. For a bare frame, `whole_building` has the two ends
    of a wider one for the largest drift, which also allows for what the model leaves out.

    `doubts` says why the headline's band may not hold, if it is given beyond what was calibrated.
    """

    frame: FrameSummary | Sketch
    motion: Motion
    limit: float
    strength_ratio: float
    table: pd.DataFrame
    outside: list[str]
    no_headline: str = ""  # why there is none
    whole_building: tuple[float, float] | None = None
    doubts: tuple[str, ...] = ()

    def rows(self, quantity: str = "max_drift", analysis: str = "nonlinear") -> pd.DataFrame:
        table = self.table
        return table[(table["quantity"] == quantity) & (table["analysis"] == analysis)]

    @property
    def answer(self) -> str:
        """The headline in words. None of its figures falls as the shaking is scaled up."""
        return " ".join(sentence for _, sentence in self.facts)

    @property
    def facts(self) -> list[Fact]:
        """The sentences of the `answer`, each with a label."""
        remarks = list(self._remarks())
        if self.no_headline:
            none = (
                f"No method has a band for the largest nonlinear drift, because {self.no_headline}."
            )
            return [("No band", f"{none} The estimates come with no assurance."), *remarks]
        best = self.rows().iloc[0]
        band = _in_words(best.low, best.high)
        # No run goes on past collapse, so a figure beyond it would mean nothing.
        drift = f"about {percent(best.corrected)}"
        if best.corrected > COLLAPSE_DRIFT:
            drift = f"over {100 * COLLAPSE_DRIFT:g} %"
        size = f"{drift} ({best.title}, with its usual error taken out)"
        passing = f"passing {100 * self.limit:g} % is {chance(best.chance_over_limit)}"
        facts = [("Drift", f"The largest story drift is {size}.")]
        if math.isfinite(best.low):
            facts.append(("Band", f"Nine times in ten the exact drift {band}."))
        facts.append(("Limit", f"The chance of {passing}."))
        collapses = (
            f"The chance of collapse, a drift over {100 * COLLAPSE_DRIFT:g} %, is "
            f"{chance(best.chance_of_collapse)}."
        )
        if best.chance_of_collapse >= 0.5:
            facts.insert(0, ("Collapse", f"The frame is likely to collapse. {collapses}"))
        elif best.chance_of_collapse >= 0.01:
            facts.append(("Collapse", collapses))
        if UNSURE_MEDIAN[0] <= best.chance_of_collapse <= UNSURE_MEDIAN[1]:
            facts.append(("Unsure", self._unsure()))
        facts += [("Doubt", f"The band may not hold: {doubt}.") for doubt in self.doubts]
        return facts + remarks

    def _unsure(self) -> str:
        spectrum = " Under a design spectrum, that chance, the median and the band tend to be high."
        return (
            "So near collapse, the drift given is a very rough median: a small error in the chance "
            f"of collapse moves it far.{spectrum * (not self.motion.is_record)} Run histories "
            "before you quote it."
        )

    def _remarks(self) -> Iterator[Fact]:
        if self.whole_building and math.isfinite(self.whole_building[0]):
            band = _in_words(*self.whole_building, "it")
            yield (
                "Building",
                f"With this bare model's own error, the whole building's drift {band}.",
            )
        if isinstance(self.frame, Sketch):
            yield "Caution", "The formula and its band hold only for a regular steel moment frame."
        elif self.frame.from_outside:
            yield "Caution", MADE_FOR_FRAMES

    def __repr__(self) -> str:
        answer = textwrap.fill(self.answer, 88, initial_indent="  ", subsequent_indent="  ")
        return f"<Prediction for {self.case}\n{answer}>"

    @property
    def case(self) -> str:
        """The frame and the shaking, with a record's own factor before the one asked for."""
        own = self.motion.recording.scale if self.motion.is_record else 1
        scaled = "".join(f" × {factor:.3g}" for factor in (own, self.motion.scale) if factor != 1)
        return f"{self.frame.name} under {self.motion.name}{scaled}"

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw each method's largest nonlinear drift and its band, beside the limit.

        An arrow ends a band that reaches collapse.
        """
        rows = self.rows().query("in_range").reset_index(drop=True)
        label = "Largest story drift (%), with its 90 % band"
        ax = plots.by_height(ax, label, "")
        shown = np.concatenate([rows["estimate"], rows["low"], rows["high"], [self.limit]])
        edge = 110 * shown[np.isfinite(shown)].max()
        ends = (100 * rows[["low", "high"]]).clip(upper=edge)
        ax.hlines(rows.index, ends["low"], ends["high"], linewidth=2)
        ax.plot(100 * rows["estimate"], rows.index, "ko", markersize=4)
        if len(unbounded := rows.index[rows["high"] == math.inf]):
            ax.plot([edge] * len(unbounded), unbounded, "C0>", clip_on=False)
            ax.set_xlabel(f"{label}\nAn arrow: the band reaches collapse")
        ax.axvline(100 * self.limit, color="grey", linestyle="--")
        ax.text(100 * self.limit, -0.9, " limit", color="grey", va="top")
        titles = rows["title"].where(rows["low"].notna(), rows["title"] + " (no band)")
        ax.set_yticks(rows.index, titles)
        ax.set(xlim=(0, edge), ylim=(len(rows) - 0.5, -1))
        plots.title(ax, self.case)
        return ax


def _in_words(low: float, high: float, building: str = "the frame") -> str:
    if math.isinf(high):
        return f"is over {percent(low)} or {building} collapses"
    if percent(low) == percent(high):
        return f"rounds to {percent(low)}"
    return f"lies between {percent(low)} and {percent(high)}"


def chance(share: float) -> str:
    """The bands' tails were not checked more finely than this."""
    return "under 1 %" if share < 0.01 else "over 99 %" if share > 0.99 else f"{100 * share:.0f} %"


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
