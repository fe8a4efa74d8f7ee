import math
from dataclasses import replace

import pytest

from approximations import Motion, Unavailable, akkar, evaluate, gulkan
from frames import generic_frame
from records import Pulse

RHOS = (0.125, 0.25, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0, 4.0, math.inf)


@pytest.mark.parametrize("stories", range(3, 21))
def test_gammas_agree_with_the_modes_of_the_papers_frames(summarize, stories):
    period = 0.1 * stories
    frames = [generic_frame(stories, rho=rho, period=period, p_delta=False) for rho in RHOS]
    drifts = [summarize(frame).modal_drifts[:, 0] for frame in frames]
    for rho, drift in zip(RHOS, drifts, strict=True):
        assert akkar.gamma1(rho, period) == pytest.approx(drift[0] / drifts[-1][0], rel=0.12)
        assert akkar.gamma2(rho, period) == pytest.approx(drift.max() / drift[0], rel=0.12)


def test_a_shear_frame_needs_no_correction():
    assert akkar.max_drift(0.1, 1.0, math.inf, 3, 30) == gulkan.ground_drift(0.1, 3, 30)


def test_eq7_is_the_slope_of_a_shear_beams_first_mode():
    assert gulkan.ground_drift(0.1, 0.01, 30) == pytest.approx(2 * 0.1 / 30, rel=0.003)


def test_eq8_is_eq7_at_the_code_period():
    by_period = gulkan.ground_drift_from_period(0.1, 3, 0.0853 * 30**0.75)
    assert by_period == pytest.approx(gulkan.ground_drift(0.1, 3, 30))


def test_registered_methods_use_the_published_coefficients(six_stories, pulse):
    numbers = pulse.sd(1.12, 0.03), 1.12, 0.47, 3, 18
    assert akkar.akkar_max_drift(six_stories, pulse) == akkar.max_drift(*numbers)
    assert akkar.akkar_ground_drift(six_stories, pulse) == akkar.ground_drift(*numbers)


def test_nonsense_is_refused():
    with pytest.raises(Unavailable, match="rho must be positive"):
        akkar.gamma1(-1, 1.0)


@pytest.mark.parametrize(
    ("rho", "period", "tp", "reason"),
    [
        (0.125 - 1e-12, 1.5 + 1e-9, None, ""),
        (0.1, 1.0, 2.0, "ρ is under 0.125"),
        (1.0, 1.8, None, "with no pulse, T is over 1.5 s"),
        (1.0, 0.2, None, "with no pulse, T is under 0.3 s"),
        (1.0, 1.8, 2.0, ""),
        (1.0, 1.8, 1.0, "T/Tp is over 1.5"),
        (1.0, 2.5, 5.0, "T is over 2 s"),
    ],
)
def test_range(methods, six_stories, pulse, rho, period, tp, reason):
    frame = replace(six_stories, rho=rho, periods=[period])
    motion = Motion(pulse.record.with_pulse(tp and Pulse(tp, 1.0)))
    estimate = evaluate(methods["akkar_max_drift"], frame, motion)
    assert estimate.values and estimate.reason == reason
