from dataclasses import replace

import pytest
from pytest import approx

from analyses import elastic_history, modal, nonlinear_history, pushover
from approximations import Motion
from approximations.own import (
    combined_drift,
    storydrift_elastic,
    storydrift_nonlinear,
    yielding_factor,
)
from comparisons.databank.stored_frame import StoredFrame
from frames import catalog, generic_frame
from records import suite


def summary_of(frame):
    return StoredFrame(frame, modal(frame, engine="fast"), pushover(frame, engine="fast")).summary


@pytest.fixture(scope="module")
def record():
    return suite("p695-far-field")[0]


def test_the_formulas_by_hand():
    assert combined_drift([0.03, 0.04], a2=1, p=2) == approx(0.05)
    # R = 4, m = 1/2, e = 1/2: 2 · (0.5 · 1.5 · 3)^(1/2)
    assert yielding_factor(4, softening=3, concentration=1.5, m=0.5, k=0.5, e=0.5) == approx(3)
    assert yielding_factor(0.4, softening=3, concentration=1.5) == 1


def test_one_elastic_story_is_exact(record):
    frame = generic_frame(1, rho=1, period=0.5)
    exact = elastic_history(frame, record, engine="fast").max_drift
    assert storydrift_elastic(summary_of(frame), Motion(record)) == approx(exact, rel=0.003)


def test_the_nonlinear_formula_starts_from_the_elastic_one(record):
    frame = summary_of(generic_frame(8, rho=0.5, period=1.1))
    at_yield = frame.uy / frame.roof_participation / record.sd(frame.period, frame.damping)
    for scale in (1e-6, 0.5 * at_yield, 1.0001 * at_yield):
        motion = Motion(record, scale)
        assert storydrift_nonlinear(frame, motion) == approx(
            storydrift_elastic(frame, motion), rel=1e-3
        )


def test_only_the_ratio_of_motion_to_strength_matters(record):
    frame = generic_frame(8, rho=0.5, period=1.1)
    twice = storydrift_nonlinear(summary_of(replace(frame, fy=2 * frame.fy)), Motion(record, 2))
    assert twice == approx(2 * storydrift_nonlinear(summary_of(frame), Motion(record)), rel=1e-3)


def test_they_track_a_frame_that_they_were_not_fitted_to():
    frame = catalog("karavasilis-2010/9s-6b-2-flexible-S275")[0]
    summary = summary_of(frame)
    for formula, history in (
        (storydrift_elastic, elastic_history),
        (storydrift_nonlinear, nonlinear_history),
    ):
        ratios = sorted(
            formula(summary, Motion(record)) / history(frame, record, engine="fast").max_drift
            for record in suite("p695-pulse")
        )
        assert ratios[len(ratios) // 2] == approx(1, abs=0.1)
