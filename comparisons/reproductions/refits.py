"""A paper's coefficients fitted again as the papers did it: by plain least squares."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import least_squares

from comparisons.reproductions.claims import Claim, relative

SAME_COEFFICIENT = 0.25  # they are printed to two digits, and trade off against each other
Curve = Callable[..., np.ndarray]


@dataclass(frozen=True, eq=False)
class Refit:
    equation: str
    published: Mapping[str, float]
    fitted: Mapping[str, float]  # NaN unless the data determine every one
    published_rms: float
    fitted_rms: float
    cases: int

    def claim(self) -> Claim:
        checks = [
            relative(name, self.fitted[name], value, SAME_COEFFICIENT)
            for name, value in self.published.items()
        ]
        failed = np.isnan(self.fitted_rms)
        statement = f"{self.equation} refitted: {', '.join(self.published)}"
        return Claim(statement, checks, "these cases determine no fit" if failed else "")


def refit(equation: str, curve: Curve, published: Mapping[str, float], exact: ArrayLike) -> Refit:
    """`curve` takes the coefficients by name, and gives a value for each of `exact`."""
    start, target = np.array(list(published.values())), np.asarray(exact, dtype=float)

    def residuals(values: np.ndarray) -> np.ndarray:
        return curve(**dict(zip(published, values, strict=True))) - target

    def rms(values: np.ndarray) -> float:
        return float(np.sqrt(np.mean(residuals(values) ** 2))) if target.size else np.nan

    values = np.full(start.size, np.nan)
    with np.errstate(all="ignore"):
        if target.size > start.size:
            solution = least_squares(residuals, start, method="lm", max_nfev=20_000)
            singular = np.linalg.svd(solution.jac * np.abs(solution.x), compute_uv=False)
            if solution.success and singular[-1] > 1e-7 * singular[0]:
                values = solution.x
        fitted = dict(zip(published, values.tolist(), strict=True))
        return Refit(equation, published, fitted, rms(start), rms(values), target.size)


def refits_table(refits: list[Refit]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "equation": fit.equation,
            "coefficient": name,
            "published": value,
            "refitted": fit.fitted[name],
            "published_rms": fit.published_rms,
            "refitted_rms": fit.fitted_rms,
            "cases": fit.cases,
        }
        for fit in refits
        for name, value in fit.published.items()
    )
