"""How the networks behind the headline and the inventory are fitted and judged."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

from comparisons.formulas.bands.coverage import standard_error
from comparisons.formulas.bands.motions import made_records
from comparisons.formulas.bands.training import fitted_network, likelihoods
from comparisons.one_frame.bands import network
from comparisons.one_frame.bands.band import SCORES
from comparisons.one_frame.bands.ladders import Ladders, places_on
from comparisons.one_frame.bands.network import Law
from records import suite

NUMBERS = np.array([0.4, -1.5, 0.3, 0.2, -2.0])


def law_of(numbers, count):
    return Law(*np.outer(numbers, np.ones(count)))


def test_the_likelihood_is_the_density_of_the_laws_own_percentiles():
    logs = np.linspace(-10, 30, 40001)
    law, never = law_of(NUMBERS, len(logs)), np.zeros(len(logs), bool)
    density = np.exp(likelihoods(law, logs, never)[0])
    below = (np.cumsum(density) - density / 2) * (logs[1] - logs[0])
    np.testing.assert_allclose(np.exp(likelihoods(law, logs, ~never)[0]), 1 - below, atol=1e-4)
    at_percentiles = np.interp(law_of(NUMBERS, 1).percentiles()[0], logs, below)
    np.testing.assert_allclose(at_percentiles, expit(2.0) * expit(SCORES), atol=1e-4)


@pytest.mark.parametrize("collapsed", [False, True])
def test_its_slopes_are_its_differences(collapsed):
    case = np.linspace(-2, 3, 21), np.full(21, collapsed)
    slopes = likelihoods(law_of(NUMBERS, 21), *case)[1]
    for column, step in zip(slopes.T, 1e-6 * np.eye(5), strict=True):
        up, down = (likelihoods(law_of(NUMBERS + each, 21), *case)[0] for each in (step, -step))
        np.testing.assert_allclose(column, (up - down) / 2e-6, atol=1e-5)


def test_a_law_is_widened_about_its_median():
    law = law_of(NUMBERS, 1)
    before, after = law.percentiles()[0], law.adjusted(1.5, 0).percentiles()[0]
    assert after - before[18] == pytest.approx(1.5 * (before - before[18]), abs=1e-12)


def made_up(seed, runs=6000):
    """Normal errors that grow with yielding, and a chance of running away that grows too."""
    random, number = np.random.default_rng(seed), np.arange(14)
    rungs, overload = 2 ** (number / 4), np.exp(random.uniform(-0.5, 2.2, runs))
    errors = random.normal(0.2, 0.05 + 0.2 * (1 - 1 / np.maximum(overload, 1)))
    away = random.random(runs) < expit(4 * np.log(overload / 7))
    exact = 0.005 * overload * np.exp(errors)
    labels = {name: random.integers(10, size=runs) for name in ("family", "earthquake")}
    table = pd.DataFrame(labels | {"max_drift": np.where(away | (exact > 0.1), math.inf, exact)})
    places = places_on(overload, 1, 2**0.25)
    return Ladders(np.log(rungs)[:, None], np.log(0.005 * rungs), number, *places), table, overload


@pytest.mark.slow
def test_a_network_finds_a_known_law_and_is_read_back_from_its_file(tmp_path, monkeypatch):
    ladders, runs, _ = made_up(1)
    fitted = fitted_network(ladders, ("overload",), runs, steps=2500)[0]
    monkeypatch.setattr(network, "FOLDER", tmp_path)
    fitted.write("made-up")
    ladders, runs, overload = made_up(2)
    bands = ladders.bands(network.published_network("made-up").law(ladders.inputs))
    held = bands.hold(runs["max_drift"].to_numpy())
    for members in (overload < 1, (overload > 1.5) & (overload < 3), overload > 4):
        assert held[members].mean() == pytest.approx(0.9, abs=0.035)
    assert bands.middle[overload < 1] == pytest.approx(
        0.005 * overload[overload < 1] * math.exp(0.2), rel=0.02
    )
    assert np.abs(bands.collapsed - expit(4 * np.log(overload / 7))).mean() < 0.02


def test_the_standard_error_is_that_of_sums_over_new_families_and_earthquakes():
    random, (family, earthquake) = np.random.default_rng(0), np.indices((40, 30)).reshape(2, -1)
    runs = pd.DataFrame({"family": family, "earthquake": earthquake})

    def drawn():
        shared = random.normal(0, 0.3, 40)[family] + random.normal(0, 0.2, 30)[earthquake]
        return pd.Series(shared + random.normal(size=1200))

    exact = math.sqrt(40 * (30 * 0.3) ** 2 + 30 * (40 * 0.2) ** 2 + 1200)
    found = np.mean([standard_error(drawn(), runs) for _ in range(20)])
    assert found == pytest.approx(exact, rel=0.06)


@pytest.mark.slow
def test_made_records_are_the_same_each_time_and_keep_their_earthquake():
    real = suite("p695-pulse")[:4]
    made, again = (made_records(real, 30, 1) for _ in range(2))
    assert [each.digest for each in made] == [each.digest for each in again]
    assert {each.earthquake for each in made[::2]} <= {each.earthquake for each in real}
    assert len({each.earthquake for each in made[1::2]}) == 15
    durations = [each.significant_duration for each in made]
    assert min(durations) < 6 < 30 < max(durations)
