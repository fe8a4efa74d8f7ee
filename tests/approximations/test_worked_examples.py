"""The numbers that the papers print."""

import math
from dataclasses import replace

import numpy as np
import pytest

from approximations import Motion, Unavailable, chopra, evaluate, fema440, jan, karavasilis, makris
from records import G, Pulse

LEVELS = ("life_safety", "collapse_prevention")


class TestKaravasilis:
    """A 6-story frame under the Pacoima Dam pulse. The paper rounds at every step."""

    def test_dimensionless_terms(self):
        assert karavasilis.pi_terms(0.24 * G, 0.125, 1.47, 1.15)[:2] == pytest.approx(
            (0.48, 0.46), abs=0.005
        )
        assert karavasilis.pi_terms(0.29 * G, 0.091, 1.47, 1.15)[:2] == pytest.approx(
            (0.58, 0.34), abs=0.005
        )

    @pytest.mark.parametrize(
        ("curve", "pi1", "sdof", "roof"),
        [(makris, 1.93, 0.52, 0.72), (karavasilis, 1.42, 0.384, 0.53)],
    )
    def test_sdof_master_curves(self, curve, pi1, sdof, roof):
        peak = curve.sdof_displacement(0.29 * G, 0.091, 1.47, 1.15)
        assert peak / (1.15 * 1.47 / (2 * math.pi)) == pytest.approx(pi1, abs=0.01)
        assert (peak, 1.38 * peak) == pytest.approx((sdof, roof), abs=0.005)

    def test_roof(self):
        roof = karavasilis.roof_displacement(0.24 * G, 0.125, 1.47, 1.15)
        assert roof == pytest.approx(0.33, abs=0.005)
        assert karavasilis.beta(6, 0.47) == pytest.approx(0.7, abs=0.05)
        assert roof / (18 * 0.7) == pytest.approx(0.026, abs=0.0005)  # with β as printed

    @pytest.mark.parametrize(
        ("tp", "vp", "drift", "tolerance"),
        [(1.47, 1.15, 0.027, 5e-4), (1.25, 1.42, 0.030, 5e-4), (0.71, 0.45, 0.0112, 2e-4)],
        ids=["Pacoima with β unrounded", "Rinaldi", "Aigion"],
    )
    def test_drifts(self, methods, six_stories, pulse, tp, vp, drift, tolerance):
        roof = karavasilis.roof_displacement(0.24 * G, 0.125, tp, vp)
        assert karavasilis.max_drift(roof, 18, 6, 0.47) == pytest.approx(drift, abs=tolerance)
        motion = Motion(pulse.record.with_pulse(Pulse(tp, vp)))
        estimate = evaluate(methods["karavasilis_eq16_17"], six_stories, motion)
        assert estimate.values["max_drift"] == pytest.approx(drift, abs=tolerance)

    def test_displacement_ratios(self):
        ratios = fema440.displacement_ratio(5.06, 1.12), chopra.displacement_ratio(5.06, 1.12, 0.35)
        assert ratios == (pytest.approx(1.05, abs=0.005), pytest.approx(1.022, abs=0.0005))
        assert 1.38 * 0.461 * np.array(ratios) == pytest.approx([0.67, 0.65], abs=0.005)

    @pytest.mark.parametrize(
        ("name", "roof"),
        [
            ("makris_psychogios", 0.72),
            ("karavasilis_eq9", 0.53),
            ("karavasilis_eq16", 0.33),
            ("fema440_ratio", 0.67),
            ("chopra_chintanapakdee", 0.65),
        ],
    )
    def test_registered_methods(self, methods, six_stories, pulse, name, roof):
        """The shape's modal mass is 0.81, where the paper takes 0.83: hence 2 %."""

        class PrintedSpectrum(Motion):
            corner_period = 0.35

            def sd(self, period, damping=0.05):
                assert period == pytest.approx(1.12, abs=0.02)
                return 0.461

        estimate = evaluate(methods[name], six_stories, PrintedSpectrum(pulse.record))
        assert estimate.in_range and estimate.values["roof"] == pytest.approx(roof, rel=0.02)

    def test_curves_that_turn_negative_give_a_reason(self, methods, six_stories, pulse):
        long_pulse = Motion(pulse.record.with_pulse(Pulse(10.0, 1.0)))
        assert "Π3" in evaluate(methods["karavasilis_eq16"], six_stories, long_pulse).reason
        rigid = replace(six_stories, rho=math.inf)
        estimate = evaluate(methods["karavasilis_eq17"], rigid, pulse, exact_roof=0.3)
        assert not estimate.values and "β is negative" in estimate.reason
        assert karavasilis.beta(1, math.inf) == 1


