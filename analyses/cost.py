"""Rough running times, for ordering and batching jobs. They need no engine."""

from functools import lru_cache

from analyses.outside import Building, OutsideBuilding
from analyses.results import Modes
from analyses.time_step import elastic_step, nonlinear_step, parts, tail_for
from frames import Frame
from frames.model.stiffness import periods
from records import Record

# Seconds a step, and seconds more for each member, on one core of a 2020s desktop.
STEP_SECONDS = {"opensees": (1e-5, 7e-6), "fast": (5e-8, 3e-9), "elastic": (3e-8, 1e-9)}


def estimated_seconds(
    frame: Building, record: Record, analysis: str, engine: str, modes: Modes | None = None
) -> float:
    """Within a factor of about three for one history; how long hinges flow is not known.

    It is quicker with the frame's `modes`.
    """
    if isinstance(frame, OutsideBuilding):
        return frame.seconds(record)
    solver = "elastic" if analysis.startswith("elastic") else engine
    step, tail, seconds = _stepping(frame, solver, modes)
    return (record.duration + tail) / record.dt * parts(record.dt, step) * seconds


@lru_cache(maxsize=1024)
def _stepping(frame: Frame, solver: str, modes: Modes | None) -> tuple[float, float, float]:
    """The longest step, the free vibration, and the running time of a step."""
    modal_periods = modes.periods if modes else periods(frame)
    if solver == "elastic":
        step = elastic_step(modal_periods)
    else:
        step = nonlinear_step(frame, modal_periods)
    members = len(frame.stories) * (2 * len(frame.grid_widths) + 1)
    fixed, each = STEP_SECONDS[solver]
    return step, tail_for(modal_periods), fixed + each * members
