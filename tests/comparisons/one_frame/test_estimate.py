import json
import math
import re
from dataclasses import replace
from functools import cache
from pathlib import Path
from statistics import NormalDist

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure
from scipy.special import expit

import storydrift
from approximations import ModalPushover
from comparisons.one_frame.bands.backbone import backbone_of
from comparisons.one_frame.bands.band import SCORES, Bands
from comparisons.one_frame.bands.case import CaseBands
from comparisons.one_frame.bands.headline import headline_bands
from comparisons.one_frame.bands.network import published_network
from comparisons.one_frame.bands.ranges import outside_range
from comparisons.one_frame.bands.signs import ladder_of
from frames.files.tables import frames_from_table

OFFICE = Path(__file__).parents[3] / "examples" / "office.toml"
RECORD = "RSN953_MUL009"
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


@cache
def summary_of(name):
    (frame,) = storydrift.load_frames(OFFICE) if name == "office" else storydrift.catalog(name)
    return storydrift.estimate(frame, storydrift.Asce7Spectrum(1, 0.6)).frame


FRAMES = ["office", "elkady-lignos/smf2", "elkady-lignos/smf4"]
SHORT = np.linspace(0.05, 2.2, 44)
RECORDS = st.deferred(lambda: st.sampled_from(storydrift.suite("p695-pulse")))
SPECTRA = st.one_of(
    st.builds(storydrift.Asce7Spectrum, st.floats(0.5, 1.5), st.floats(0.2, 1)),
    st.builds(storydrift.Eurocode8Spectrum, st.floats(0.1, 0.5), st.sampled_from("ABCDE")),
    # It ends too soon for the best method once the frame has softened, so another takes over.
    st.just(storydrift.TabulatedSpectrum(SHORT, np.minimum(1, 0.6 / SHORT))),
)


@given(st.sampled_from(FRAMES), RECORDS | SPECTRA, st.floats(1, 6))
def test_no_figure_of_the_headline_falls_as_the_shaking_grows(name, shaking, strongest):
    scales = np.geomspace(0.02, strongest, 300)
    bands = headline_bands(summary_of(name), shaking, scales)
    assert bands.middle[-1] > 10 * bands.middle[0]
    for figure in (bands.middle, *bands.interval(), bands.chance_above(0.02), bands.collapsed):
        assert (figure[1:] >= figure[:-1] - 1e-12).all()
    alone = headline_bands(summary_of(name), shaking, scales[200:201])
    np.testing.assert_allclose(alone.logs[0], bands.logs[200])


def test_the_networks_get_the_inputs_that_they_were_fitted_to():
    shakings = {
        "record": storydrift.suite_record(RECORD),
        "spectrum": storydrift.Asce7Spectrum(1, 1),
    }
    for name, shaking in shakings.items():
        assert ladder_of(summary_of("office"), shaking, [1])[1] == published_network(name).names


def test_far_past_collapse_it_is_all_but_certain():
    for shaking in (storydrift.suite_record(RECORD), storydrift.Asce7Spectrum(1, 0.6)):
        for name in FRAMES:
            assert headline_bands(summary_of(name), shaking, [12]).collapsed > 0.98


def test_the_oscillator_of_a_one_story_frame_moves_as_the_frame_does():
    frame = storydrift.generic_frame(1, rho=0.5, period=0.8, vy_over_w=0.25, damping=0.02)
    record, scales = storydrift.suite_record(RECORD), np.array([0.1, 0.6, 1.2])
    found = backbone_of(storydrift.estimate(frame, record).frame).shaken(record, scales)
    runs = [storydrift.nonlinear_history(frame, record, scale=x, engine="fast") for x in scales]
    assert [run.yielded for run in runs] == [False, True, True]
    assert found["usual"][0] == pytest.approx([3 * run.max_drift for run in runs], rel=0.06)


@pytest.mark.slow
def test_an_elastic_frames_headline_is_its_drift_in_opensees_even_with_modal_damping():
    (frame,), record = storydrift.catalog("mode-acceleration/15s"), storydrift.suite_record(RECORD)
    exact = storydrift.nonlinear_history(frame, record, scale=0.1, engine="opensees")
    modal = storydrift.elastic_history(frame, record, scale=0.1)
    assert not exact.yielded
    assert modal.max_drift != pytest.approx(exact.max_drift, rel=0.005)
    best = storydrift.estimate(frame, record, scale=0.1).rows().iloc[0]
    assert best["corrected"] == pytest.approx(exact.max_drift, rel=0.002)


