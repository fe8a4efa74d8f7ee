"""The outcome of a FEMA P695 collapse assessment: its figures, its notes and its files."""

import json
import math
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from analyses import Pushover
from analyses.outside import Building
from comparisons.campaign.audit import complaint
from comparisons.databank.output_files import together, write_atomically, write_csv
from comparisons.figures.collapse import collapse_figure, draw_fragility
from comparisons.figures.style import save
from comparisons.one_frame.p695 import (
    LONGEST_PERIOD,
    Design,
    Margins,
    StaticMeasures,
)
from comparisons.statistics.fragility import Capacity, collapse_capacity
from frames import Frame
from frames.generators.codes.asce7 import spectral_acceleration
from frames.model.schedule import range_note
from records import suite

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class CollapseAssessment:
    """Every intensity is the suite's: the geometric mean of its 5 %-damped Sa at `period`, in g.

    `runs` has every history. `records` has each record's bracket around its first collapse, and
    what ended its search: "collapsed", "not_converged" or "survived". `audit` has the runs that
    OpenSees repeated, and `audit_outcome` says what came of it.
    """

    frame: Building
    design: Design
    engine: str
    collapse_drift: float
    period: float
    first_period: float
    pushover: Pushover
    static: StaticMeasures
    runs: pd.DataFrame
    records: pd.DataFrame
    audit: pd.DataFrame
    audit_outcome: list[str]

    @cached_property
    def capacity(self) -> Capacity:
        bounds = self.records[["survived_sa_g", "failed_sa_g", "collapsed_sa_g"]]
        stood, stopped, collapsed = bounds.to_numpy().T
        return collapse_capacity(stood, stopped, collapsed, self.records["earthquake"].tolist())

    @cached_property
    def margins(self) -> Margins:
        return Margins.of(self.capacity.median, self.static.ductility, self.period, self.design)

    def summary(self) -> dict[str, Any]:
        """The figures of the assessment, as `storydrift collapse --json` prints them."""
        static, capacity, margins = self.static, self.capacity, self.margins
        design_shear = self.design.base_shear_ratio(self.period)
        interval = None if math.isnan(capacity.interval[0]) else list(capacity.interval)
        return {
            "frame": self.frame.name,
            "engine": self.engine,
            "category": self.design.category.capitalize(),
            "quality": self.design.quality.upper(),
            "collapse_drift": self.collapse_drift,
            "period_s": self.period,
            "first_mode_period_s": self.first_period,
            "design_shear_over_w": design_shear,
            "vmax_over_w": static.vmax_over_w,
            "overstrength": static.vmax_over_w / design_shear,
            "yield_roof_m": static.yield_roof,
            "ultimate_roof_m": static.ultimate_roof,
            "ductility": static.ductility,
            "mce_sa_g": self.design.mce_sa_g(self.period),
            "median_collapse_sa_g": capacity.median,
            "median_collapse_sa_g_ci": interval,
            "dispersion": None if math.isnan(capacity.dispersion) else capacity.dispersion,
            "cmr": margins.cmr,
            "ssf": margins.ssf,
            "acmr": margins.acmr,
            "acmr_ci": interval and [margins.acmr * sa / capacity.median for sa in interval],
            "beta_total": margins.beta_total,
            "acceptable_acmr_20": margins.acceptable_acmr(0.2),
            "acceptable_acmr_10": margins.acceptable_acmr(0.1),
            "passes": self._acmr_if_collapsed >= margins.acceptable_acmr(0.2),
            "collapse_probability_at_mce": margins.collapse_probability,
            "records": self.records["ended"].value_counts().to_dict(),
            "runs": len(self.runs),
            "median_if_collapsed_g": capacity.median_if_collapsed,
            "audited_runs": len(self.audit),
            "audit_confirms": int(self.audit["passed"].sum()),
            "notes": self.notes(),
        }

    def notes(self) -> list[str]:
        """Whatever limits the figures."""
        notes = self._notes_on_the_model()
        if self.static.ended_by:
            notes.append(
                "The pushover does not fall to 80 % of its peak, so the ductility is taken at "
                f"{self.static.ended_by}."
            )
        if set(self.records["record"]) != {each.name for each in suite("p695-far-field")}:
            notes.append(
                "The SSF and the acceptable ACMR are those of the far-field suite, and may not "
                "suit these records."
            )
        notes.append(self._note_on_the_site())
        if self.period > LONGEST_PERIOD:
            notes.append(f"FEMA P695 covers periods up to {LONGEST_PERIOD:g} s.")
        if self.capacity.open_above:
            notes.append(
                "So many records never collapse the frame that the median may lie above its "
                "interval."
            )
        if lost := (self.records["ended"] == "not_converged").sum():
            notes.append(
                f"{lost} of {len(self.records)} searches ended in a run that did not converge, "
                "which is not counted as a collapse. As collapses they give a median of "
                f"{self.capacity.median_if_collapsed:.3g} g and an ACMR of "
                f"{self._acmr_if_collapsed:.2f}, and the frame passes only if that does. "
                "Try --refine 4."
            )
        if self.engine == "fast" and self.audit.empty:
            notes.append(
                "These runs of the fast engine are unaudited. With --out or --audit auto, "
                "OpenSees repeats a sample of them."
            )
        if problem := complaint(self.audit["verdict"].tolist()):
            notes.append(f"{problem[0].upper()}{problem[1:]}.")
        return [note for note in notes if note]

    def _note_on_the_site(self) -> str:
        """A designed frame keeps its own base shear, but meets the category's earthquake."""
        site = dict(self.frame.design) if isinstance(self.frame, Frame) else {}
        mce = self.design.mce_sa_g(self.period)
        against = f"the margin is against category {self.design.category}'s {mce:.3g} g"
        if site.get("code") == "ec8":
            return f"The frame was designed to Eurocode 8, but {against}: see --category."
        if site.get("code") == "asce7":
            own = 1.5 * spectral_acceleration(self.period, site["sds"], site["sd1"], site["tl"])
            if not math.isclose(own, mce, rel_tol=0.05):
                return (
                    f"The frame was designed for an MCE of {own:.3g} g at this period, but "
                    f"{against}: see --category."
                )
        return ""

    def _notes_on_the_model(self) -> list[str]:
        frame = self.frame
        if not isinstance(frame, Frame):
            if self.design.period:
                return frame.notes()
            return [
                *frame.notes(),
                "The period Cu·Ta is that of a steel moment frame: for another system, give "
                "--period-s.",
            ]
        notes = [range_note(frame)]
        if not frame.deteriorates:
            notes.append(
                "The hinges never lose strength, which overstates the margin: set "
                'hinge_model = "imk".'
            )
        if not frame.p_delta:
            notes.append("P-delta is off, which overstates the margin.")
        return notes

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the fragility curve, with the records' own steps and the median's interval."""
        from matplotlib import pyplot

        ax = ax or pyplot.subplots()[1]
        draw_fragility(ax, self.records, self.summary())
        return ax

    @together()
    def write(self, folder: Path) -> None:
        summary = self.summary()
        curve = {"roof_m": self.pushover.roof, "base_shear_kn": self.pushover.base_shear / 1e3}
        write_csv(pd.DataFrame(curve), folder / "pushover.csv")
        write_csv(self.runs, folder / "ida.csv")
        write_csv(self.records, folder / "capacities.csv")
        write_atomically(folder / "collapse.json", json.dumps(summary, indent=2) + "\n")
        figure = collapse_figure(self.frame, self.pushover, self.runs, self.records, summary)
        save(figure, folder / "collapse")

    @property
    def _acmr_if_collapsed(self) -> float:
        return self.margins.acmr * (self.capacity.median_if_collapsed / self.capacity.median)

    def __repr__(self) -> str:
        margins = self.margins
        return (
            f"<CollapseAssessment {self.frame.name}: median {self.capacity.median:.3g} g at "
            f"T = {self.period:.3g} s, CMR {margins.cmr:.2f}, ACMR {margins.acmr:.2f} against "
            f"{margins.acceptable_acmr(0.2):.2f}>"
        )
