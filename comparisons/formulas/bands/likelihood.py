"""Fit a skewed logistic distribution, whose median and two spreads vary, to censored values."""

from dataclasses import dataclass

import numpy as np

from comparisons.one_frame.bands.model import median_and_spreads, stretch_at
from comparisons.statistics.bootstrap import Array
from comparisons.statistics.logistic import expit
from comparisons.statistics.runs import Mask

# The standard deviation of each coefficient before any run is seen. The skew is held more firmly.
PRIOR = (1.0, 2.0, 0.5)
TOLERANCE = 0.05  # of the log-likelihood
MOST_STEPS = 60


@dataclass(frozen=True, eq=False)
class Errors:
    """The terms [run, term] and ln(exact/estimate) of each run, or its lower bound if censored."""

    terms: Array
    logs: Array
    censored: Mask

    def subset(self, chosen: Mask) -> "Errors":
        return Errors(self.terms[chosen], self.logs[chosen], self.censored[chosen])

    def fitted(self, start: Array | None = None, steps: int = MOST_STEPS) -> Array:
        """The most probable coefficients [median, spread or skew; term]. Term 0 is the constant."""
        found = self._first_guess() if start is None else start
        precision = np.repeat(np.power(PRIOR, -2), self.terms.shape[1])
        value, slopes = self._objective(found, precision)
        for _ in range(steps):
            # The runs' own slopes stand in for the curvature (Berndt, Hall, Hall and Hausman).
            each = (slopes[:, :, None] * self.terms[:, None, :]).reshape(len(self.logs), -1)
            gradient = each.sum(axis=0) - precision * found.ravel()
            step = np.linalg.solve(each.T @ each + np.diag(precision), gradient)
            if gradient @ step < TOLERANCE:
                break
            for length in 2.0 ** -np.arange(-1, 20):
                trial = found + length * step.reshape(found.shape)
                better, its_slopes = self._objective(trial, precision)
                if better > value + length * (gradient @ step) / 4:
                    found, value, slopes = trial, better, its_slopes
                    break
        return found

    def likelihoods(self, coefficients: Array) -> tuple[Array, Array]:
        """Each run's log-likelihood, and its slopes [run; median, spread or skew]."""
        median, lower, upper = median_and_spreads(coefficients @ self.terms.T)
        w = stretch_at(self.logs - median, lower, upper)
        score, total, seen = w - 1 / w, upper * w**2 + lower, ~self.censored
        value = -np.logaddexp(0, score)
        value += seen * (score + value + np.log((w**2 + 1) / total))
        by_w = (seen - (1 + seen) * expit(score)) * (1 + w**-2)
        by_w += seen * 2 * w * (1 / (w**2 + 1) - upper / total)
        by_median = -by_w * w**2 / total
        by_upper = upper * (by_median * (w - 1) - seen * w**2 / total)
        by_lower = lower * (by_median * (1 - 1 / w) - seen / total)
        return value, np.column_stack([by_median, by_upper + by_lower, by_upper - by_lower])

    def _objective(self, coefficients: Array, precision: Array) -> tuple[float, Array]:
        with np.errstate(all="ignore"):  # a step that is too long gives NaN, and is halved
            values, slopes = self.likelihoods(coefficients)
        return values.sum() - precision @ coefficients.ravel() ** 2 / 2, slopes

    def _first_guess(self) -> Array:
        """By least squares, of the logarithms and then of their distances from that fit."""
        terms = self.terms
        inverse = np.linalg.solve(terms.T @ terms + np.eye(terms.shape[1]), terms.T)
        median = inverse @ self.logs
        spread = inverse @ np.log(np.abs(self.logs - terms @ median) + 1e-3)
        return np.array([median, spread, np.zeros_like(median)])