def test_a_building_from_elsewhere_is_given_room_for_its_own_solver():
    (frame,), record = storydrift.load_frames(OFFICE), storydrift.suite_record(RECORD)
    summary, motion = (
        replace(summary_of("office"), from_outside=True),
        storydrift.Motion(record, 0.05),
    )
    method = next(
        m for m in storydrift.builtin_methods() if m.name == "storydrift_oscillator_drift"
    )
    low, high = CaseBands(frame, summary, motion, []).of(method, "max_drift", math.nan).interval()
    assert high / low == pytest.approx(1.03**2, abs=0.005)


def test_floor_accelerations_are_said_to_be_those_of_a_frame_that_stands(cli):
    strong, weak = (cli("estimate", OFFICE, "--asce7", x, "--all")[1] for x in ("3,2.5", "1,0.6"))
    assert "floor acceleration if the frame stands" in strong and "if the frame stands" not in weak


def headline(cli, *arguments):
    code, out, _ = cli("estimate", *arguments)
    assert code == 0
    return float(re.search(r"drift is about ([\d.]+) %", " ".join(out.split()))[1])


@pytest.mark.slow
def test_the_headline_holds_where_its_methods_estimate_falls(cli):
    frame, scales = summary_of("elkady-lignos/smf2"), np.geomspace(0.5, 3, 16)

    def dip(record):
        motions = (storydrift.Motion(record, scale) for scale in scales)
        found = [storydrift.evaluate("storydrift_oscillator_drift", frame, m) for m in motions]
        steps = np.diff(np.log([each.values["max_drift"] for each in found]))
        return steps.min(), steps.argmin(), record.name

    fall, at, record = min(map(dip, storydrift.suite("p695-far-field")))
    assert fall < -0.02
    weaker, stronger = (
        headline(cli, "elkady-lignos/smf2", record, "--scale", scale) for scale in scales[at:][:2]
    )
    assert stronger >= weaker


@pytest.mark.slow
def test_a_tall_frames_headline_rises_with_its_design_spectrum_near_collapse(cli):
    weaker, stronger = (
        headline(cli, "elkady-lignos/smf20", "--asce7", values)
        for values in ("2.39,1.434", "2.43,1.458")
    )
    assert weaker < stronger


STEEP = pytest.mark.xfail(
    strict=True, reason="it rises by 7 %: a median steepens as the chance of collapse nears a half"
)


@pytest.mark.slow
@pytest.mark.parametrize(
    "spectra",
    [("1.6,0.96", "1.627,0.976"), pytest.param(("2.39,1.434", "2.43,1.458"), marks=STEEP)],
)
def test_a_tall_frames_headline_rises_a_little_with_its_design_spectrum(cli, spectra):
    weaker, stronger = (headline(cli, "elkady-lignos/smf20", "--asce7", each) for each in spectra)
    assert weaker < stronger < 1.05 * weaker


@pytest.mark.slow
@pytest.mark.parametrize("name", [*FRAMES, "elkady-lignos/smf20"])
def test_the_headline_rises_with_either_value_of_a_design_spectrum(name):
    def middle(sds, sd1):
        spectrum = storydrift.Asce7Spectrum(sds, sd1)
        return headline_bands(summary_of(name), spectrum, [1]).middle.item()

    grid = np.log(
        [[middle(a, b) for a in np.geomspace(0.6, 2.4, 9)] for b in np.geomspace(0.2, 1.4, 12)]
    )
    assert np.diff(grid, axis=0).min() > -0.01
    assert np.diff(grid, axis=1).min() > -0.01


def test_the_headline_is_the_first_row(cli):
    rows = json.loads(cli("estimate", OFFICE, "--asce7", "1,0.6", "--json")[1])
    assert [row["headline"] for row in rows] == [True] + [False] * (len(rows) - 1)
    assert rows[0]["method"] == "storydrift_spectral_drift"
    said = headline(cli, OFFICE, "--asce7", "1,0.6")
    assert said == pytest.approx(100 * rows[0]["corrected"], abs=0.005)


def test_a_spectrum_has_wider_bands_than_a_record_for_it_tells_less():
    frame = storydrift.generic_frame(1, rho=0.5, period=0.8, vy_over_w=0.25, damping=0.02)
    record, periods = storydrift.suite_record(RECORD), np.linspace(0, 4, 81)[1:]
    table = storydrift.TabulatedSpectrum(periods, [record.psa(t) / 9.80665 for t in periods])
    exact = storydrift.nonlinear_history(frame, record, scale=0.1, engine="fast").max_drift
    known, told = (storydrift.estimate(frame, x, scale=0.1).rows().iloc[0] for x in (record, table))
    assert (known.low, known.high) == pytest.approx((exact, exact), rel=0.005)
    assert told.high / told.low > 1.1


