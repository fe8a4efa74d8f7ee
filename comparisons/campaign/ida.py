"""The one search for collapse: the intensity at which to run a record next.

`statistics.ida` reads the curves that it leaves.
"""

from collections.abc import Sequence

from comparisons.databank.format import FAULTS
from comparisons.databank.store import Outcome
from comparisons.inputs.ida import Ida

GROWTH, PRECISION = 1.2, 0.015
MOST_BISECTIONS = 12  # four reach the precision, unless the first step collapses the frame

Steps = Sequence[tuple[float, Outcome]]  # Sa in g, and what came of it, in the order run


def search_to_collapse(
    start_g: float, most_g: float, drift: float, suite_period: float | None = None
) -> Ida:
    """Steps for a curve of which only the end is wanted, wherever it lies."""
    return Ida(
        step_g=start_g,
        growth=GROWTH,
        max_sa_g=most_g,
        drift_limit=drift,
        bisections=MOST_BISECTIONS,
        precision=PRECISION,
        suite_period_s=suite_period,
    )


def next_intensity(steps: Steps, settings: Ida) -> float | None:
    """Step up until the frame fails, then halve the gap below the failure. None ends the curve."""
    if steps and steps[-1][1].status in FAULTS:
        return None  # a fault says nothing of the frame, so it brackets nothing
    failures = [sa for sa, outcome in steps if _fails(outcome, settings)]
    highest = max((sa for sa, outcome in steps if not _fails(outcome, settings)), default=0.0)
    if not failures:
        if len(steps) == settings.most_steps - settings.bisections:
            return None
        return min(_rounded(settings.step(len(steps) + 1)), settings.max_sa_g)
    bisected = len(steps) - 1 - [sa for sa, _ in steps].index(failures[0])
    close = min(failures) <= highest * (1 + (settings.precision or 0))
    if close or bisected >= settings.bisections:
        return None
    return _rounded((highest + min(failures)) / 2)


def _fails(outcome: Outcome, settings: Ida) -> bool:
    return outcome.max_drift is None or outcome.max_drift >= settings.drift_limit


def _rounded(sa: float) -> float:
    # So that 3 × 0.1 and the midpoint of 0.2 and 0.4 are one stored case.
    return float(f"{sa:.12g}")
