import json
import math

import pytest

from records import G, Pulse, pulse_record, read_records
from tests.records.writers import peer, rows, shaking

PULSE = pulse_record(Pulse(2.0, 0.8), dt=0.01).acceleration * 100


def test_json_describes_a_bare_file(storydrift, tmp_path):
    path = tmp_path / "pulse.txt"
    path.write_text(rows(PULSE, 1, ".5f"))
    done = storydrift("record", path, "--dt", 0.01, "--units", "cm/s2", "--json")
    assert (done.returncode, done.stderr) == (0, "")
    (row,) = json.loads(done.stdout)
    assert (row["name"], row["dt_s"], row["npts"]) == ("pulse", 0.01, PULSE.size)
    assert row["pga_g"] == pytest.approx(abs(PULSE).max() / 100 / G)
    found = (row["pgv_m_s"], row["pulse"]["tp_s"], row["pulse"]["vp_m_s"])
    assert found == pytest.approx((0.8, 2.0, 0.8), rel=0.01)


def test_a_pair_is_rotated_corrected_drawn_and_written(storydrift, tmp_path):
    for azimuth in (0, 90):
        motion = PULSE * math.cos(math.radians(azimuth - 30)) + 5
        (tmp_path / f"{azimuth}.AT2").write_text(peer(motion, 0.01, f"A$, 1/1/2000, B$, {azimuth}"))
    out = tmp_path / "out"
    done = storydrift("record", tmp_path, "--rotate", 30, "--baseline", 0, "--out", out)
    assert done.returncode == 0
    assert "warning" not in done.stderr
    assert "azimuth 30 deg" in done.stdout
    assert "Tp 2.00 s, vp 0.8" in done.stdout
    assert sorted(path.suffix for path in out.iterdir()) == [".csv", ".pdf", ".png"]
    (written,) = read_records(out / "0_rotated_030_traces.csv")
    assert written.acceleration * 100 == pytest.approx(PULSE, abs=0.5)


def test_a_manifest_of_many_records_makes_a_table(storydrift, tmp_path):
    (tmp_path / "a.AT2").write_text(peer(shaking(), 0.01))
    (tmp_path / "list.csv").write_text("file,tp_s,vp_m_s\n" + "a.AT2,none\n" * 3 + "a.AT2,3,0.5\n")
    lines = storydrift("record", tmp_path / "list.csv").stdout.splitlines()
    assert [line.split()[0] for line in lines] == ["record", "a", "a~2", "a~3", "a~4"]
    assert [line.split()[-2:] for line in lines[-2:]] == [["-", "-"], ["3.00", "0.50"]]
    assert max(map(len, lines)) <= 80


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--dt", 0.01], "give --units"),
        (["--dt", 0.01, "--units", "gal", "--rotate", "pulse"], "two horizontal components"),
    ],
)
def test_bad_input_is_one_line_and_exit_2(storydrift, tmp_path, options, message):
    (tmp_path / "bare_in_g.txt").write_text(rows(PULSE, 1, ".5f"))
    done = storydrift("record", tmp_path / "bare_in_g.txt", *options)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert message in done.stderr