def test_a_table_too_short_for_the_frame_gives_no_band_and_says_why():
    (frame,) = storydrift.load_frames(OFFICE)
    period = summary_of("office").period
    periods = np.linspace(0.8 * period, 5, 60)
    table = storydrift.TabulatedSpectrum(periods, 0.5 / periods)
    found = storydrift.estimate(frame, table)
    assert found.table["low"].isna().all()
    assert "extend the table" in found.answer


def test_the_estimates_are_those_of_a_campaign_and_the_bands_hold_its_answer(cli, tmp_path):
    code, out, _ = cli("estimate", OFFICE, RECORD, "--scale", 0.6, "--json")
    rows = pd.DataFrame(json.loads(out)).set_index(["method", "quantity"])
    campaign = storydrift.Campaign(
        storydrift.load_frames(OFFICE), [storydrift.suite_record(RECORD)], scales=[0.6], audit=0
    )
    results = storydrift.run_campaign(campaign, tmp_path, engine="fast", jobs=1, report=False)
    stored = results.estimates.astype({"method": str, "quantity": str})
    stored = stored.set_index(["method", "quantity"]).loc[rows.index]
    assert code == 0
    np.testing.assert_allclose(rows["estimate"], stored["estimate"], rtol=1e-9)
    assert rows["in_range"].tolist() == stored["in_range"].tolist()
    assert rows.loc[~rows["in_range"], "interval_90"].isna().all()

    exact = results.responses.set_index("analysis")["max_drift"]
    drifts = rows.xs("max_drift", level="quantity").dropna(subset="interval_90")
    held = [r.interval_90[0] < exact[r.analysis] < r.interval_90[1] for r in drifts.itertuples()]
    assert len(held) > 15
    assert np.mean(held) > 0.7
    assert drifts[~drifts["headline"]].groupby("analysis")["error"].is_monotonic_increasing.all()
    assert drifts["error"].iloc[0] < 1.25 * drifts.query("analysis == 'nonlinear'")["error"].min()


def test_under_a_design_spectrum_one_story_drifts_by_the_textbook_value():
    frame = storydrift.generic_frame(1, rho=0.5, period=0.8, vy_over_w=0.25, damping=0.05)
    spectrum = storydrift.Asce7Spectrum(0.3, 0.12)
    found = storydrift.estimate(frame, spectrum)
    rows = found.table.query("quantity == 'max_drift'").set_index("method")
    expected = 0.12 / 0.8 * 9.80665 * (0.8 / math.tau) ** 2 / 3
    for name in ("modal_srss", "equal_displacement_drift"):
        assert rows.loc[name, "estimate"] == pytest.approx(expected, rel=1e-3)
    assert "needs a record" in rows.loc["mmpa_drift", "reason"]
    assert storydrift.evaluate("modal_srss", frame, spectrum).values["max_drift"] == pytest.approx(
        expected, rel=1e-3
    )
    ax = Figure().subplots()
    assert found.plot(ax) is ax
    assert len(repr(found)) < 400


@pytest.mark.filterwarnings("default::UserWarning")
def test_a_frame_outside_the_benchmark_is_told_so_and_gets_no_band(cli, tmp_path):
    (tmp_path / "damped.toml").write_text(OFFICE.read_text() + "damping = 0.15\n")
    code, out, err = cli("estimate", tmp_path / "damped.toml", "--asce7", "1,0.6", "--json")
    assert code == 0
    assert "the damping ratio is 0.15, where the benchmark spans 0.01 to 0.05" in err
    assert {(row["interval_90"], row["in_benchmark"]) for row in json.loads(out)} == {(None, False)}
    said = cli("estimate", tmp_path / "damped.toml", "--asce7", "1,0.6")[1]
    assert "no assurance" in " ".join(said.split())
    assert "best" not in said


def test_strong_shaking_gives_a_band_with_no_upper_end(cli):
    code, out, _ = cli("estimate", "elkady-lignos/smf4", RECORD, "--sa-g", 1.1)
    said = " ".join(out.split())
    assert code == 0
    assert "or the frame collapses" in said
    assert "The chance of collapse, a drift over 10 %, is" in said


def test_a_frame_whose_estimate_passes_the_collapse_drift_is_likely_to_collapse():
    (frame,) = storydrift.load_frames(OFFICE.with_name("us-building.toml"))
    record = storydrift.suite_record("RSN1148_ARC090")
    found = storydrift.estimate(frame, record, scale=8.5, limit=0.1)
    rows = found.rows().dropna(subset="low")
    assert "drift is over 10 % (" in found.answer
    np.testing.assert_allclose(rows["chance_of_collapse"], rows["chance_over_limit"])
    assert rows.iloc[0]["estimate"] > 0.1
    assert rows.iloc[0]["chance_of_collapse"] > 0.5


