"""One frame under one record: its traces, and the checks that say how far to trust them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from analyses import (
    ENGINES,
    Response,
    Traces,
    elastic_history,
    modal,
    nonlinear_history,
    traced_history,
)
from analyses.history import COLLAPSE_DRIFT, MOST_REFINED, step_count
from analyses.outside import Building, OutsideBuilding
from analyses.results import Array
from analyses.structure import structure_of
from analyses.traces import Quantity
from comparisons.databank.rows import GIVEN
from comparisons.databank.stored_case import StoredCase, load_case
from comparisons.errors import CampaignError, RunError
from comparisons.inputs.values import check_choice
from comparisons.workers.cores import free_memory
from frames import Frame
from frames.files.likely_slips import likely_slips
from frames.model.schedule import range_note
from records import G, Record
from records.files.checks import STRONGEST_G, STRONGEST_M_S

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SAME_PEAKS = 1e-6  # leaves room for another machine's rounding
MOST_IMBALANCE = 0.01
STEP_TOLERANCE = 0.02
LAST_REFINE_TRIED = 16
BYTES_A_HINGE_A_STEP = 64
BYTES_A_FLOOR_A_STEP = 128


@dataclass(frozen=True)
class StepCheck:
    """How far any peak moves when the time step is halved; None if a run of the check stopped."""

    acceleration_change: float | None
    drift_change: float | None
    stopped: str = ""  # why
    settled_refine: int | None = None  # from which a further halving is within the tolerance
    searched: bool = True  # whether finer steps were tried, as only the fast engine can afford

    def note(self, refine: int) -> str:
        if self.stopped:
            return (
                f"The result is in doubt: a repeat{' in the fast engine' * self.searched}, made to "
                f"check the time step, stopped because {self.stopped}. Try --refine {2 * refine}."
            )
        changes = {
            "floor acceleration": self.acceleration_change,
            "story drift": self.drift_change,
        }
        moved = [
            f"a peak {name} by {100 * change:.1f} %"
            for name, change in changes.items()
            if change and change > STEP_TOLERANCE
        ]
        if not moved:
            return ""
        advice = (
            f"With --refine {self.settled_refine}, a further halving moves no peak by over "
            f"{100 * STEP_TOLERANCE:g} %."
            if self.settled_refine
            else f"A finer step, such as --refine {2 * refine}, was not found to settle it."
            if self.searched
            else f"Try --refine {2 * refine}."
        )
        return f"Halving the time step moves {' and '.join(moved)}. {advice}"


@dataclass(frozen=True, eq=False, repr=False)
class History:
    """What `storydrift history` finds. `traces` holds every step, in SI units."""

    frame: Building
    record: Record  # before `scale`
    scale: float
    engine: str
    elastic: bool
    refine: int
    traces: Traces
    step_check: StepCheck | None  # None for a run that stopped
    stored: StoredCase | None = None  # the case of a databank that this repeats

    def summary(self) -> dict[str, Any]:
        """As `storydrift history --json` prints it.

        The peaks of a run that stopped are None; `until_stopped` has what it reached by then.
        """
        response, check = self.traces.response, self.step_check
        period = float(modal(self.frame, engine=self.engine).periods[0])
        peaks, finished = _peaks(response), response.status == "ok"
        frame, energy = self.frame, self.traces.energy
        return {
            "frame": self.frame.name,
            "record": self.record.name,
            "record_scale": self.record.scale,  # already in its samples
            "scale": self.scale,
            "period_s": period,
            "sa_g": self.scale * self.record.psa(period) / G,
            "pga_g": self.scale * self.record.pga / G,
            "analysis": "elastic" if self.elastic else "nonlinear",
            "p_delta": frame.p_delta if isinstance(frame, Frame) else None,
            "engine": self.engine,
            "refine": self.refine,
            "time_step_s": response.time_step,
            "end_s": float(self.traces.time[-1]),
            "status": response.status,
            "message": response.message,
            **(peaks if finished else dict.fromkeys(peaks)),
            "residual_drifts": response.residual_drifts.tolist() if finished else None,
            "until_stopped": None if finished else peaks,
            "yielded": response.yielded,
            "hinges": len(self.traces.hinges) if isinstance(frame, Frame) else None,
            "panel_zones": any(hinge.place.member == "panel" for hinge in self.traces.hinges),
            "hinges_yielded": len(self.traces.yielded_hinges) if isinstance(frame, Frame) else None,
            "energy_imbalance": energy and energy.imbalance,
            "half_step_acceleration_change": check and check.acceleration_change,
            "half_step_drift_change": check and check.drift_change,
            "case_id": self.stored and self.stored.id,
            "matches_stored": self.stored and not self._unlike_stored(self.stored),
            "notes": self.notes(),
        }

    def notes(self) -> list[str]:
        """Whatever limits the figures."""
        frame, energy = self.frame, self.traces.energy
        notes = [
            self._unlike_stored(self.stored) if self.stored else "",
            *(likely_slips([frame]) if isinstance(frame, Frame) else frame.notes()),
            self._too_strong(),
            self.step_check.note(self.refine) if self.step_check else "",
        ]
        if isinstance(frame, Frame):
            notes.append(self._past_yield() if self.elastic else range_note(frame))
        if energy and (imbalance := energy.imbalance) > MOST_IMBALANCE:
            notes.append(f"The energy balance is out by {100 * imbalance:.1f} % of the input.")
        return list(filter(None, notes))

    def __repr__(self) -> str:
        factors = [f"{factor:.4g}" for factor in (self.record.scale, self.scale) if factor != 1]
        title = f"History({self.frame.name} under {' × '.join([self.record.name, *factors])})"
        return "\n".join([title, repr(self.traces.response), *self.notes()])

    def plot(self, ax: "Axes | None" = None, quantity: Quantity = "drifts") -> "Axes":
        """Draw one quantity against time."""
        return self.traces.plot(ax, quantity)

    def write(self, folder: str | PathLike[str]) -> Path:
        """Write the tables, the figures and history.html, and return the page's path."""
        from comparisons.one_frame.history_page import write_history

        return write_history(self.frame, self.traces, self.summary(), Path(folder))

    def _too_strong(self) -> str:
        pga_g, pgv = self.scale * self.record.pga / G, self.scale * self.record.pgv
        if pga_g <= STRONGEST_G and pgv <= STRONGEST_M_S:
            return ""
        return f"At {pga_g:.3g} g and {pgv:.3g} m/s, the shaking is stronger than any on record."

    def _past_yield(self) -> str:
        demands = [np.abs(hinge.moment).max() / hinge.yield_moment for hinge in self.traces.hinges]
        if max(demands, default=0) <= 1:
            return ""
        return (
            f"The frame is held elastic, but would yield: a moment reaches {max(demands):.2f} "
            f"times the yield moment ({self.traces.hinges[np.argmax(demands)].place.label})."
        )

    def _unlike_stored(self, case: StoredCase) -> str:
        response = self.traces.response
        if response.status != case.status:
            found = f"its status is {response.status}, but the stored one is {case.status}"
        elif case.max_drift is None:
            return ""
        else:
            names = "roof", "drifts", "floor_accelerations"
            pairs = [(getattr(case, name), getattr(response, name)) for name in names]
            change = max(largest_change(old, new) for old, new in pairs if old is not None)
            if change <= SAME_PEAKS:
                return ""
            found = (
                f"its peaks differ by up to {100 * change:.2g} %, and its largest drift is "
                f"{100 * response.max_drift:.3f} % against {100 * case.max_drift:.3f} % stored"
            )
        if (self.engine, self.refine) != (case.engine, case.refine):
            why = f"The case was run with --engine {case.engine} --refine {case.refine}."
        elif case.status in ("crashed", "timed_out"):
            why = "The stored run never ended."
        else:
            why = "Another version of storydrift or of OpenSees may have stored it."
        return f"This run does not repeat the stored case {case.id}: {found}. {why}"


