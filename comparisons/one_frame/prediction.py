"""The answer of `estimate`: as a table, in words and as a figure."""

import math
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from analyses import plots
from analyses.history import COLLAPSE_DRIFT
from approximations import FrameSummary, Motion
from comparisons.one_frame.bands.doubts import UNSURE_MEDIAN
from comparisons.one_frame.inventory import Sketch
from comparisons.verdicts.wording import Fact, percent

if TYPE_CHECKING:
    from matplotlib.axes import Axes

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
    estimate with the method's usual error taken out; in the headline's row it is the median of the
    headline's own model. They are NaN where there is no band, and `outside` says why if the case is
    unlike all those on which the bands were calibrated.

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
        size = f"{drift} (a median, judged from other frames)"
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
        if self.unsure:
            facts.append(("Unsure", self._why_unsure()))
        facts += [("Doubt", f"The band may not hold: {doubt}.") for doubt in self.doubts]
        return facts + remarks

    @property
    def unsure(self) -> bool:
        """Whether collapse is so near that the headline's median is very rough."""
        (low, high), chances = UNSURE_MEDIAN, self.rows()["chance_of_collapse"]
        return not self.no_headline and bool(low <= chances.iat[0] <= high)

    def _why_unsure(self) -> str:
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
