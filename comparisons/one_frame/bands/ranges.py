"""The span of the frames and the shaking on which the bands were calibrated."""

import csv
from pathlib import Path

from analyses.history import COLLAPSE_DRIFT
from approximations import FrameSummary
from comparisons.one_frame.bands.variables import LARGE_DRIFT, strength_left
from comparisons.statistics.groups import MODELS

RANGES = Path(__file__).with_name("ranges.csv")
STRENGTH_RATIO = "the strength ratio R"
REACH = "the story drift at which its pushover ends"
STRENGTH_LEFT = [
    f"the share of its strength that a frame with {model} hinges keeps up to a drift of "
    f"{100 * LARGE_DRIFT:g} %"
    for model in MODELS
]


def traits(frame: FrameSummary, strength_ratio: float) -> dict[str, float]:
    """What must lie within the range for a band to hold."""
    known = {
        "the number of stories": frame.stories,
        "the first period (s)": frame.period,
        "the damping ratio": frame.damping,
    }
    if not (frame.has("yield_point") and frame.has("pushover_drifts")):
        return known
    if strength_ratio > 1:
        known[STRENGTH_LEFT[frame.deteriorates]] = strength_left(frame, LARGE_DRIFT)
        # One that ends sooner does not show whether the frame loses its strength.
        pushover = frame.pushover()
        known[REACH] = min(abs(pushover.drifts_at(pushover.roof[-1])).max(), COLLAPSE_DRIFT)
    return known | {
        "Vy/W": frame.vy / frame.weight,
        "the roof drift at yield": frame.uy / frame.height,
        "the drift concentration": max(frame.drift_concentration, 1),  # whatever the rounding
        STRENGTH_RATIO: strength_ratio,
    }


def published_ranges() -> dict[str, tuple[float, float]]:
    with RANGES.open(encoding="utf-8", newline="") as file:
        return {r["trait"]: (float(r["low"]), float(r["high"])) for r in csv.DictReader(file)}


def outside_range(frame: FrameSummary, strength_ratio: float) -> list[str]:
    """A phrase for each trait that no case of the calibration comes near."""
    ranges = published_ranges()
    return [
        f"{trait} is {value:.3g}, where the benchmark spans {low:g} to {high:g}"
        for trait, value in traits(frame, strength_ratio).items()
        for low, high in [ranges[trait]]
        if not low <= value <= high
    ]