def run_history(
    frame: Building,
    record: Record,
    *,
    scale: float = 1.0,
    engine: str = "opensees",
    elastic: bool = False,
    collapse_drift: float = COLLAPSE_DRIFT,
    refine: int = 1,
) -> History:
    """`traced_history`, with a check of its time step, ready to be written as a page.

    Args:
        scale: the factor on the record.
        engine: "opensees" or "fast".
        elastic: let no hinge yield.
        collapse_drift: the story drift ratio that counts as collapse; 0.1 is 10 %.
        refine: into how many parts the time step is cut, from 1 to 64.
    """
    if not isinstance(frame, Building) or not isinstance(record, Record):
        given = f"{type(frame).__name__} and {type(record).__name__}"
        raise CampaignError(f"run_history takes one Frame and one Record, not {given}")
    check_choice("engine", engine, ENGINES)
    if isinstance(frame, OutsideBuilding):
        engine = frame.engine or engine
    if collapse_drift > 1:
        raise CampaignError(f"the collapse drift is a ratio, such as 0.1, not {collapse_drift:g}")
    _check_memory(frame, step_count(frame, record, engine, elastic, refine), elastic)
    rules: dict[str, Any] = {"scale": scale} | (
        {} if elastic else {"collapse_drift": collapse_drift}
    )
    traces = traced_history(frame, record, engine=engine, elastic=elastic, refine=refine, **rules)

    def repeat(parts: int) -> Response:
        if parts == refine and isinstance(frame, OutsideBuilding):
            return traces.response
        # Both engines step by one rule, so the fast one shows what the step does to either.
        history = elastic_history if elastic else nonlinear_history
        return history(frame, record, engine="fast", refine=parts, **rules)

    check = None
    if traces.response.status == "ok":
        check = check_step(repeat, refine, search=isinstance(frame, Frame))
    return History(frame, record, float(scale), engine, elastic, refine, traces, check)


