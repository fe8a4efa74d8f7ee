"""The wider band that allows for what a bare frame's model leaves out of its building.

The benchmark's pairs of a bare frame and its whole building show how far two sound models of one
building differ. They vary only slabs and gravity framing, which both help, while other things that
a model misses may hurt. So the pairs give the size of the difference and not its sign, and the
band is widened on both sides of its middle.
"""

import json
from functools import cache
from pathlib import Path

import numpy as np

from analyses.outside import Building
from comparisons.one_frame.bands.band import MIDDLE, SCORES, Bands
from comparisons.statistics.bootstrap import Array
from comparisons.statistics.logistic import expit, logit
from frames import Frame

SPREADS = Path(__file__).with_name("whole_building.json")
# About the logistic scale, in ln(shaking), with which a frame's chance of running away rises.
RUNAWAY_SPREAD = 0.15


def is_bare(frame: Building) -> bool:
    return isinstance(frame, Frame) and frame.slab == "none" and frame.gravity_frame is None


@cache
def published_spreads() -> dict[str, float]:
    """By kind of shaking: the logistic scale of the model's own error in ln(drift)."""
    return json.loads(SPREADS.read_text(encoding="utf-8"))


def widened(bands: Bands, spread: float | Array) -> Bands:
    """Each percentile's distance from the middle, and that of the model's error, add as squares.

    If no percentile of `bands` falls as the shaking grows, then none of these does.
    """
    middle = bands.logs[:, MIDDLE, None]
    logs = middle + np.sign(SCORES) * np.hypot(bands.logs - middle, spread * SCORES)
    blur = RUNAWAY_SPREAD / np.hypot(RUNAWAY_SPREAD, np.ravel(spread))
    return Bands.censored(logs, bands.ceiling, expit(blur * logit(bands.runaway)))
