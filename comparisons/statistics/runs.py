"""Which runs a statistic holds, and what each one weighs.

An IDA's steps are no fair sample: its bisections crowd about each collapse, and a strong frame
takes more steps than a weak one. So a campaign's grid is used where it has one. Otherwise the
IDA's regular steps are, and every frame weighs the same.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from approximations import FrameSummary
from approximations.quantities import QUANTITIES
from comparisons.databank.results import Results
from comparisons.inputs.campaign import suite_sa_g
from comparisons.inputs.ida import Ida
from comparisons.statistics.bootstrap import Array, Labels
from records import G
from records.suites.recognition import suite_recording

ANALYSES = ("elastic", "nonlinear")
# Intensities that were meant to be equal differ by no more than this share.
ROUNDING = 1e-9
# Those of a table of results were found by another program, and perhaps at a rounded period.
ONE_STRIPE = 1.05

Mask = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Runs:
    """Responses of one analysis, whatever their status."""

    table: pd.DataFrame
    results: Results
    stepped: bool = False  # they are the regular steps of an IDA
    _exact: dict[str, Array] = field(default_factory=dict)

    @cached_property
    def ok(self) -> Mask:
        return self.has_status("ok")

    @cached_property
    def collapsed(self) -> Mask:
        return self.has_status("collapsed")

    @property
    def collapse_drift(self) -> float:
        return float(self.results.provenance["settings"]["collapse_drift"])

    @cached_property
    def earthquakes(self) -> Labels:
        """Records of unknown origin share one label, for they may share one earthquake."""
        return pd.factorize(self.table["earthquake"].astype(str), sort=True)[0]

    @cached_property
    def records(self) -> Labels:
        return pd.factorize(self.table["record"])[0]

    @cached_property
    def frames(self) -> Labels:
        return pd.factorize(self.table["frame"])[0]

    @cached_property
    def heights(self) -> Array:
        return self._of_frames(lambda frame: frame.height)

    @cached_property
    def sa_over_strength(self) -> Array:
        """Sa(T1) over the frame's own strength, which puts weak and strong frames on one axis."""
        strengths = self._of_frames(lambda f: f.vy / f.weight if f.yield_point else np.nan)
        return self.column("sa_g") / strengths

    def _of_frames(self, value: Callable[[FrameSummary], float]) -> Array:
        frames = (self.results.frames[name].summary for name in self.table["frame"].unique())
        return np.array([value(frame) for frame in frames], dtype=float)[self.frames]

    @cached_property
    def recordings(self) -> dict[str, str | None]:
        """By record: which recording of the built-in suites it is, whatever file it came from."""
        names = self.table["record"].unique()
        return {name: suite_recording(self.results.records[name]) for name in names}

    def has_status(self, status: str) -> Mask:
        return (self.table["status"] == status).to_numpy(bool)

    def column(self, name: str) -> Array:
        if name not in self.table:
            return np.full(len(self.table), np.nan)
        return self.table[name].to_numpy(float, na_value=np.nan)

    def exact(self, quantity: str) -> Array:
        """In SI units; NaN where a run has no value to hold an estimate against."""
        if quantity not in self._exact:
            values = self.column(QUANTITIES[quantity].column) * QUANTITIES[quantity].column_unit
            known = self.ok & (values > 0)
            if QUANTITIES[quantity].needs_yielding:
                known &= self.column("yielded") == 1
            self._exact[quantity] = np.where(known, values, np.nan)
        return self._exact[quantity]

    def weights(self, cases: Mask | Labels) -> Array | None:
        """The weights of these runs in a statistic of them; None if they are all alike."""
        if not self.stepped:
            return None
        frames = self.frames[cases]
        return 1 / np.bincount(frames)[frames]


def select_runs(results: Results, *, yielded_only: bool = False) -> dict[str, Runs]:
    """The runs of each analysis that methods are held against.

    `yielded_only` leaves out the nonlinear runs that finished without yielding.
    """
    responses, grid = results.responses, on_grid(results)
    selected = {}
    for name in ANALYSES:
        own = responses["analysis"] == name
        stepped = bool(own.any() and not (own & grid).any())
        chosen = own & (step_numbers(results) > 0 if stepped else grid)
        if yielded_only and name == "nonlinear":
            chosen &= (responses["status"] != "ok") | (responses["yielded"] == 1)
        selected[name] = Runs(responses[chosen], results, stepped)
    return selected


