import csv
import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.signal import lsim

from records import (
    G,
    Record,
    RecordError,
    bilinear_peak,
    inelastic_spectrum,
    read_records,
    response_spectrum,
)
from records.oscillators import superposition
from records.oscillators.superposition import oscillator_histories, peaks_of_sums
from records.spectra.response import ground_acceleration
from tests.records.writers import shaking

RECORD = Record("shaking", 0.02, shaking(150) / 100)
STEP = Record("step", 0.02, np.ones(400))


def test_spectra_match_those_that_peer_publishes(shared_records):
    with (shared_records / "reference/peer_psa_5pct_g.csv").open() as file:
        table = [row for row in csv.DictReader(file) if 0.2 <= float(row["period_s"]) <= 5]
    paths = [path for path in shared_records.glob("papers/*.AT2") if path.stem in table[0]]
    assert len(paths) >= 24
    for path in paths:
        (record,) = read_records(path)
        ours = [record.psa(float(row["period_s"])) / G for row in table]
        theirs = [float(row[path.stem]) for row in table]
        assert ours == pytest.approx(theirs, rel=0.03 if "KJM" in path.stem else 0.01), path.stem
        assert record.psa(1e-4) == pytest.approx(record.pga, rel=0.005)


@pytest.mark.parametrize("period", [0.003, 0.11, 1.0, 500.0])
@pytest.mark.parametrize("damping", [0, 0.05, 1, 7])
def test_histories_match_a_second_solver(period, damping):
    grid = {"substeps": 3, "tail": 0.5}
    ground, omega = ground_acceleration(RECORD, **grid), 2 * math.pi / period
    assert ground.size == (149 + 25) * 3 + 1
    np.testing.assert_array_equal(ground[::3], np.append(RECORD.acceleration, np.zeros(25)))
    system = ([[0, 1], [-(omega**2), -2 * damping * omega]], [[0], [-1]], np.eye(2), [[0], [0]])
    expected = lsim(system, ground, np.arange(ground.size) * RECORD.dt / 3)[1].T
    (found,) = oscillator_histories(RECORD, [period], [damping], **grid)
    np.testing.assert_allclose(found, expected[0], atol=1e-8 * np.abs(expected[0]).max())


def test_a_history_is_the_same_in_any_company(monkeypatch):
    monkeypatch.setattr(superposition, "_CACHE_BYTES", 0)
    periods = [0.31, 0.57, 0.93]
    alone = [oscillator_histories(RECORD, period, 0.02)[0] for period in periods]
    np.testing.assert_array_equal(oscillator_histories(RECORD, periods, 0.02), alone)


@pytest.mark.parametrize("steps", [1, 255, 256, 3000])
def test_peaks_of_sums_are_those_of_the_full_product(steps):
    rng = np.random.default_rng(steps)
    weights = rng.normal(size=(7, 4))
    histories = rng.normal(size=(4, steps)) * np.sin(np.linspace(0.1, 3, steps)) ** 8
    assert peaks_of_sums(weights, histories) == pytest.approx(
        np.abs(weights @ histories).max(axis=1), rel=1e-12, abs=0
    )


def test_histories_do_not_depend_on_the_cache(monkeypatch):
    monkeypatch.setattr(superposition, "_CACHE_BYTES", 10_000)
    first = oscillator_histories(RECORD, [0.7 + 1e-13], 0.05)[0]
    kept = first.copy()
    first[:] = 0
    np.testing.assert_array_equal(oscillator_histories(RECORD, [0.7], 0.05)[0], kept)
    oscillator_histories(RECORD, np.linspace(1, 2, 30), 0.05)
    assert superposition._histories.nbytes <= 10_000
    np.testing.assert_array_equal(oscillator_histories(RECORD, [0.7], 0.05)[0], kept)


@pytest.mark.parametrize("period", [0.013, 0.05, 0.07, 0.33, 1.0])
@pytest.mark.parametrize("damping", [0.02, 0.2])
def test_the_peak_under_a_step_is_found_between_samples(period, damping):
    overshoot = math.exp(-math.pi * damping / math.sqrt(1 - damping**2))
    assert STEP.psa(period, damping) == pytest.approx(1 + overshoot, rel=5e-4)


