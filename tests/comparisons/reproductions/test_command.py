import pandas as pd
import pytest

from comparisons import RunError
from storydrift.commands.reproduce import command


@pytest.fixture(scope="module")
def iwan(storydrift, tmp_path_factory):
    out = tmp_path_factory.mktemp("iwan")
    return out, storydrift("reproduce", "iwan", "--out", out, "--quick", "--jobs", 1)


def test_every_output_says_that_the_study_is_reduced_and_the_records_differ(iwan):
    out, done = iwan
    assert done.returncode == 0, done.stderr
    assert "THE RECORDS DIFFER" in done.stdout and "REDUCED" in done.stdout
    for path in (out / "claims.csv", *(out / "iwan").glob("*.csv")):
        (basis,) = set(pd.read_csv(path)["basis"])
        assert "REDUCED" in basis and "NOT the paper's" in basis and "opensees" in basis
    assert "REDUCED" in (out / "report.html").read_text(encoding="utf-8")
    figures = {(path.stem, path.suffix) for path in (out / "iwan").glob("*.p[nd][gf]")}
    assert len(figures) == 6 and ("drift_spectra", ".pdf") in figures
    claims = pd.read_csv(out / "claims.csv")
    assert set(claims.loc[claims["claim"].str.startswith("Table 1"), "verdict"]) == {"not tested"}


def test_the_folder_serves_validate(iwan, storydrift, tmp_path):
    formula = tmp_path / "mine.py"
    formula.write_text(
        "from approximations import formula\n"
        "@formula(quantity='roof', analysis='elastic')\n"
        "def my_roof(frame, motion):\n"
        "    return 1.27 * motion.sd(frame.period, frame.damping)\n"
    )
    done = storydrift("validate", formula, iwan[0])
    assert done.returncode == 0 and "my_roof" in done.stdout


def test_pushovers_stand_beside_the_printed_tables(tmp_path, capsys):
    command("karavasilis-pushover", tmp_path, engine="fast", jobs=1, quick=True)
    table = pd.read_csv(tmp_path / "karavasilis-pushover" / "tables_2_3.csv").set_index("frame")
    row = table.loc["karavasilis-2010/6s-3b-2-flexible-S235"]
    names, printed = ["rho", "period_s", "vy_over_w", "uy_m"], [0.29, 1.17, 0.24, 0.125]
    assert row[[f"published_{name}" for name in names]].tolist() == printed
    assert row[names].tolist() == pytest.approx(printed, rel=0.15)
    assert row["uy_m_ratio"] == pytest.approx(row["uy_m"] / 0.125)
    assert "6s-3b-2-flexible-S235" in capsys.readouterr().out
    assert (tmp_path / "karavasilis-pushover" / "parity.png").exists()


def test_a_failing_claim_is_a_finding_and_a_failed_audit_an_error(tmp_path, monkeypatch):
    def run():
        command("mode-acceleration", tmp_path, engine="fast", jobs=1, quick=True, report=False)

    monkeypatch.setattr("comparisons.reproductions.findings.save", lambda *_: None)
    run()
    assert "fails" in set(pd.read_csv(tmp_path / "claims.csv")["verdict"])
    monkeypatch.setattr("comparisons.campaign.audit.TOLERANCE", -1.0)
    with pytest.raises(RunError, match="the audit failed"):
        run()
    assert pd.read_csv(tmp_path / "claims.csv")["basis"].str.endswith("AUDIT FAILED").all()


def test_bad_input_is_refused_before_anything_is_written(storydrift, tmp_path):
    done = storydrift("reproduce", "jan", "--out", tmp_path / "out", "--records", tmp_path)
    assert done.returncode == 2 and "TCU052" in done.stderr and "Traceback" not in done.stderr
    assert not (tmp_path / "out").exists()
