"""What the oscillators and the frames share: Eq. 5's fit, and the statistics of a ratio."""

from collections.abc import Mapping
from functools import partial

import numpy as np
import pandas as pd

from comparisons.reproductions.claims import Claim, relative
from comparisons.reproductions.refits import Refit, refit

SAME_CURVE = 0.10


def master_curve(table: pd.DataFrame, p: float, q: float, r: float, s: float) -> np.ndarray:
    """Eq. 5 for each row. Unlike the method it may go negative, as a fit needs it to."""
    return (p + q * table["pi3"].to_numpy(float) ** r) * table["pi2"].to_numpy(float) ** s


def refit_curve(equation: str, table: pd.DataFrame, published: Mapping[str, float]) -> Refit:
    return refit(equation, partial(master_curve, table), published, table["pi1"])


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