@pytest.mark.parametrize(("damping", "share"), [(0, 1), (1, 1 / math.e)])
def test_the_peak_after_an_impulse_comes_in_free_vibration(damping, share):
    impulse = Record("impulse", 0.001, np.array([0, 1000.0, 0]))
    assert impulse.sd(2.0, damping) == pytest.approx(share / math.pi, rel=1e-4)


@pytest.mark.parametrize("period", [0.3, 1.0])
@pytest.mark.parametrize("late", [0.9, 1.1])
def test_a_weak_late_resonance_is_not_passed_over(period, late):
    """The stepping stops once the rest of a record cannot matter. This tail is its worst case."""
    time, omega = np.arange(4000) * 0.01, 2 * math.pi / period
    system = [-1.0], [1, 0.1 * omega, omega**2]
    kick = np.where(time == 0.01, 100.0, 0.0)
    tail = (np.exp(-0.05 * omega * time) * np.sin(omega * time))[::-1]
    first, last = (np.abs(lsim(system, each, time)[1]).max() for each in (kick, tail))
    record = Record("late", 0.01, kick + late * first / last * tail)
    assert record.sd(period) == pytest.approx(max(late, 1) * first, rel=0.01)


def test_the_spectrum_runs_from_the_pga_to_the_pgd():
    assert RECORD.psa(0) == RECORD.pga
    assert RECORD.psa(1e-4) == pytest.approx(RECORD.pga, rel=1e-3)
    time = np.arange(201) * 0.01
    there_and_back = Record("cosine", 0.01, np.cos(np.pi * time) - np.cos(2 * np.pi * time))
    assert response_spectrum(there_and_back, [200.0], 0) == pytest.approx([2 / np.pi**2], rel=1e-3)


def test_a_harmonic_motion_has_its_own_period_for_a_corner():
    time = np.arange(4000) * 0.01
    record = Record("harmonic", 0.01, np.sin(2 * np.pi * time / 0.8))
    assert record.corner_period == pytest.approx(0.8, rel=0.01)
    assert record.peak_velocity_period == pytest.approx(0.8, rel=0.01)


@pytest.mark.parametrize(("period", "damping"), [(-1, 0.05), (math.nan, 0.05), (1, -0.1)])
def test_impossible_oscillators_are_refused(period, damping):
    with pytest.raises(RecordError):
        RECORD.sd(period, damping)


@pytest.mark.parametrize("strength", [1.1, 1.5, 1.9])
def test_a_plastic_oscillator_under_a_step_balances_work_and_energy(strength):
    uy = strength / (2 * math.pi) ** 2
    ductility = strength / (2 * (strength - 1))
    assert bilinear_peak(STEP, 1.0, 0, uy) == pytest.approx(ductility * uy, rel=1e-3)


@pytest.mark.parametrize("hardening", [0.1, -0.02])
def test_a_bilinear_oscillator_matches_a_second_solver(hardening):
    omega, uy = 2 * math.pi / 0.5, RECORD.sd(0.5) / 4

    def rates(t, state):
        u, v, slider = state  # a linear spring beside an elastic-plastic one
        force = omega**2 * (hardening * u + (1 - hardening) * slider)
        ground = np.interp(t, RECORD.time, RECORD.acceleration, right=0)
        return (
            v,
            -ground - 0.1 * omega * v - force,
            0 if abs(slider) >= uy and slider * v > 0 else v,
        )

    u = solve_ivp(rates, (0, 3.5), [0, 0, 0], max_step=0.004, rtol=1e-7, atol=1e-10).y[0]
    assert bilinear_peak(RECORD, 0.5, 0.05, uy, hardening) == pytest.approx(abs(u).max(), rel=3e-3)


def test_a_softening_oscillator_runs_away():
    assert bilinear_peak(STEP, 1.0, 0.05, 0.02, -0.1) == math.inf


def test_constant_strength_spectra_have_their_limits():
    periods = [0.2, 0.5, 2.0]
    assert inelastic_spectrum(RECORD, periods, 1.001).ductility == pytest.approx(1.001, rel=2e-3)
    linear = inelastic_spectrum(RECORD, periods, 4, post_yield_ratio=1)
    assert linear.displacement_ratio == pytest.approx(1, rel=2e-3)
    assert linear.ductility == pytest.approx(4, rel=2e-3)
