"""What the oscillators and the frames share: Eq. 5's fit, and the statistics of a ratio."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import boxcox

from comparisons.reproductions.claims import Claim, relative
from comparisons.reproductions.refits import Refit, refit

SAME_CURVE = 0.10


def master_curve(table: pd.DataFrame, p: float, q: float, r: float, s: float) -> np.ndarray:
    """Eq. 5 for each row. Unlike the method it may go negative, as a fit needs it to."""
    return (p + q * table["pi3"].to_numpy(float) ** r) * table["pi2"].to_numpy(float) ** s


def refit_curve(equation: str, table: pd.DataFrame, published: Mapping[str, float]) -> Refit:
    """p and q run off to infinity as r passes through 0, so the fit moves p + q and q r instead."""
    pi2, pi3 = table["pi2"].to_numpy(float), table["pi3"].to_numpy(float)

    def curve(level: float, slope: float, r: float, s: float) -> np.ndarray:
        return (level + slope * boxcox(pi3, r)) * pi2**s

    p, q, r, s = published.values()
    fit = refit(equation, curve, {"level": p + q, "slope": q * r, "r": r, "s": s}, table["pi1"])
    level, slope, r, s = fit.fitted.values()
    fitted = {"p": level - slope / r, "q": slope / r, "r": r, "s": s}
    return replace(fit, published=published, fitted=fitted)


def curve_claim(table: pd.DataFrame, fit: Refit) -> Claim:
    """Coefficients that differ can still draw the same curve."""
    ratios = pd.Series(master_curve(table, **fit.published) / master_curve(table, **fit.fitted))
    checks = [relative(f"{q:.0%}", ratios.quantile(q), 1, SAME_CURVE) for q in (0.16, 0.5, 0.84)]
    statement = f"{fit.equation} over its refit: 16, 50 and 84% of the cases"
    return Claim(statement, checks, fit.claim().lacking)


def ratio_table(samples: Mapping[str, pd.Series]) -> pd.DataFrame:
    """Approximate over exact, a row a sample."""
    return pd.DataFrame(
        {
            "sample": name,
            "n": ratios.count(),
            "no_estimate": ratios.isna().sum(),
            "median": ratios.median(),
            "cov": ratios.std() / ratios.mean() if ratios.count() else np.nan,
            "rms_log_error": np.sqrt((np.log(ratios) ** 2).mean()),
            "least": ratios.min(),
            "greatest": ratios.max(),
        }
        for name, ratios in samples.items()
    )
