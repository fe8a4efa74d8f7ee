"""Limits that other runs keep, which allow for how little a small sample shows.

A sample's own percentiles hold fewer new runs than they claim, and runs that share an earthquake, a
record or a frame show less than as many independent ones. So each percentile is moved away from the
median by the factor by which Student's prediction interval exceeds the normal one.
"""

import math
from collections.abc import Sequence

import numpy as np

from comparisons.statistics import weighted
from comparisons.statistics.bootstrap import Array, Labels
from comparisons.statistics.runs import Mask, Runs

TAIL = 0.05
# The least share of the variance that is put down to the earthquake, the record and the frame.
# A few of them often look alike by chance, and one alone shows nothing.
LEAST_SHARES = (0.1, 0.25, 0.1)


def prediction_limits(logs: Array, runs: Runs, cases: Mask) -> tuple[float, float]:
    """The values that one new run in twenty lies under, and over. NaN for under three runs.

    `logs` holds a value for each of the `cases`.
    """
    groups = [labels[cases] for labels in (runs.earthquakes, runs.records, runs.frames)]
    return limits(logs, groups, runs.weights(cases))


def limits(logs: Array, groups: Sequence[Labels], weights: Array | None) -> tuple[float, float]:
    """`groups` labels each value by earthquake, by record and by frame."""
    if len(logs) < 3:
        return math.nan, math.nan
    low, high = _lowest(logs, weights), -_lowest(-logs, weights)
    middle = weighted.percentiles(logs, [50], weights)[0]
    weights = np.ones(len(logs)) if weights is None else weights
    stretch = _stretch(logs, groups, weights / weights.sum())
    return float(middle + stretch * (low - middle)), float(middle + stretch * (high - middle))


def _lowest(logs: Array, weights: Array | None) -> float:
    """The percentile at the median-unbiased position, and never one that its own runs break."""
    if weights is None:  # sorting is ten times quicker than finding the order
        ordered, below = np.sort(logs), np.arange(1, len(logs) + 1) / len(logs)
    else:
        order = np.argsort(logs, kind="stable")
        ordered, below = logs[order], np.cumsum(weights[order]) / weights.sum()
    kept = ordered[np.searchsorted(below, TAIL, side="right")]
    places = (below * len(logs) - 1 / 3) / (len(logs) + 1 / 3)  # Hyndman and Fan's eighth
    return min(kept, np.interp(TAIL, places, ordered))


def _stretch(logs: Array, groups: Sequence[Labels], weights: Array) -> float:
    from scipy.special import ndtri, stdtrit

    shares, sizes = _variance_components(logs, groups, weights)
    unseen = (shares / sizes).sum()  # the variance of the sample's mean, which its scatter lacks
    seen = shares * (1 - 1 / sizes)
    freedom = seen.sum() ** 2 / (seen**2 / np.maximum(sizes - 1, 1)).sum()  # Satterthwaite's
    student = stdtrit(freedom, 1 - TAIL) / ndtri(1 - TAIL)
    return float(student * math.sqrt((1 + unseen) / (1 - unseen)))


def _variance_components(
    logs: Array, groups: Sequence[Labels], weights: Array
) -> tuple[Array, Array]:
    """The shares of the earthquake, record, frame and run, and the effective number of each."""
    errors = logs - weights @ logs
    scaled = weights * errors / (math.sqrt(weights @ errors**2) or 1)

    def correlation(labels: Labels) -> float:
        """Between two runs with the same label."""
        pairs, products = ((np.bincount(labels, x) ** 2).sum() - x @ x for x in (weights, scaled))
        return products / pairs if pairs > 1e-15 else 0.0

    earthquake, record, frame = map(correlation, groups)
    shares = np.maximum([earthquake, record - max(earthquake, 0), frame], LEAST_SHARES)
    shares = np.append(shares, max(1 - shares.sum(), 0.1))
    sizes = [
        weighted.effective_number(np.bincount(labels, weights).astype(float)) for labels in groups
    ]
    return shares / shares.sum(), np.array([*sizes, weighted.effective_number(weights)])
