"""Where the headline's networks would mislead, the user is told."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import storydrift as sd
from records import RecordError

OFFICE = Path(__file__).parents[3] / "examples" / "office.toml"
SKETCH = {"name": "hall", "stories": 3, "height_m": 12.0}
RECORD = "RSN953_MUL009"


def office():
    return sd.load_frames(OFFICE)[0]


ASKS = [
    lambda record: sd.estimate(office(), record),
    lambda record: sd.estimate(SKETCH, record),
    lambda record: sd.inventory(pd.DataFrame([SKETCH]), record),
]


@pytest.mark.parametrize("ask", ASKS)
def test_a_record_of_zeros_is_refused(ask):
    with pytest.raises(RecordError, match="still: every sample is zero"):
        ask(sd.Record("still", 0.01, np.zeros(500)))


@pytest.mark.parametrize("ask", ASKS)
def test_a_record_longer_than_the_calibrations_gets_a_warning(ask):
    record = sd.suite_record(RECORD)
    with pytest.warns(UserWarning, match=r"spans 2.5 to 85 s, so the drift .* may be too low"):
        found = ask(replace(record, acceleration=np.tile(record.acceleration, 5)))
    assert isinstance(found, pd.DataFrame) or "The band may not hold" in found.answer


def test_a_sine_in_tune_with_the_frame_gets_a_warning_and_a_real_record_none():
    usual = sd.estimate(office(), sd.suite_record(RECORD))
    assert usual.doubts == ()
    sine = np.sin(2 * np.pi * np.arange(0, 30, 0.01) / usual.frame.period)
    with pytest.warns(UserWarning, match="beyond the calibration .*peak ground acceleration"):
        assert sd.estimate(office(), sd.Record("sine", 0.01, 0.1 * sine)).doubts


def test_the_elastic_band_holds_with_damping_by_mass_alone():
    frame = replace(office(), damping_kind="mass")
    for record in list(sd.suite("p695-far-field"))[1::8]:
        best = sd.estimate(frame, record, scale=0.05).rows().iloc[0]
        exact = sd.nonlinear_history(frame, record, scale=0.05, engine="fast").max_drift
        assert best.low < 0.995 * exact < 1.005 * exact < best.high


def test_a_large_inventory_expects_no_collapse_under_faint_shaking():
    found = sd.inventory(pd.DataFrame([SKETCH]), sd.suite_record(RECORD), scale=0.01).iloc[0]
    assert 100_000 * found["chance_of_collapse"] < 0.05


@pytest.mark.slow
def test_a_median_near_collapse_is_called_rough():
    (frame,) = sd.catalog("elkady-lignos/smf20")
    assert "very rough median" in sd.estimate(frame, sd.Asce7Spectrum(2.39, 1.434)).answer
    assert "rough" not in sd.estimate(frame, sd.Asce7Spectrum(1, 0.6)).answer


def test_an_inventory_counts_its_rough_medians(cli, tmp_path):
    table = tmp_path / "buildings.csv"
    table.write_text("name,stories,height_m,period_s,vy_over_w\nhall,4,16,1.6,0.18\n")
    assert "very rough median" in " ".join(cli("inventory", table, "--asce7", "2,1.3")[1].split())
    assert "rough" not in cli("inventory", table, "--asce7", "0.5,0.2")[1]


@pytest.mark.slow
def test_a_tall_building_given_by_three_modes_gets_a_warning():
    (frame,), record = sd.catalog("elkady-lignos/smf20"), sd.suite_record(RECORD)
    full = sd.estimate(frame, record, scale=0.1).frame
    floors = {"story_height_m": full.story_heights, "floor_mass_t": full.masses / 1e3}
    floors |= {f"mode{n + 1}": full.mode_shapes[:, n] for n in range(3)}
    moved = np.cumsum(full.pushover().drifts * full.story_heights, axis=1)
    curve = {f"floor{n}_m": each for n, each in enumerate(moved.T, 1)}
    curve["base_shear_kn"] = full.pushover().base_shear / 1e3
    tower = sd.tabulated_building(
        "tower",
        pd.DataFrame(floors),
        periods_s=list(full.periods[:3]),
        damping=0.02,
        pushover=pd.DataFrame(curve),
    )
    with pytest.warns(UserWarning, match="3 modes may miss part of the drift of 20 stories"):
        sd.estimate(tower, record, scale=0.1)
    assert sd.estimate(tower, sd.Asce7Spectrum(1, 0.6)).doubts == ()
