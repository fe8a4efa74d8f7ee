"""Buildings with no model, and the wider band of a bare frame."""

import json
import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

import storydrift as sd
from approximations.own_quick import quick_max_drift
from comparisons.formulas.bands.sketches import UNKNOWNS
from comparisons.one_frame.bands.band import SCORES, Bands
from comparisons.one_frame.bands.network import published_network
from comparisons.one_frame.bands.sketches import (
    Population,
    Shaking,
    Sketches,
    ladders_of,
    network_name,
)
from comparisons.one_frame.bands.whole import widened
from comparisons.one_frame.inventory import ANSWERS

SPECTRUM = sd.Asce7Spectrum(1.0, 0.6)
OFFICE = {"name": "office", "stories": 6, "height_m": 24.0}
KNOWN = OFFICE | {"period_s": 1.6, "vy_over_w": 0.2, "damping": 0.03}


@pytest.fixture(scope="module")
def record():
    return sd.suite_record("RSN953_MUL009")


def one(building, shaking=SPECTRUM, **options):
    return sd.inventory(pd.DataFrame([building]), shaking, **options).iloc[0]


def test_an_elastic_story_drifts_as_its_oscillator_does():
    shed = {"name": "shed", "stories": 1, "height_m": 4, "period_s": 0.7, "vy_over_w": 0.6}
    found = one(shed | {"damping": 0.05}, sd.Asce7Spectrum(0.2, 0.12))
    exact = 0.12 / 0.7 * sd.G * (0.7 / (2 * math.pi)) ** 2 / 4
    assert found.estimate == pytest.approx(exact, rel=1e-3)
    assert found.max_drift == pytest.approx(exact, rel=0.1)
    assert found.low < exact < found.high
    assert found.chance_of_collapse < 1e-3


def test_the_sampled_spectrum_gives_the_formulas_own_estimate(record):
    exact = quick_max_drift(6, 24, 1.6, 0.2, sd.Motion(record, 1.5).sd, 0.03)
    assert one(KNOWN, record, scale=1.5).estimate == pytest.approx(exact.item(), rel=0.005)


def test_the_chances_agree_with_the_band():
    found = one(KNOWN)
    for limit, chance in ((found.low, 0.95), (found.max_drift, 0.5), (found.high, 0.05)):
        assert one(KNOWN, limit=limit).chance_over_limit == pytest.approx(chance, abs=1e-3)


def test_a_value_that_is_assumed_gives_a_wider_band_than_the_same_value_given(record):
    for shaking, scale in ((SPECTRUM, 1.0), (record, 0.7)):
        guessed = one(OFFICE, shaking, scale=scale)
        given = one(OFFICE | dict(guessed[["period_s", "vy_over_w"]]), shaking, scale=scale)
        assert (guessed.assumed, given.assumed) == ("period_s vy_over_w damping", "damping")
        assert math.log(guessed.high / guessed.low) > 1.1 * math.log(given.high / given.low)


def test_a_known_value_moves_the_other_as_a_joint_normal_law_says():
    means, covariance = np.array([[0, -1], [0, 0], [0, 0]]), np.array([[4, -3], [-3, 9]]) / 100
    population = Population(means, covariance, {})
    draws = np.random.default_rng(0).multivariate_normal([0, -1], covariance, 400_000)
    periods = draws[abs(draws[:, 1] + 0.7) < 0.02, 0]
    strong = Sketches(*np.array([[3], [12], [np.nan], [math.exp(-0.7)], [0.02]]))
    filled = population.filled(strong, ("period",))
    assert np.log(filled.period) == pytest.approx(periods.mean(), abs=0.005)
    assert population.period_scatter(("period",)) == pytest.approx(periods.std(), abs=0.005)
    assert population.period_scatter(("period", "vy_over_w")) == pytest.approx(0.2)


def test_a_blurred_spectrum_keeps_a_power_law():
    periods = np.array([1.5, 2.0, 2.5])
    blurred = Shaking.of(SPECTRUM).blurred(0.2)
    assert blurred.sd(periods) == pytest.approx([*map(SPECTRUM.sd, periods)], rel=1e-3)


def test_the_networks_are_told_each_combination_of_unknown_values(record):
    building = Sketches(*np.array([[3], [12], [0.9], [0.3], [0.03]]))
    for shaking in map(Shaking.of, (record, SPECTRUM)):
        told = [ladders_of(building, each, shaking, np.ones(1)) for each in UNKNOWNS]
        assert len({ladder.inputs.tobytes() for ladder, _ in told}) == 8
        assert {names for _, names in told} == {published_network(network_name(shaking.kind)).names}


def test_no_answer_falls_as_the_shaking_grows(record):
    low = {"name": "low", "stories": 2, "height_m": 7.5, "vy_over_w": 0.4}
    table = pd.DataFrame([KNOWN, OFFICE, low])
    runs = [sd.inventory(table, record, scale=scale) for scale in np.geomspace(0.05, 3.5, 16)]
    for column in ANSWERS:
        values = np.array([run[column] for run in runs])
        assert (values[1:] >= values[:-1] - 1e-12).all(), column
    assert runs[-1]["chance_of_collapse"].max() > 0.05


