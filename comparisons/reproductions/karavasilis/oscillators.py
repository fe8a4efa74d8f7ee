"""Figures 2 to 4: elastoplastic oscillators of 50 periods and four strengths."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from approximations import chopra, fema440
from approximations.karavasilis import pi_terms
from comparisons.reproductions.claims import Claim, bounded
from comparisons.reproductions.karavasilis.curves import curve_claim, master_curve, refit_curve
from comparisons.reproductions.refits import Refit
from records import Record, inelastic_spectrum

EQ_9 = {"p": -0.92, "q": 2.61, "r": 0.14, "s": -0.13}
STRENGTH_RATIOS = (2, 4, 6, 8)
EQUATIONS = {"Eq. 3": "eq3_m", "Eq. 4": "eq4_m", "Eq. 9": "eq9_m"}
_NUMBERS = ["strength_ratio", "period_s", "peak_m", "pi1", "pi2", "pi3", "eq3_m", "eq4_m"]


def run(records: Sequence[Record], periods: int) -> pd.DataFrame:
    grid = np.linspace(0.5, 3.0, periods)
    rows = [row for record in records for row in _rows(record, grid)]
    table = pd.DataFrame(rows, columns=["record", *_NUMBERS]).astype(dict.fromkeys(_NUMBERS, float))
    estimate = master_curve(table, **EQ_9) * table["peak_m"] / table["pi1"]
    return table.assign(eq9_m=estimate.where(estimate > 0))


def _rows(record: Record, periods: np.ndarray) -> Iterator[tuple[object, ...]]:
    assert record.pulse
    for ratio in STRENGTH_RATIOS:
        spectrum = inelastic_spectrum(record, periods, ratio)
        for period, sd, peak in zip(periods, spectrum.elastic, spectrum.peak, strict=True):
            uy = sd / ratio
            strength = uy * (2 * math.pi / period) ** 2
            pi2, pi3, length = pi_terms(strength, uy, record.pulse.tp, record.pulse.vp)
            eq3 = sd * fema440.displacement_ratio(ratio, period)
            eq4 = sd * chopra.displacement_ratio(ratio, period, record.corner_period)
            yield record.name, ratio, period, peak, peak / length, pi2, pi3, eq3, eq4


def refit_eq9(table: pd.DataFrame) -> Refit:
    return refit_curve("Eq. 9", table, EQ_9)


def samples(table: pd.DataFrame) -> dict[str, pd.Series]:
    found = {}
    for equation, column in EQUATIONS.items():
        found[f"oscillators, {equation}"] = ratios = table[column] / table["peak_m"]
        for ratio in STRENGTH_RATIOS:
            found[f"oscillators, {equation}, R = {ratio}"] = ratios[
                table["strength_ratio"] == ratio
            ]
    return found


def claims(table: pd.DataFrame, ratios: pd.DataFrame, fit: Refit) -> list[Claim]:
    def of(equation: str, column: str, ratio: int | None = None) -> float:
        return ratios.loc[f"oscillators, {equation}" + (f", R = {ratio}" if ratio else ""), column]

    def scatter(ratio: int) -> float:
        return of("Eq. 9", "cov", ratio) / of("Eq. 4", "cov", ratio)

    better = of("Eq. 4", "rms_log_error") / of("Eq. 3", "rms_log_error")
    return [
        Claim(
            "Oscillators: Eq. 4 fits better than Eq. 3: ratio of rms errors",
            [bounded("all", better, "under 1", high=1)],
        ),
        Claim(
            "Oscillators: Eqs. 3, 4 and 9 are unsafe at R = 8: median ratios",
            [bounded(eq, of(eq, "median", 8), "under 1", high=1) for eq in EQUATIONS],
        ),
        Claim(
            "Oscillators: Eq. 9 scatters less than Eq. 4 at R = 4, 6, 8: CoV ratio",
            [bounded(f"R = {r}", scatter(r), "under 1", high=1) for r in STRENGTH_RATIOS[1:]],
        ),
        Claim("Oscillators: and more at R = 2", [bounded("R = 2", scatter(2), "over 1", low=1)]),
        fit.claim(),
        curve_claim(table, fit),
    ]
