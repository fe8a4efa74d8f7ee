"""The distribution of the exact response, as a table of its percentiles."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from comparisons.statistics.bootstrap import Array
from comparisons.statistics.logistic import expit, logit
from comparisons.statistics.runs import Mask

TAIL = 0.05
# The levels of the table, as the logarithms of their odds.
SCORES = np.linspace(-9, 9, 37)
MIDDLE = len(SCORES) // 2


@dataclass(frozen=True, eq=False)
class Bands:
    """One distribution for each of several cases. A collapse lies above every value.

    `logs` [case, score] holds the logarithms of the percentiles. Those over `ceiling` are cut off,
    and the rest share the chance that `collapsed` leaves.
    """

    logs: Array
    ceiling: Array  # the value that a frame which stands cannot pass
    collapsed: Array  # the chance of it
    runaway: Array | float = 0.0  # the chance of a collapse that the table does not show

    @classmethod
    def censored(cls, logs: Array, ceiling: Array, runaway: Array | float = 0.0) -> "Bands":
        """Where to pass the ceiling is to collapse, as it is to run away."""
        return cls(logs, ceiling, 1 - (1 - runaway) * _share_below(logs, ceiling), runaway)

    @classmethod
    def joined(cls, parts: Sequence["Bands"]) -> "Bands":
        fields = ((b.logs, b.ceiling, b.collapsed, b.runaway + 0 * b.collapsed) for b in parts)
        return cls(*map(np.concatenate, zip(*fields, strict=True)))

    def subset(self, chosen: Mask) -> "Bands":
        runaway = np.broadcast_to(self.runaway, len(self.logs))[chosen]
        return Bands(self.logs[chosen], self.ceiling[chosen], self.collapsed[chosen], runaway)

    @property
    def middle(self) -> Array:
        """The median. One over the ceiling says only that collapse is the likelier outcome."""
        own = np.exp(self.logs[:, MIDDLE])
        over = np.maximum(own, np.nextafter(self.ceiling, np.inf))
        with_runaway = np.where(self.collapsed < 0.5, self.percentile(0.5), over)
        return np.where(np.greater(self.runaway, 0), with_runaway, own)

    def interval(self) -> tuple[Array, Array]:
        """Nine values in ten lie within it. It has no upper end where collapse is likely."""
        likely = self.collapsed >= TAIL
        low = self.percentile(np.where(likely, 2 * TAIL, TAIL))
        return low, np.where(likely, np.inf, self.percentile(1 - TAIL))

    def hold(self, exact: Array) -> Mask:
        """Whether each value, which is infinite for a collapse, lies within its interval."""
        low, high = self.interval()
        return (low <= exact) & (exact <= high)

    def percentile(self, level: ArrayLike) -> Array:
        stands = np.asarray(level) / np.maximum(1 - self.collapsed, 1e-12)
        scores = logit(np.minimum(stands, 1) * _share_below(self.logs, self.ceiling))
        place = np.interp(scores, SCORES, np.arange(len(SCORES)))
        before = np.minimum(place.astype(int), len(SCORES) - 2)
        low, high = _neighbours(self.logs, before)
        return np.where(stands < 1, np.exp(low + (place - before) * (high - low)), np.inf)

    def chance_above(self, value: ArrayLike) -> Array:
        below = _share_below(self.logs, value) / _share_below(self.logs, self.ceiling)
        return 1 - (1 - self.collapsed) * np.minimum(below, 1)

    def error(self, estimates: ArrayLike) -> Array:
        """The mean of |ln(exact/estimate)|, over the runs that finish."""
        standing = Bands(self.logs, self.ceiling, np.zeros(len(self.logs)))
        values = standing.percentile(np.linspace(0.01, 0.99, 50)[:, None])
        return np.abs(np.log(np.divide(values, estimates))).mean(axis=0)


def _share_below(logs: Array, values: ArrayLike) -> Array:
    """It is never quite 0, so that it can divide."""
    wanted = np.log(np.broadcast_to(values, len(logs)))
    before = np.clip((logs < wanted[:, None]).sum(axis=1) - 1, 0, len(SCORES) - 2)
    low, high = _neighbours(logs, before)
    part = np.clip((wanted - low) / np.maximum(high - low, 1e-12), 0, 1)
    return np.where(wanted > logs[:, -1], 1, expit(SCORES[before] + part * (SCORES[1] - SCORES[0])))


def _neighbours(logs: Array, before: np.ndarray) -> tuple[Array, Array]:
    cases = np.arange(len(logs))
    return logs[cases, before], logs[cases, before + 1]
