"""The model that `estimate` reads. If it is stale, run `python -m benchmarks.bands`."""

import math

import numpy as np
import pandas as pd
import pytest

from approximations import builtin_methods
from comparisons.databank.rows import quantities
from comparisons.formulas.bands import coverage, making
from comparisons.formulas.bands.cases import case_table, variables_in
from comparisons.formulas.bands.fingerprints import FINGERPRINTS, KEY, fingerprints
from comparisons.formulas.bands.likelihood import Errors
from comparisons.formulas.bands.matching import matched
from comparisons.formulas.bands.population import sized_frames
from comparisons.formulas.bands.sets import small_set
from comparisons.one_frame.bands.model import published_models
from records import Asce7Spectrum, suite_record


def test_every_method_that_an_engineer_can_use_has_bands():
    usable = [method for method in builtin_methods() if not method.uses_exact_roof]
    expected = {
        (method.name, quantity, shaking)
        for method in usable
        for quantity in quantities(method)
        for shaking in ["record", "spectrum"][: 2 - method.needs_record]
    }
    assert set(published_models()) == expected


def test_a_censored_logistic_law_is_found_again_from_draws_of_it():
    random = np.random.default_rng(0)
    x = random.uniform(-1, 1, 8000)
    logs = random.logistic(0.1 + 0.3 * x, np.exp(-2 + 0.5 * x))
    errors = Errors(np.column_stack([np.ones_like(x), x]), np.minimum(logs, 0.3), logs > 0.3)
    assert errors.censored.mean() > 0.2
    assert errors.fitted() == pytest.approx(np.array([[0.1, 0.3], [-2, 0.5], [0, 0]]), abs=0.04)


def test_the_likelihood_is_a_density_and_its_slopes_are_its_differences():
    logs, coefficients = np.linspace(-5, 9, 4001), np.array([[0.2], [-1.5], [0.6]])
    seen, censored = (Errors(np.ones((4001, 1)), logs, np.full(4001, c)) for c in (False, True))
    density = np.exp(seen.likelihoods(coefficients)[0])
    above = 1 - (np.cumsum(density) - density / 2) * (logs[1] - logs[0])
    np.testing.assert_allclose(np.exp(censored.likelihoods(coefficients)[0]), above, atol=1e-4)
    for errors in (seen, censored):
        for part, step in enumerate(1e-6 * np.eye(3)[:, :, None]):
            up, down = (errors.likelihoods(coefficients + each)[0] for each in (step, -step))
            slopes = errors.likelihoods(coefficients)[1][:, part]
            np.testing.assert_allclose(slopes, (up - down) / 2e-6, atol=1e-5)


def made_up_cases(seed, families, between=0.0):
    """Normal errors that grow with yielding. Each family has its own period and its own bias."""
    random, runs = np.random.default_rng(seed), 3000
    family, overload = random.integers(families, size=runs), np.exp(random.uniform(-1, 2.5, runs))
    traits = random.uniform(0.5, 3, (3, families))[:, family]
    errors = random.normal(0.2, 0.05 + 0.2 * (1 - 1 / np.maximum(overload, 1)))
    exact = 0.008 * overload * np.exp(errors + random.normal(0, between, families)[family])
    return pd.DataFrame(
        {"family": family, "earthquake": random.integers(9, size=runs), "analysis": "nonlinear"}
        | {"estimate": 0.008 * overload, "exact": np.where(exact > 0.1, math.inf, exact)}
        | {"overload": overload, "higher_modes": 0.2, "overlap": 0.2, "period": traits[0]}
        | {"damping": 0.02 * traits[1], "stories": 5, "height": 15, "unevenness": traits[2]}
        | {"deteriorates": 0, "duration": 10, "shape": 1, "loss": 0.3, "gathering": 1}
    )


def bands_of(model, cases):
    return model.bands(variables_in(cases), cases["estimate"].to_numpy(), None)


def test_bands_made_from_one_sample_hold_nine_tenths_of_another_and_foresee_its_collapses():
    unseen = made_up_cases(2, 30)
    bands = bands_of(making.fitted_model(made_up_cases(1, 30), "max_drift"), unseen)
    held = bands.hold(unseen["exact"].to_numpy())
    for members in (unseen["overload"] < 1, unseen["overload"] > 3):
        assert held[members].mean() == pytest.approx(0.9, abs=0.03)
    assert np.isinf(unseen["exact"]).sum() > 150
    assert bands.collapsed.sum() == pytest.approx(np.isinf(unseen["exact"]).sum(), rel=0.15)


@pytest.mark.slow
def test_a_model_of_few_families_is_widened_for_those_that_it_has_not_seen():
    """Its terms can learn each family's bias by heart, which would leave the bands too narrow."""
    unseen, held = made_up_cases(0, 200, between=0.2), []
    for seed in range(1, 11):  # so few families make any one sample a matter of luck
        model = making.fitted_model(made_up_cases(seed, 8, between=0.2), "max_drift")
        held.append(bands_of(model, unseen).hold(unseen["exact"].to_numpy()).mean())
    assert np.mean(held) == pytest.approx(0.9, abs=0.06)


def test_a_matched_record_has_its_targets_spectrum():
    target, record = Asce7Spectrum(1.0, 0.6), suite_record("RSN953_MUL009")
    changed, periods = matched(record, target), np.geomspace(0.1, 5, 23)
    misfits = [np.log([each.psa(t) / target.psa(t) for t in periods]) for each in (record, changed)]
    assert misfits[0].std() > 0.3
    assert np.sqrt(np.mean(misfits[1] ** 2)) < 0.06
    assert changed.earthquake == record.earthquake


@pytest.mark.slow
def test_the_drawn_frames_are_the_same_each_time_and_differ_by_seed():
    first, again, other = (sized_frames(3, seed) for seed in (1, 1, 2))
    assert first == again
    assert [len(frame.stories) for frame in first] == [2, 3, 4]
    assert [frame.stories for frame in first] != [frame.stories for frame in other]


@pytest.mark.slow
def test_the_shipped_model_is_that_of_todays_methods(tmp_path):
    cases = case_table(small_set(), small_set().results(tmp_path, jobs=1))
    shipped = pd.read_csv(FINGERPRINTS, index_col=KEY)
    assert len(shipped) > 100
    pd.testing.assert_frame_equal(fingerprints(cases), shipped, rtol=0, atol=3e-3)

    models = published_models()
    checked = coverage.with_headlines(cases[coverage.within_range(cases)])
    assert 0.8 < checked["held"].mean() < 0.97
    assert coverage.by_method(checked, models)["held"].median() == pytest.approx(0.9, abs=0.05)