def test_a_modest_estimate_is_not_called_a_likely_collapse_for_its_strength_ratio_alone():
    (frame,) = storydrift.catalog("elkady-lignos/smf4")
    record = storydrift.suite_record("RSN953_MUL279")
    scale = 6.1 / storydrift.estimate(frame, record).strength_ratio
    found = storydrift.estimate(frame, record, scale=scale)
    best = found.rows().iloc[0]
    exact = storydrift.nonlinear_history(frame, record, scale=scale, engine="fast")
    assert exact.status == "ok"
    assert best["estimate"] < 0.06
    assert best["chance_of_collapse"] < 0.4
    assert "likely to collapse" not in found.answer


def test_a_records_own_factor_is_shown_and_applied():
    (frame,), record = storydrift.load_frames(OFFICE), storydrift.suite_record(RECORD)
    found = storydrift.estimate(frame, record.scaled(2), scale=0.25)
    assert f"{RECORD} × 2 × 0.25" in repr(found)
    plain = storydrift.estimate(frame, record, scale=0.5)
    np.testing.assert_allclose(found.table["estimate"], plain.table["estimate"], rtol=1e-6)


def test_no_band_of_a_standing_frame_passes_the_collapse_drift():
    band = lognormal(0.2, 0.02, ceiling=1.1)
    assert band.interval()[1] < 1.1
    assert band.chance_above(1.1) == pytest.approx(0.02)
    assert band.chance_above(band.percentile(0.3)) == pytest.approx(0.7)


def frail_frame(leaning_load_kn):
    members = {"columns": "HEB260", "beams": "IPE450", "hardening": 0}
    loads = {"gravity_kn_m": 30, "leaning_load_kn": leaning_load_kn, "floor_weight_kn": 760}
    sizes = {"bay_width_m": [6, 6], "story_height_m": [4.5, 3, 3]}
    return frames_from_table(members | loads | sizes)[0]


@pytest.mark.slow
def test_the_collapses_of_a_frame_that_sheds_strength_are_foreseen():
    frame, seen, expected = frail_frame(400), 0, 0
    for record in storydrift.suite("p695-far-field"):
        scale = 3.5 / storydrift.estimate(frame, record, scale=0.05).strength_ratio * 0.05
        best = storydrift.estimate(frame, record, scale=scale).rows().iloc[0]
        expected += best["chance_of_collapse"]
        seen += (
            storydrift.nonlinear_history(frame, record, scale=scale, engine="fast").status != "ok"
        )
    assert seen > 10
    assert expected == pytest.approx(seen, rel=0.3)


def test_a_frame_that_sheds_strength_faster_than_the_benchmarks_gets_no_band_once_it_yields():
    frame, record = frail_frame(1000), storydrift.suite_record(RECORD)
    weak = storydrift.estimate(frame, record, scale=0.05)
    assert not weak.outside
    with pytest.warns(UserWarning, match="bilinear hinges keeps up to a drift of 5 % is 0.5"):
        strong = storydrift.estimate(frame, record, scale=0.05 * 2.8 / weak.strength_ratio)
    assert strong.table["low"].isna().all()


def test_a_pushover_that_ends_early_gives_no_band_for_it_hides_any_loss_of_strength():
    whole = summary_of("elkady-lignos/smf4")
    push = whole.pushover()
    early = np.abs(push.drifts).max(axis=1) < 0.025
    cut = ModalPushover(**{k: getattr(push, k)[early] for k in ("roof", "base_shear", "drifts")})
    assert outside_range(whole, 2) == []
    (reason,) = outside_range(replace(whole, pushovers=(cut,)), 2)
    assert "the story drift at which its pushover ends is 0.02" in reason


def test_bands_for_a_building_from_elsewhere_are_marked_as_made_for_frames():
    (frame,) = storydrift.load_frames(OFFICE)
    found = storydrift.estimate(frame, storydrift.Asce7Spectrum(1, 0.6))
    other = replace(found, frame=replace(found.frame, from_outside=True))
    assert "made for steel moment frames" in other.answer
    assert "made for steel moment frames" not in found.answer


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((), "give either a RECORD or"),
        ((RECORD, "--asce7", "1,0.6"), "give either a RECORD or"),
        (("--asce7", "1,0.6", "--scale", 2), "go with a RECORD"),
        ((RECORD, "--limit", 2), "0.02 is 2 %"),
    ],
)
def test_bad_input_exits_2(cli, arguments, message):
    code, out, err = cli("estimate", OFFICE, *arguments)
    assert (code, out) == (2, "")
    assert message in " ".join(err.split())