class TestJan:
    @pytest.mark.parametrize("level", LEVELS)
    @pytest.mark.parametrize("stories", jan.STORIES)
    def test_table_10_is_the_product_of_the_others(self, level, stories):
        product = math.prod(jan.published(stories, level, name).median for name in jan.FACTORS)
        assert jan.published(stories, level).median == pytest.approx(product, rel=0.012)

    @pytest.mark.parametrize(("level", "total"), [(LEVELS[0], 0.476), (LEVELS[1], 0.525)])
    def test_table_11(self, level, total):
        covariance = jan.COVARIANCES[level]
        printed = [jan.published(5, level, name).dispersion for name in jan.FACTORS]
        assert np.array_equal(covariance, covariance.T)
        assert np.sqrt(covariance.diagonal()) == pytest.approx(printed, abs=0.005)
        assert jan.total_dispersion(covariance) == pytest.approx(total, abs=0.001)

    def test_the_preliminary_design_fails_at_84_percent(self):
        sd = jan.median_sd(0.484 * 0.33 * G, 3.53)
        checks = jan.design_check({"life_safety": sd}, 64.8, 20)
        assert sd == pytest.approx(0.49, abs=0.005)
        assert [check.drift for check in checks] == pytest.approx([0.021, 0.035], abs=0.0005)
        assert [check.passed for check in checks] == [True, False]

    def test_the_redesign_passes_only_after_rounding(self):
        assert jan.median_sd(0.74 * 0.33 * G, 2.42) == pytest.approx(0.35, abs=0.006)
        checks = jan.design_check(dict(zip(LEVELS, (0.35, 0.42), strict=True)), 64.8, 20)
        assert [round(check.drift, 3) for check in checks] == [0.015, 0.025, 0.021, 0.042]
        assert [check.passed for check in checks] == [True, False, True, True]

    def test_interpolation_and_confidence(self):
        theta = jan.published(15)
        assert theta == pytest.approx((2.36, 0.545))
        expected = 2.36 * math.exp(2 * 0.545) * 0.4 / 50  # Eq. 8
        assert jan.max_drift(0.4, 50, theta, 0.9773) == pytest.approx(expected, rel=1e-3)
        with pytest.raises(Unavailable, match="5 to 20"):
            jan.published(3)
        with pytest.raises(ValueError, match="probability"):
            jan.max_drift(0.4, 50, theta, 84)

    def test_the_five_factors(self):
        roofs = {"elastic_roof": 0.9, "inelastic_roof": 0.72, "p_delta_roof": 0.792}
        found = jan.factors(sd=0.6, median_sd=0.5, max_drift=0.0396, height=40, **roofs)
        assert list(found.values()) == pytest.approx([1.2, 1.5, 0.8, 1.1, 2.0, 0.0396 * 40 / 0.5])

    @pytest.mark.parametrize(("pga_g", "theta"), [(0.2, 1.798), (0.6, 1.886)])
    def test_the_method_takes_the_nearest_level(self, six_stories, pulse, pga_g, theta):
        motion = Motion(pulse.record, pga_g * G / pulse.pga)
        expected = theta * motion.sd(1.12, 0.03) / 18
        assert jan.jan_median_drift(six_stories, motion) == pytest.approx(expected)
