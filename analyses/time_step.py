"""How finely a history is stepped, and how long it runs on after the record."""

import math
from functools import lru_cache

from analyses.results import Array
from frames import Frame

LONGEST_STEP = 0.01
REFERENCE_DAMPING, LEAST_DAMPING = 0.03, 0.002


def elastic_step(periods: Array) -> float:
    """Elastic histories are exact at every step, which need only land near the peaks."""
    return float(min(LONGEST_STEP, periods[0] / 40, periods[:2].min() / 15))


def nonlinear_step(frame: Frame, periods: Array) -> float:
    """A step whose halving moves peak drifts by under 1 %; benchmarks/time_step.py checks it."""
    # With weak columns, yielding runs up the frame as a steep wave, a story in T/4n.
    wave = periods[0] / (80 * len(frame.stories)) if has_weak_columns(frame) else math.inf
    damping = frame.damping
    if frame.damping_kind == "mass":  # which leaves the second mode less
        damping *= periods[:2].min() / periods[0]
    return step_for(periods, damping, wave)


def step_for(periods: Array, damping: float, longest: float = math.inf) -> float:
    """`nonlinear_step`, of a building that is known only by its modes."""
    step = min(longest, LONGEST_STEP, periods[0] / 200, periods[:2].min() / 100)
    # Newmark's error in period grows as the step squared, and only damping forgives it.
    damping = min(max(damping, LEAST_DAMPING), REFERENCE_DAMPING)
    return float(step * math.sqrt(damping / REFERENCE_DAMPING))


def tail_for(periods: Array) -> float:
    """Whole seconds of free vibration after the record, in which a late peak can come."""
    return float(parts(2 * periods[0], 1.0))


def parts(whole: float, longest: float) -> int:
    """The fewest equal parts of `whole` that are no longer than `longest`."""
    # The slack keeps round periods from falling on different sides in the two engines.
    return max(1, math.ceil(whole / longest - 1e-4))


@lru_cache(maxsize=256)
def has_weak_columns(frame: Frame) -> bool:
    def beam_strength(floor: int) -> float:
        beams = frame.stories[floor].beams
        return sum(2 * b.plastic_modulus if math.isfinite(b.inertia) else math.inf for b in beams)

    columns = [sum(column.plastic_modulus for column in story.columns) for story in frame.stories]
    return frame.hinges == "all" and any(
        beam_strength(floor) > columns[floor] + columns[floor + 1]
        for floor in range(len(columns) - 1)
    )