def test_a_buildings_answer_does_not_depend_on_the_other_rows():
    tall = {"name": "tall", "stories": 15, "height_m": 57.0, "period_s": 3.0}
    table = pd.DataFrame([tall, KNOWN, OFFICE, tall | {"stories": 14}], index=[7, 3, 9, 1])
    together = sd.inventory(table, SPECTRUM)
    alone = pd.concat(sd.inventory(table.loc[[row]], SPECTRUM) for row in table.index)
    pd.testing.assert_frame_equal(together, alone)
    assert together.index.tolist() == [7, 3, 9, 1]


@pytest.mark.filterwarnings("default::UserWarning")
def test_bad_rows_are_named_and_the_others_run(cli, tmp_path):
    (tmp_path / "b.csv").write_text(
        "Name,Stories,Height (ft),Period (s),Damping,owner\n"
        f"=office,6,{24 / 0.3048},1.6,3 %,city\n"
        "words,six,80,,,\nhalf,2.5,30,,,\nflat,6,13,,,\npercent,6,80,,5,\n"
        "Hall, north,6,80,1.6,0.03,city\n,6,80,,,\ntower,40,520,,,\n"
    )
    out = tmp_path / "drifts.csv"
    code, text, err = cli("inventory", tmp_path / "b.csv", "--asce7", "1,0.6", "--out", out)
    assert code == 0
    assert "1 of 8" in text
    assert "line 3" in err
    found = pd.read_csv(out)
    assert found["status"].tolist() == ["ok", *["bad_row"] * 6, "out_of_range"]
    reasons = ["plain number", "whole number", "whole building", "a ratio", "Quote", "blank", "40"]
    assert all(map(str.__contains__, found["reason"][1:], reasons))
    assert found.loc[1:, list(ANSWERS)].isna().all(axis=None)
    assert found["name"][0] == "'=office"
    expected = one(OFFICE | {"period_s": 1.6, "damping": 0.03})
    assert found.loc[0, list(ANSWERS)].tolist() == pytest.approx(expected[list(ANSWERS)].tolist())


@pytest.mark.parametrize(
    ("text", "arguments", "message"),
    [
        ("name,stories,period_s\na,3,1", [], "lacks height_m"),
        ("name,stories,height_m\na,3,12", ["--scale", 2], "go with a RECORD"),
        ("name,stories,height_m\na,3,12", ["--limit", 2], "0.02 is 2 %"),
        ("name,stories,height_m\na,3,12", ["--out", "b.csv"], "one of the inputs"),
        ("name,stories,height_m\na,0,12", [], "every row is bad"),
    ],
)
@pytest.mark.filterwarnings("ignore:bad, with no answer")
def test_bad_input_is_refused(cli, tmp_path, monkeypatch, text, arguments, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "b.csv").write_text(text)
    code, out, err = cli("inventory", "b.csv", "--asce7", "1,0.6", *arguments)
    assert (code, out) == (2, "")
    assert message in " ".join(err.split())
    assert (tmp_path / "b.csv").read_text() == text


def test_a_misnamed_column_is_not_silently_replaced_by_a_usual_value():
    with pytest.warns(UserWarning, match="t1_s is not read. Did you mean period_s"):
        one(OFFICE | {"T1_s": 1.2})


def test_a_table_of_sa_that_ends_too_soon_leaves_out_only_the_buildings_that_need_more():
    periods = np.linspace(0, 3, 61)
    table = sd.TabulatedSpectrum(periods, [SPECTRUM.psa(period) / sd.G for period in periods])
    low = {"name": "low", "stories": 3, "height_m": 12, "period_s": 1.0}
    with pytest.warns(UserWarning, match="extend the table"):
        found = sd.inventory(pd.DataFrame([KNOWN, low]), table)
    assert found["status"].tolist() == ["out_of_range", "ok"]
    assert found["max_drift"][1] == pytest.approx(one(low).max_drift, rel=0.01)


def test_estimate_takes_one_such_building(cli, tmp_path):
    expected, found = one(OFFICE), sd.estimate(OFFICE, SPECTRUM)
    assert found.rows().iloc[0].corrected == expected.max_drift
    file = tmp_path / "office.toml"
    file.write_text("stories = 6\nheight_m = 24")
    (row,) = json.loads(cli("estimate", file, "--asce7", "1,0.6", "--json")[1])
    assert row["interval_90"] == [expected.low, expected.high]
    assert "(assumed)" in cli("estimate", file, "--asce7", "1,0.6")[1]
    with pytest.raises(sd.CampaignError, match="perod_s is no key"):
        sd.estimate(OFFICE | {"perod_s": 1}, SPECTRUM)
    with pytest.warns(UserWarning, match="number of stories is 40"):
        assert "no assurance" in sd.estimate({"stories": 40, "height_m": 150}, SPECTRUM).answer


def test_two_logistic_spreads_add_as_squares():
    bands = Bands.censored(math.log(0.02) + 0.12 * SCORES[None], np.array([0.1]))
    wider = widened(bands, 0.16)
    assert wider.percentile(0.95) == pytest.approx(0.02 * 19**0.2)
    assert wider.collapsed == pytest.approx(expit(-math.log(5) / 0.2))


def test_only_a_bare_frame_gets_the_wider_band():
    frame = sd.catalog("standard-2/test/2s-*-bare")[0]
    found = sd.estimate(frame, SPECTRUM, scale=0.7)
    (low, high), headline = found.whole_building, found.rows().iloc[0]
    assert low < headline.low < headline.high < high
    assert "whole building" in found.answer
    assert sd.estimate(replace(frame, slab="composite"), SPECTRUM).whole_building is None
