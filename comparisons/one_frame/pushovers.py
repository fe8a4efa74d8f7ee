"""The modes, pushovers and cyclic pushovers of many frames, on every core."""

import json
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from analyses import ENGINES, CyclicPushover, Pushover, cyclic_pushover
from analyses.outside import Building
from approximations.asce41_limits import mass_factor
from comparisons.campaign.each import run_each
from comparisons.campaign.tasks import CheckFrame, SetUp
from comparisons.databank.stored_frame import StoredFrame
from comparisons.errors import CampaignError
from comparisons.inputs.values import check_choice
from comparisons.one_frame.code_target import CodeTarget, shortfall
from comparisons.workers.task import Shared
from frames import Frame


@dataclass(frozen=True)
class CycleFrame(SetUp):
    key: str
    frame: Building
    engine: str
    settings: Mapping[str, Any]
    leaks_memory = True

    def __str__(self) -> str:
        return f"the cyclic pushover of frame {self.frame.name!r}"

    def run(self, shared: Shared) -> CyclicPushover:
        return cyclic_pushover(self.frame, engine=self.engine, **self.settings)


def push_frames(
    frames: Sequence[Building],
    *,
    engine: str = "opensees",
    jobs: int | None = None,
    done: Callable[[int], None] = lambda count: None,
    **settings: Any,
) -> list[StoredFrame]:
    """`settings` are those of `analyses.pushover`; `done` hears how many frames are finished."""
    results = _run_each(CheckFrame, frames, engine, [settings] * len(frames), jobs, done)
    return list(map(StoredFrame.from_properties, frames, map(json.loads, results)))


def push_to_code_target(
    frames: Sequence[Building],
    target: CodeTarget,
    *,
    engine: str = "opensees",
    jobs: int | None = None,
    done: Callable[[int], None] = lambda count: None,
    **settings: Any,
) -> tuple[list[StoredFrame], pd.DataFrame]:
    """The pushovers, and their `yield_table` with the code's coefficients.

    A first push gives the curve on which the target is found, and a second the state there.
    """
    if target.code == "asce41" and settings.get("pattern", "first-mode") != "first-mode":
        raise CampaignError("ASCE 41 pushes in the first mode's pattern: leave out --pattern")
    found, settings["fit"] = [], target.fit
    for stored in push_frames(frames, engine=engine, jobs=jobs, done=done, **settings):
        result = stored.pushover
        if result is None or result.sdof is None:
            why = result.message if result else "it has no pushover"
            raise CampaignError(f"{stored.frame.name}: a code's target needs a yield point ({why})")
        sdof, cm_mass = result.sdof, mass_factor(stored.summary) * stored.summary.mass
        curve = result.roof, result.base_shear
        found.append(target.on(*curve, sdof.participation, sdof.mass, cm_mass))
    each = [settings | {"target": f"{row['code_target_m']:.12f}m"} for row in found]
    results = _run_each(CheckFrame, frames, engine, each, jobs, lambda count: None)
    pushed, rows = list(map(StoredFrame.from_properties, frames, map(json.loads, results))), []
    for stored, code in zip(pushed, found, strict=True):
        assert stored.pushover is not None
        notes = filter(None, [stored.pushover.message, shortfall(code, stored.pushover.roof)])
        rows.append(_row(stored) | code | {"message": "; ".join(notes)})
    return pushed, pd.DataFrame(rows)


def cycle_frames(
    frames: Sequence[Building],
    *,
    engine: str = "opensees",
    jobs: int | None = None,
    done: Callable[[int], None] = lambda count: None,
    **settings: Any,
) -> list[tuple[Building, CyclicPushover]]:
    """The same for `analyses.cyclic_pushover`."""
    results = _run_each(CycleFrame, frames, engine, [settings] * len(frames), jobs, done)
    return list(zip(frames, results, strict=True))


def _run_each(
    kind: type[CheckFrame | CycleFrame],
    frames: Sequence[Building],
    engine: str,
    settings: Sequence[Mapping[str, Any]],
    jobs: int | None,
    done: Callable[[int], None],
) -> list[Any]:
    check_choice("engine", engine, ENGINES)
    for frame in frames:
        if not (isinstance(frame, Frame) or frame.has_pushover):
            raise CampaignError(f"{frame.name} has no pushover: give its curve as `pushover`")
    tasks = [
        kind(str(number), frame, engine, settings[number]) for number, frame in enumerate(frames)
    ]
    largest_first = sorted(tasks, key=lambda task: -len(task.frame.stories))
    keys = [task.key for task in largest_first]
    results = dict(zip(keys, run_each(largest_first, jobs, done), strict=True))
    return [results[task.key] for task in tasks]


def cycle_summaries(cycled: Sequence[tuple[Building, CyclicPushover]]) -> list[dict[str, Any]]:
    """Each frame's completed cycles, and the `message` that says why any are missing."""
    return [
        {
            "frame": frame.name,
            "message": result.message,
            "cycles": [
                {
                    "cycle": number,
                    "roof_drift": cycle.amplitude,
                    "forward_shear_kn": cycle.forward_shear / 1e3,
                    "backward_shear_kn": cycle.backward_shear / 1e3,
                    "energy_kj": cycle.energy / 1e3,
                }
                for number, cycle in enumerate(result.cycles, 1)
            ],
        }
        for frame, result in cycled
    ]


def yield_table(pushed: Sequence[StoredFrame]) -> pd.DataFrame:
    """One row a frame. A frame with no yield point has empty cells and a `message`."""
    return pd.DataFrame(map(_row, pushed))


def _row(stored: StoredFrame) -> dict[str, Any]:
    frame, period = stored.frame, float(stored.modes.periods[0])
    assert stored.pushover is not None
    rho = frame.rho if isinstance(frame, Frame) else math.nan
    return yield_row(frame.name, stored.pushover, period, frame.weight, rho)


def yield_row(
    name: str, result: Pushover, period: float, weight: float = math.nan, rho: float = math.nan
) -> dict[str, Any]:
    fit, sdof = result.fit, result.sdof
    return {
        "frame": name,
        "rho": rho,
        "period_s": period,
        "vy_over_w": fit.vy / weight if fit else math.nan,
        "vy_kn": fit.vy / 1e3 if fit else math.nan,
        "uy_m": fit.uy if fit else math.nan,
        "post_yield_ratio": result.post_yield_ratio if fit else math.nan,
        "target_roof_m": result.target_roof if fit else math.nan,
        "peak_shear_kn": float(result.base_shear.max()) / 1e3,
        "gamma": sdof.participation if sdof else math.nan,
        "sdof_mass_t": sdof.mass / 1e3 if sdof else math.nan,
        "sdof_period_s": sdof.period if sdof else math.nan,
        "message": result.message,
    }
