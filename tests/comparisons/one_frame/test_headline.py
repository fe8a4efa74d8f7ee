"""The headline's model, and how it moves with the shaking."""

import json
import math
import re
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import storydrift
from approximations import ModalPushover
from comparisons.one_frame.bands.backbone import backbone_of
from comparisons.one_frame.bands.case import CaseBands
from comparisons.one_frame.bands.headline import headline_bands
from comparisons.one_frame.bands.network import published_network
from comparisons.one_frame.bands.ranges import outside_range
from comparisons.one_frame.bands.signs import ladder_of

OFFICE = Path(__file__).parents[3] / "examples" / "office.toml"


RECORD = "RSN953_MUL009"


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


def test_a_pushover_that_ends_early_gives_no_band_for_it_hides_any_loss_of_strength():
    whole = summary_of("elkady-lignos/smf4")
    push = whole.pushover()
    early = np.abs(push.drifts).max(axis=1) < 0.025
    cut = ModalPushover(**{k: getattr(push, k)[early] for k in ("roof", "base_shear", "drifts")})
    assert outside_range(whole, 2) == []
    (reason,) = outside_range(replace(whole, pushovers=(cut,)), 2)
    assert "the story drift at which its pushover ends is 0.02" in reason
