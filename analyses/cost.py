"""Rough running times, for ordering and batching jobs. They need no engine."""

import numpy as np

from analyses.history import ELASTIC_STEPS, NONLINEAR_STEPS, substeps_for, tail_for
from frames import Frame
from records import Record

# Seconds a step, and seconds more for each member, on one core of a 2020s desktop.
STEP_SECONDS = {"opensees": (1e-5, 7e-6), "fast": (1e-7, 8e-9), "elastic": (3e-8, 1e-9)}


def estimated_seconds(frame: Frame, record: Record, analysis: str, engine: str) -> float:
    """Within a factor of about three for one history; how long hinges flow is not known."""
    elastic = analysis.startswith("elastic")
    periods = 0.15 * len(frame.stories) * np.array([1, 1 / 3])
    substeps = substeps_for(periods, record.dt, ELASTIC_STEPS if elastic else NONLINEAR_STEPS)
    steps = (record.duration + tail_for(periods)) / record.dt * substeps
    members = len(frame.stories) * (2 * len(frame.bay_widths) + 1)
    fixed, each = STEP_SECONDS["elastic" if elastic else engine]
    return steps * (fixed + each * members)
