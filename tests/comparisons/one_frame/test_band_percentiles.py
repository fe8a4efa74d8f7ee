"""A band as a distribution, against a lognormal one."""

import math
from statistics import NormalDist

import numpy as np
import pytest
from scipy.special import expit

from comparisons.one_frame.bands.band import SCORES, Bands

NORMAL = NormalDist()


def lognormal(dispersion, collapsed=0.0, ceiling=math.inf):
    logs = [dispersion * NORMAL.inv_cdf(level) for level in expit(SCORES)]
    return Bands(np.array([logs]), np.array([ceiling]), np.array([collapsed]))


def test_a_lognormal_band_gives_the_lognormal_chances():
    band = lognormal(0.2)
    assert np.ravel(band.interval()) == pytest.approx(np.exp([-0.329, 0.329]), rel=1e-3)
    for ratio in (0.5, 0.9, 1.0, 1.3, 2.0):
        assert band.chance_above(ratio) == pytest.approx(
            NORMAL.cdf(-math.log(ratio) / 0.2), abs=1e-3
        )
    assert band.error(1.0) == pytest.approx(0.2 * math.sqrt(2 / math.pi), rel=0.01)


def test_collapses_count_as_over_any_limit():
    assert lognormal(0.2, 0.3).chance_above(100) == pytest.approx(0.3)
    for collapsed in (0.02, 0.3):
        band = lognormal(0.2, collapsed)
        low, high = band.interval()
        beyond = 0 if np.isinf(high) else band.chance_above(high)
        assert band.chance_above(low) - beyond == pytest.approx(0.9)
        assert np.isinf(high) == band.hold(np.array([math.inf])) == (collapsed > 0.05)


def test_the_chance_of_collapse_is_the_bands_own_share_over_the_ceiling():
    band = Bands.censored(lognormal(0.2).logs, np.exp([0.2]))
    assert band.collapsed == pytest.approx(NORMAL.cdf(-1), abs=1e-3)
    assert band.percentile(0.5) == pytest.approx(1)


def test_a_frame_collapses_if_it_runs_away_or_passes_the_ceiling():
    band = Bands.censored(lognormal(0.2).logs, np.exp([0.2]), np.array([0.25]))
    assert band.collapsed == pytest.approx(1 - 0.75 * NORMAL.cdf(1), abs=1e-3)
    assert band.middle == pytest.approx(math.exp(0.2 * NORMAL.inv_cdf(0.5 / 0.75)), rel=1e-3)
    assert Bands.censored(band.logs, band.ceiling, np.array([0.6])).middle > band.ceiling


def test_no_band_of_a_standing_frame_passes_the_collapse_drift():
    band = lognormal(0.2, 0.02, ceiling=1.1)
    assert band.interval()[1] < 1.1
    assert band.chance_above(1.1) == pytest.approx(0.02)
    assert band.chance_above(band.percentile(0.3)) == pytest.approx(0.7)
