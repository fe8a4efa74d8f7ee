"""What `estimate` says, in Python and as a command."""

import json
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import storydrift
from frames.files.tables import frames_from_table

OFFICE = Path(__file__).parents[3] / "examples" / "office.toml"


RECORD = "RSN953_MUL009"


def test_floor_accelerations_are_said_to_be_those_of_a_frame_that_stands(cli):
    strong, weak = (cli("estimate", OFFICE, "--asce7", x, "--all")[1] for x in ("3,2.5", "1,0.6"))
    assert "floor acceleration if the frame stands" in strong and "if the frame stands" not in weak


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
    period = storydrift.modal(frame, engine="fast").periods[0]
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


@pytest.mark.filterwarnings("ignore:the band of")
def test_json_has_the_warnings_that_the_words_have(cli, tmp_path):
    shaking, long = storydrift.suite_record(RECORD), tmp_path / "long.txt"
    np.savetxt(long, np.tile(shaking.acceleration, 6))
    cases = {
        (False, False): (RECORD, "--sa-g", 0.3),
        (True, False): (RECORD, "--sa-g", 1.4),
        (False, True): (long, "--dt", shaking.dt, "--units", "m/s2", "--sa-g", 0.1),
    }
    for expected, arguments in cases.items():
        words = cli("estimate", "elkady-lignos/smf4", *arguments)[1]
        row, other, *_ = json.loads(cli("estimate", "elkady-lignos/smf4", *arguments, "--json")[1])
        assert ("Unsure" in words, "Doubt" in words) == expected
        assert (row["unsure"], any("duration" in each for each in row["doubts"])) == expected
        assert other["unsure"] is other["doubts"] is None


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