def regular_steps(results: Results) -> Runs:
    """The steps of the IDA without its bisections; none if the campaign has no IDA."""
    return Runs(results.responses[step_numbers(results) > 0], results, stepped=True)


def step_numbers(results: Results) -> pd.Series:
    """1, 2, 3 ... for the regular steps of an IDA curve, and 0 for any other run."""
    responses, ida = results.responses, results.provenance.get("ida")
    if not ida:
        return pd.Series(0, responses.index)
    sa, steps = responses["sa_g"].astype(float), np.array(Ida(**ida).steps())
    if period := ida.get("suite_period_s"):
        sa = responses["scale"] * suite_sa_g(results.records.values(), period)
    place = np.minimum(np.searchsorted(steps, sa * (1 - ROUNDING)), len(steps) - 1)
    regular = responses["ida"] & _same(sa, pd.Series(steps[place], responses.index))
    return pd.Series(place + 1, responses.index).where(regular, 0)


def on_grid(results: Results) -> pd.Series:
    """Whether each run was asked for by the grid. One that the IDA needs too is stored as its."""
    responses, settings = results.responses, results.provenance["settings"]
    grid = ~responses["ida"]
    if grid.all() or "nonlinear" not in settings.get("kinds", ()):
        return grid
    runs = responses[responses["analysis"] == "nonlinear"].sort_values("ida", kind="stable")
    measures = _intensities(runs, results)
    measure = next(name for name in measures if settings.get(name))
    for level in settings[measure]:
        at_level = runs[_same(measures[measure], level)]
        grid.loc[at_level.drop_duplicates(["frame", "record"]).index] = True
    return grid


def levels(runs: Runs) -> Labels:
    """The intensity of each run as a number from 1 up: its record's scale, or its IDA step.

    Records scaled to one PGA or one Sa share a level, though not a factor.
    """
    if runs.stepped:
        return step_numbers(runs.results)[runs.table.index].to_numpy()
    responses = runs.results.responses
    # From the whole grid, since `runs` may lack those that stayed elastic.
    grid = responses[on_grid(runs.results)]
    ranks = grid.groupby(["frame", "record", "analysis"], observed=True)["scale"].rank("dense")
    if were_given(runs.results):
        for _, own in grid.groupby(["frame", "analysis"], observed=True):
            if (stripes := _stripes(own, runs.results)) is not None:
                ranks[stripes.index] = stripes
    return ranks[runs.table.index].to_numpy(int)


def were_given(results: Results) -> bool:
    """Whether the runs came from a table, which need not take every record to every intensity."""
    return bool(results.provenance["settings"].get("results"))


def _stripes(runs: pd.DataFrame, results: Results) -> pd.Series | None:
    """The level of each of one frame's runs, if they gather at a few values of one measure."""
    for measure in _intensities(runs, results).values():
        values = measure.sort_values()
        numbers = 1 + (values > ONE_STRIPE * values.shift()).cumsum()
        stripes = values.groupby(numbers)
        narrow = (stripes.max() <= ONE_STRIPE * stripes.min()).all()
        repeats = runs.assign(level=numbers).duplicated(["record", "level"]).any()
        if narrow and not repeats and 2 * len(stripes) <= len(runs):
            return numbers
    return None


def _intensities(runs: pd.DataFrame, results: Results) -> dict[str, pd.Series]:
    """By the campaign's key for each measure."""
    pga = runs["record"].map({name: each.pga / G for name, each in results.records.items()})
    return {
        "sa_g": runs["sa_g"],
        "pga_g": runs["scale"] * pga.astype(float),
        "scales": runs["scale"],
    }


def _same(values: pd.Series, target: pd.Series | float) -> pd.Series:
    return (values - target).abs() <= ROUNDING * target
