"""Every command that takes a frame takes a script."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import analyses
from comparisons import assess_collapse, load_campaign, load_results, run_campaign
from comparisons.inputs.frame_files import load_frame
from frames import generic_frame

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::UserWarning")]
FORMULA = Path(__file__).parents[2] / "examples/tutorial/formula.py"
STUDY = """
[[frames]]
file = "mine.toml"

[[records]]
files = "waves.csv"

[analysis]
kinds = ["elastic", "nonlinear"]
scales = [0.1, 1.0]
engine = "fast"

[ida]
step_g = 1.0
drift_limit = 0.03
bisections = 1
"""


@pytest.fixture(scope="module")
def folder(write_script, shaking, tmp_path_factory):
    folder = write_script(tmp_path_factory.mktemp("study"), "tcl", ("in", "kip")).parent
    samples = np.column_stack([np.arange(shaking.npts) * shaking.dt, shaking.acceleration])
    header = "time (s),acceleration (m/s2)"
    np.savetxt(folder / "waves.csv", samples, delimiter=",", header=header, comments="")
    (folder / "study.toml").write_text(STUDY)
    return folder


@pytest.fixture(scope="module")
def results(folder):
    return run_campaign(folder / "study.toml", folder / "out", jobs=1, report=False)


def test_one_building_is_described_pushed_shaken_and_estimated(cli, folder, shear, tmp_path):
    def answer(*arguments):
        code, out, err = cli(arguments[0], folder / "mine.toml", *arguments[1:], "--json")
        assert code == 0, err
        assert arguments[0] == "frames" or "It has 3 floors, 10 m high" in err
        return json.loads(out)

    (found,) = answer("frames", "--out", tmp_path)
    assert found["floor_masses_t"] == pytest.approx(np.divide(shear.masses, 1e3))
    assert (found["damping"], found["rho"], len(found["periods_s"])) == (0.029, None, 3)
    (pushed,) = answer("pushover", "--pattern", "uniform", "--jobs", 1, "--out", tmp_path)
    assert pushed["vy_kn"] == pytest.approx(shear.strength[0] / 1e3, rel=0.003)
    shaken = answer("history", folder / "waves.csv", "--engine", "fast", "--out", tmp_path / "h")
    assert (shaken["engine"], shaken["yielded"], shaken["hinges"]) == ("opensees", True, None)
    assert 0 < shaken["half_step_drift_change"] < 0.01
    assert "Energy" not in (tmp_path / "h/history.html").read_text("utf-8").partition("<body>")[2]
    rows = {row["method"]: row for row in answer("estimate", folder / "waves.csv")}
    assert "ρ is not known" in rows["akkar_max_drift"]["reason"]
    printed = cli("estimate", folder / "mine.toml", folder / "waves.csv")[1]
    assert "made for steel moment frames" in " ".join(printed.split())
    assert "your own model" in cli("export", folder / "mine.toml")[2]


def test_a_campaign_with_an_ida_runs_and_validates(cli, results, folder, shaking):
    runs = results.responses.set_index(["ida", "analysis", "scale"]).sort_index()
    direct = analyses.nonlinear_history(results.frames["mine"].frame, shaking)
    assert runs.loc[(False, "nonlinear", 1.0), "max_drift"] == pytest.approx(direct.max_drift)
    drifts = runs.loc[True, "max_drift"]
    assert drifts.iloc[0] < 0.03 < drifts.iloc[-1]
    # Where nothing yields, a method that sums every mode must be nearly exact.
    weak = results.responses.query("analysis == 'nonlinear' and scale == 0.1").iloc[0]
    estimates = results.estimates.query(f"case == {weak.name} and method == 'mpa_drift'")
    assert not weak["yielded"]
    assert estimates["estimate"].max() == pytest.approx(weak["max_drift"], rel=0.1)
    code, out, err = cli("validate", FORMULA, folder / "out")
    assert code == 0 and "first_mode_guess" in out, err


def test_a_databank_needs_no_script_and_an_edited_one_runs_afresh(cli, results, folder, tmp_path):
    copy = Path(shutil.copytree(folder, tmp_path / "copy"))
    script, text = copy / "model.tcl", (folder / "model.tcl").read_text()
    script.write_text("error {a databank runs no script}")
    case = load_results(copy / "out").responses.query("analysis == 'nonlinear'")["case_id"].iloc[0]
    code, out, err = cli("history", copy / "out", "--case", case, "--json")
    assert code == 0 and json.loads(out)["matches_stored"], err

    def computed(text):
        script.write_text(text)
        again = run_campaign(copy / "study.toml", copy / "out", jobs=1, report=False)
        return again.provenance["computed"].get("grid", 0)

    assert computed(text) == 0
    assert computed(text.replace("$k 0.05", "$k 0.04")) == 4


def test_a_frame_beside_it_is_audited_alone(folder, tmp_path):
    campaign = load_campaign(folder / "study.toml")
    frames = [*campaign.frames, generic_frame(2, rho=0.5, period=0.5, name="beside")]
    mixed = replace(campaign, frames=frames, kinds=["elastic"], ida=None)
    audit = run_campaign(mixed, tmp_path, jobs=1, report=False).audit
    assert audit["frame"].tolist() == ["beside"] * 2 and audit["passed"].all()


def test_a_cluster_needs_no_script(results, folder, tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(distributed.utils, "_get_ip", lambda *_, **__: "127.0.0.1")
    copy = shutil.copytree(folder, tmp_path / "copy")
    campaign = load_campaign(copy / "study.toml")
    shutil.rmtree(copy)
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "protocol": "tcp://"}
    one_worker = {"n_workers": 1, "threads_per_worker": 1, "processes": False}
    options = loopback | one_worker | {"scheduler_kwargs": {"dashboard": False}}
    with distributed.LocalCluster(**options) as cluster:
        address = cluster.scheduler_address
        there = run_campaign(campaign, tmp_path / "out", scheduler=address, report=False)
    assert there.responses["max_drift"].tolist() == results.responses["max_drift"].tolist()


def test_its_collapse_intensity_is_bracketed(folder, shaking):
    building = load_frame(folder / "mine.toml")
    found = assess_collapse(building, records=[shaking], collapse_drift=0.03, jobs=1)
    assert found.engine == "opensees"
    assert any("steel moment frame" in note for note in found.notes())
    median = found.capacity.median / (shaking.psa(found.period) / 9.80665)
    below, above = (
        analyses.nonlinear_history(building, shaking, scale=factor * median, collapse_drift=0.03)
        for factor in (0.97, 1.03)
    )
    assert (below.status, above.status) == ("ok", "collapsed")
