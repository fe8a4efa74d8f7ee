import csv
import math

import pytest

from tests.records.writers import afad, shaking


def table(done):
    assert done.returncode == 0, done.stderr
    return list(csv.DictReader(done.stdout.splitlines()))


@pytest.fixture
def step(tmp_path):
    """A ground acceleration that jumps to 0.1 g and stays there."""
    path = tmp_path / "step.txt"
    path.write_text("dt = 0.001, units g\n0\n" + "0.1\n" * 4000)
    return path


def test_response_spectrum_of_a_step(storydrift, step):
    rows = table(storydrift("spectrum", step, "--damping", 0, "--periods", "0,0.5,1"))
    assert list(rows[0]) == ["period_s", "sd_m", "psa_g"]
    assert [float(row["psa_g"]) for row in rows] == pytest.approx([0.1, 0.2, 0.2], rel=1e-3)
    assert float(rows[2]["sd_m"]) == pytest.approx(1.96133 / (2 * math.pi) ** 2, rel=1e-3)


def test_inelastic_spectrum_of_a_step(storydrift, step):
    options = ("--kind", "inelastic", "--strength-ratio", 1.6, "--damping", 0, "--periods", 1)
    (row,) = table(storydrift("spectrum", step, *options))
    assert float(row["ductility"]) == pytest.approx(1.25 / (2 * 0.25), rel=1e-3)


def test_drift_spectrum_of_kobe_peaks_where_iwan_says(storydrift, shared_records):
    kobe = shared_records / "papers/RSN1106_KOBE_KJM000.AT2"
    rows = table(storydrift("spectrum", kobe, "--kind", "drift"))
    peak = max(rows, key=lambda row: float(row["drift"]))
    assert float(peak["drift"]) == pytest.approx(0.051, abs=0.0015)
    assert float(peak["period_s"]) == pytest.approx(0.7, abs=0.05)


def test_horizontals_are_named_in_the_csv_and_drawn(storydrift, tmp_path):
    (tmp_path / "=site,1").write_text(afad(shaking(), 0.01))
    done = storydrift("spectrum", tmp_path / "=site,1", "--periods", 1, "--out", tmp_path)
    assert [row["record"] for row in table(done)] == ["_site_1_N-S", "_site_1_E-W"]
    assert (tmp_path / "response_spectrum.csv").read_text() == done.stdout
    assert (tmp_path / "response_spectrum.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("options", "message"), [(["--damping", 5], "0.05 is 5 %"), (["--periods", "1,x"], "not 'x'")]
)
def test_bad_options_exit_2(storydrift, step, options, message):
    done = storydrift("spectrum", step, *options)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