def rerun_case(
    folder: str | PathLike[str],
    case_id: str,
    *,
    engine: str | None = None,
    refine: int | None = None,
) -> History:
    """A databank's case, run again as it was unless `engine` or `refine` is given."""
    case = load_case(folder, case_id)
    if case.engine == GIVEN:
        raise CampaignError(
            f"{case.id} came from a table of results, so storydrift has no history of it. It is "
            f"{case.frame.name} under {case.record.name} at a scale of {case.scale:g}"
        )
    history = run_history(
        case.frame,
        case.record,
        scale=case.scale,
        engine=case.engine if engine is None else engine,
        elastic=case.elastic,
        collapse_drift=case.collapse_drift,
        refine=case.refine if refine is None else refine,
    )
    return replace(history, stored=case)


def check_step(
    run: Callable[[int], Response], refine: int, search: bool = True
) -> StepCheck | None:
    """`run` gives the history at a `refine`. None if there is no finer step."""
    if 2 * refine > MOST_REFINED:
        return None
    run = cache(run)

    def changes(parts: int) -> tuple[float, float]:
        coarse, fine = run(parts), run(2 * parts)
        if {coarse.status, fine.status} != {"ok"}:
            return np.inf, np.inf
        assert coarse.floor_accelerations is not None and fine.floor_accelerations is not None
        return (
            largest_change(coarse.floor_accelerations, fine.floor_accelerations),
            largest_change(coarse.drifts, fine.drifts),
        )

    if stopped := run(refine).message or run(2 * refine).message:
        return StepCheck(None, None, stopped, searched=search)
    if not search:
        return StepCheck(*changes(refine), searched=False)
    settled = refine
    while max(changes(settled)) > STEP_TOLERANCE:
        settled *= 2
        if settled > LAST_REFINE_TRIED:
            return StepCheck(*changes(refine))
    return StepCheck(*changes(refine), settled_refine=settled)


def largest_change(before: Array | float, after: Array | float) -> float:
    """As a share of `before`."""
    return float(np.max(np.abs(np.subtract(after, before)) / np.maximum(before, 1e-300)))


def _peaks(response: Response) -> dict[str, Any]:
    assert response.floor_accelerations is not None
    return {
        "roof_m": response.roof,
        "max_drift": response.max_drift,
        "base_shear_kn": response.base_shear / 1e3,
        "drifts": response.drifts.tolist(),
        "floor_displacements_m": response.floor_displacements.tolist(),
        "floor_accelerations_g": (response.floor_accelerations / G).tolist(),
    }


def _check_memory(frame: Building, steps: int, elastic: bool) -> None:
    hinges = len(structure_of(frame).hinges) if isinstance(frame, Frame) else 0
    floors = len(frame.stories)
    needed = steps * (BYTES_A_HINGE_A_STEP * hinges + BYTES_A_FLOOR_A_STEP * floors)
    if elastic:  # it keeps no plastic rotations
        needed //= 2
    if needed > (free := free_memory()):
        raise RunError(
            f"the traces of {steps:,} steps need about {needed / 1e9:.1f} GB of memory, and "
            f"{free / 1e9:.1f} GB is free. Use a smaller --refine or a shorter record"
        )
