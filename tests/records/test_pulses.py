import csv
import math
from collections import defaultdict

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from records import (
    Pulse,
    Record,
    RecordError,
    classify,
    fit_pulse,
    pulse_record,
    read_records,
    rotate,
    rotate_to_pulse,
)

PULSE = Pulse(tp=2.0, vp=0.9, gamma=2.0, phase=1.0, t0=4.0)


def noisy(pulse, seed, share):
    """The pulse under noise whose root-mean-square velocity is `share` of its amplitude."""
    clean = pulse_record(pulse, dt=0.01, duration=2 * pulse.t0 + 5)
    noise = np.convolve(np.random.default_rng(seed).normal(size=clean.npts), np.hanning(15), "same")
    noise *= np.sin(np.linspace(0, np.pi, clean.npts))
    noise *= share * pulse.vp / noise.std()
    return Record("noisy", 0.01, clean.acceleration + np.gradient(noise, 0.01))


@pytest.fixture(scope="module")
def stations(shared_records):
    stations = defaultdict(list)
    for path in sorted(shared_records.glob("papers/RSN*.AT2")):
        stations[int(path.name[3:].split("_")[0])] += read_records(path)
    return stations


def test_a_synthetic_record_integrates_to_the_printed_velocity():
    record = pulse_record(PULSE, dt=0.002)
    tau = record.time - 4
    printed = 0.45 * (1 + np.cos(np.pi * tau / 2)) * np.cos(np.pi * tau + 1) * (abs(tau) <= 2)
    np.testing.assert_allclose(record.velocity, printed, atol=1e-5)
    np.testing.assert_allclose(PULSE.velocity(record.time), printed, atol=1e-12)
    np.testing.assert_allclose(PULSE.scaled(-2).velocity(record.time), -2 * printed, atol=1e-12)
    assert record.pulse == PULSE
    assert PULSE.ap == pytest.approx(0.9 * math.pi)
    assert pulse_record(Pulse(1.0, 0.5)).pgv == pytest.approx(0.5, rel=1e-3)


def test_a_pulse_may_not_start_before_its_record():
    with pytest.raises(RecordError, match="t0 at least 2"):
        pulse_record(Pulse(2.0, 1.0, t0=1.0))


@settings(max_examples=20)
@given(
    tp=st.floats(0.8, 9),
    gamma=st.floats(1.5, 3.5),
    phase=st.floats(0, 6.28),
    seed=st.integers(0, 1000),
)
def test_the_fit_recovers_a_pulse_under_noise(tp, gamma, phase, seed):
    pulse = Pulse(tp, 0.8, gamma, phase, t0=gamma * tp / 2 + 1)
    found = fit_pulse(noisy(pulse, seed, 0.05))
    assert (found.tp, found.vp) == pytest.approx((tp, 0.8), rel=0.1)
    time = np.linspace(0, 2 * pulse.t0, 500)
    np.testing.assert_allclose(found.velocity(time), pulse.velocity(time), atol=0.08)


def test_a_pulse_is_told_from_noise():
    assert noisy(PULSE, 0, 0.05).pulse.tp == pytest.approx(2, rel=0.05)
    assert noisy(PULSE.scaled(0.2), 0, 2).pulse is None


def test_scaling_does_not_change_the_verdict():
    record = noisy(PULSE, 0, 0.05)
    assert record.scaled(0.01).pulse.vp == pytest.approx(0.01 * record.pulse.vp, rel=1e-3)
    assert Record("recorded that weak", 0.01, record.acceleration / 100).pulse is None


@pytest.mark.parametrize("azimuths", [(10, 100), (100, 10), (300, 30)])
def test_the_direction_of_a_pulse_is_found(azimuths):
    along = pulse_record(PULSE).acceleration
    pair = [Record("a", 0.005, along * math.cos(math.radians(z - 62)), azimuth=z) for z in azimuths]
    turned = rotate_to_pulse(*pair)
    assert turned.azimuth % 180 == pytest.approx(62)
    sign = math.cos(math.radians(turned.azimuth - 62))
    np.testing.assert_allclose(turned.acceleration, sign * along, atol=1e-9)


@pytest.mark.parametrize(
    ("rsn", "component", "tp", "vp"),
    [  # Karavasilis et al. (2010), Table 1
        (77, "164", 1.47, 1.15),
        (143, "T", 5.26, 1.04),
        (179, "230", 4.44, 0.71),
        (180, "230", 4.44, 0.84),
        (181, "230", 3.85, 0.96),
        (182, "230", 3.64, 0.79),
        (171, "233", 2.94, 0.78),
        (1063, "228", 1.25, 1.42),
    ],
)
def test_published_pulses(stations, rsn, component, tp, vp):
    recorded = [record for record in stations[rsn] if record.component == component]
    record = recorded[0] if recorded else rotate(*stations[rsn], float(component))
    assert record.pulse.tp == pytest.approx(tp, rel=0.15)
    assert record.pulse.vp == pytest.approx(vp, rel=0.25)


def test_pairs_are_classified_as_shahi_and_baker_did(shared_records, stations):
    with (shared_records / "reference/shahi_baker_2014_pulses.csv").open() as file:
        published = {int(row["rsn"]): row for row in csv.DictReader(file)}
    agreed = []
    for rsn, pair in stations.items():
        if len(pair) < 2:
            continue
        found, row = classify(*pair), published.get(rsn)
        if row is None:
            agreed.append(not found.is_pulse)
            continue
        agreed.append(found.is_pulse and abs(found.tp / float(row["tp_s"]) - 1) < 0.2)
        if found.azimuth is not None:
            turn = found.azimuth - float(row["pulse_orientation_from_north_deg"])
            assert abs((turn + 90) % 180 - 90) < 5
    assert len(agreed) >= 25
    assert np.mean(agreed) >= 0.85


def test_el_centro_and_taft_are_not_pulses(shared_records, stations):
    papers = shared_records / "papers"
    taft = papers / "other_versions/RSN15_KERN_TAF111_dt0.01.txt"
    taft_pair = stations[15] + read_records(taft, dt=0.01, units="g")
    for record in stations[6] + taft_pair + read_records(papers / "elcentro.dat"):
        assert record.pulse is None
    assert not classify(*stations[6]).is_pulse
    assert not classify(*taft_pair).is_pulse


@pytest.mark.parametrize("dt", [1e-5, 0.01, 0.5])
@pytest.mark.parametrize("count", [2, 3, 50])
def test_the_smallest_records_can_be_measured(dt, count):
    record = Record("tiny", dt, np.cos(np.arange(count)))
    assert record.measures()["corner_period"] > 0
    assert fit_pulse(record).vp > 0
