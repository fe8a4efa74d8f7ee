import csv
import math
import sqlite3
import subprocess
import sys
from contextlib import closing
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from analyses import elastic_history, nonlinear_history, pushover
from approximations import Motion, builtin_methods, evaluate
from comparisons import Campaign, CampaignError, Ida, load_case, load_results, run_campaign
from comparisons.campaign import tasks
from comparisons.campaign.batches import batches_of, jobs_for
from comparisons.campaign.dry_run import workload
from comparisons.campaign.ida import next_intensity
from comparisons.campaign.plan import Plan
from comparisons.campaign.stages import recall
from comparisons.databank.store import Outcome, peeking
from frames import FrameError
from records import G, Pulse


def run(campaign, folder, jobs=1):
    return run_campaign(campaign, folder, jobs=jobs, report=False)


def test_each_case_holds_what_a_direct_call_gives(finished, small):
    results = finished[1]
    histories = {"elastic": elastic_history, "nonlinear": nonlinear_history}
    frames, records = ({x.name: x for x in items} for items in (small.frames, small.records))
    profiles = results.exact_profiles()
    assert len(results.responses) == 16
    assert set(results.responses["yielded"]) == {False, True}
    for case in results.responses.itertuples():
        frame, record = frames[case.frame], records[case.record]
        direct = histories[case.analysis](frame, record, scale=case.scale, engine="fast")
        assert profiles[case.Index] == pytest.approx(direct.drifts, rel=1e-9)
        assert case.roof_m == pytest.approx(direct.roof, rel=1e-9)
        assert case.base_shear_kn == pytest.approx(direct.base_shear / 1000, rel=1e-9)
        peak = direct.floor_accelerations.max() / G
        assert case.max_floor_acceleration_g == pytest.approx(peak, rel=1e-9)
        assert case.sa_g == pytest.approx(case.scale * record.psa(case.period_s) / G)
        assert case.ductility == pytest.approx(direct.roof / pushover(frame, engine="fast").fit.uy)
        assert case.earthquake == record.earthquake


def test_every_method_has_its_rows_in_every_case(finished):
    results = finished[1]
    rows = results.estimates.set_index(["method", "case", "quantity"]).sort_index()
    for method in builtin_methods():
        profiles = results.estimated_profiles(method.name)
        cases = results.responses[results.responses["analysis"] == method.analysis]
        assert set(rows.loc[method.name].index.get_level_values("case")) == set(cases.index)
        for case in cases.itertuples():
            motion = Motion(results.records[case.record], case.scale)
            frame = results.frames[case.frame].summary
            direct = evaluate(method, frame, motion, exact_roof=case.roof_m)
            converted = case.max_floor_acceleration_g * G  # only this one is rounded on the way
            exact = case._asdict() | {
                "roof": case.roof_m,
                "floor_acceleration": pytest.approx(converted, rel=1e-12),
            }
            for quantity, row in rows.loc[method.name, case.Index].iterrows():
                expected = direct.values.get(quantity, math.nan)
                assert row["estimate"] == pytest.approx(expected, nan_ok=True)
                assert row["exact"] == exact[quantity]
                assert (row["in_range"], row["reason"]) == (direct.in_range, direct.reason)
            assert profiles.get(case.Index) == pytest.approx(direct.profile)


def test_parts_of_the_estimates_and_profiles_equal_the_whole(finished):
    whole, results = finished[1], load_results(finished[0])
    for part, wanted in (
        (results.estimates_of("modal_srss"), "method == 'modal_srss'"),
        (results.estimates_between(3, 6), "3 <= case < 6"),
    ):
        assert len(part) and part.equals(whole.estimates.query(wanted).reset_index(drop=True))
    some = results.profiles([2, 5])
    assert some[None].keys() == {2, 5} and some["modal_srss"].keys() == {2}
    assert some["modal_srss"][2].tolist() == whole.estimated_profiles("modal_srss")[2].tolist()


def test_the_csv_files_hold_every_digit_and_no_formula(finished):
    folder, results = finished
    with (folder / "responses.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [float(row["roof_m"]) for row in rows] == results.responses["roof_m"].tolist()
    assert {row["frame"] for row in rows} == {"low", '\'=hut, "A"'}
    written = pd.read_csv(folder / "estimates.csv")
    for column in ("estimate", "exact", "ratio"):
        np.testing.assert_allclose(written[column], results.estimates[column], rtol=5e-8)
    assert len((folder / "profiles.csv").read_text().splitlines()) == 1 + 8 * 2 + 8 * 1


def test_only_the_tables_asked_for_are_written(small, copy):
    for name in ("responses", "estimates", "profiles", "story_peaks", "records", "summary"):
        (copy / f"{name}.csv").unlink()
    with pytest.warns(UserWarning, match="audit.csv is left from an earlier run"):
        run_campaign(small, copy, report=False, tables=["responses"])
    assert {path.stem for path in copy.glob("*.csv")} == {"responses", "audit"}
    with pytest.raises(CampaignError, match="Did you mean 'summary'"):
        run_campaign(small, copy, tables=["sumary"])


def test_two_workers_give_the_same_files_as_one(finished, small, tables, tmp_path):
    run(small, tmp_path, jobs=2)
    assert tables(tmp_path) == tables(finished[0])


def test_running_again_or_renaming_computes_nothing(small, copy):
    assert run(small, copy).provenance["computed"] == {}
    renamed = replace(
        small,
        frames=[replace(frame, name=f"new {frame.name}", family="x") for frame in small.frames],
        records=[replace(record, name=record.name.upper()) for record in small.records[::-1]],
    )
    results = run(renamed, copy)
    assert results.provenance["computed"] == {}
    assert set(results.responses["record"]) == {"QUICK", "SLOW"}


def test_changes_are_recomputed_and_stale_results_are_gone(finished, small, copy):
    quick, slow = small.records
    louder = replace(quick, acceleration=2 * quick.acceleration)
    changed = replace(
        small,
        frames=[small.frames[0], replace(small.frames[1], damping=0.1)],
        records=[louder, slow.with_pulse(Pulse(tp=1.1, vp=0.3))],
        scales=[0.2],
        audit=0,
    )
    results = run(changed, copy)
    # The first frame's two cases under the second record need only new estimates.
    assert results.provenance["computed"] == {"frames": 1, "records": 2, "grid": 6, "estimates": 2}
    assert len(results.responses) == 8
    assert results.responses.at[0, "roof_m"] == pytest.approx(
        2 * finished[1].responses.at[0, "roof_m"]
    )
    assert set(results.responses.query("record == 'slow'")["tp_s"]) == {1.1}
    assert not (copy / "audit.csv").exists()


def test_a_dry_run_counts_what_a_setting_would_repeat(small, copy):
    assert workload(small, copy).stored == 16
    assert workload(replace(small, collapse_drift=0.05), copy).stored == 8  # the elastic ones
    assert workload(replace(small, engine="opensees"), copy).stored == 2  # the audited ones
    assert workload(small, None)[:4] == ({"elastic": 8, "nonlinear": 8}, 0, 0, 2)


def test_other_method_code_costs_estimates_only(finished, small, copy, tables):
    with closing(sqlite3.connect(copy / "databank.sqlite")) as connection, connection:
        connection.execute("UPDATE estimates SET methods_version = 'old', numbers = zeroblob(8)")
    before = (copy / "databank.sqlite").read_bytes()
    loaded = load_results(copy).estimates["estimate"]
    np.testing.assert_allclose(loaded, finished[1].estimates["estimate"], rtol=1e-9)
    assert (copy / "databank.sqlite").read_bytes() == before
    assert run(small, copy).provenance["computed"] == {"estimates": 16}
    assert tables(copy) == tables(finished[0])


def test_sa_scaling_pairs_twins_and_p_delta_off(small, copy):
    low = small.frames[0]
    campaign = Campaign(
        [low, replace(low, name="twin"), small.frames[1]],
        small.records,
        pairs=[("low", "slow"), ("twin", "slow")],
        kinds=["nonlinear", "nonlinear-no-p-delta"],
        sa_g=[0.7],
        engine="fast",
        audit=0,
    )
    results = run(campaign, copy)
    responses = results.responses
    assert results.provenance["computed"]["grid"] == 2  # the twin shares them
    assert responses["frame"].tolist() == ["low", "low", "twin", "twin"]
    assert responses["sa_g"].tolist() == pytest.approx([0.7] * 4)
    scale = responses.at[1, "scale"]
    plain = replace(low, p_delta=False)
    direct = nonlinear_history(plain, small.records[1], scale=scale, engine="fast")
    assert responses.at[1, "roof_m"] == pytest.approx(direct.roof)
    assert responses.at[0, "roof_m"] != pytest.approx(direct.roof)
    assert set(results.estimates["case"]) == {0, 2}


def test_frames_of_one_period_share_only_what_is_the_same_in_them(small, tmp_path):
    low = small.frames[0]
    frames = [
        low,
        replace(low, name="stronger", fy=1.3 * low.fy),
        replace(low, name="damped", damping=0.1),
    ]
    results = run(replace(small, frames=frames, records=small.records[:1], audit=0), tmp_path)
    histories = {"elastic": elastic_history, "nonlinear": nonlinear_history}
    assert results.responses["period_s"].nunique() == 1
    assert results.responses.query("scale > 1")["max_drift"].round(8).nunique() == 5
    for case in results.responses.itertuples():
        frame = results.frames[case.frame].frame
        direct = histories[case.analysis](frame, small.records[0], scale=case.scale, engine="fast")
        assert case.max_drift == pytest.approx(direct.max_drift, rel=1e-9)


@pytest.mark.parametrize("scale", [1e-3, -0.7, 40.0])
def test_every_elastic_method_is_in_proportion_to_the_scale_as_campaigns_assume(finished, scale):
    frame, record = finished[1].frames["low"].summary, finished[1].records["quick"]
    for method in (method for method in builtin_methods() if method.analysis == "elastic"):
        unit, scaled = (evaluate(method, frame, Motion(record, each)) for each in (1.0, scale))
        assert unit.values and not method.uses_exact_roof
        assert scaled.values == pytest.approx({k: abs(scale) * v for k, v in unit.values.items()})
        assert scaled.reason == unit.reason


def test_a_finer_step_is_another_history(finished, small, copy):
    results = run(replace(small, refine=4, audit=0), copy)
    assert results.provenance["computed"] == {"grid": 16}
    row = results.responses.loc[3]
    case = load_case(copy, row["case_id"])
    direct = nonlinear_history(case.frame, case.record, scale=1.5, engine="fast", refine=4)
    assert case.refine == 4
    assert row["max_drift"] == direct.max_drift != finished[1].responses.at[3, "max_drift"]


def test_pga_scaling(small):
    for case in Plan(replace(small, scales=(), pga_g=0.4)).grid():
        assert case.scale * small.records[case.record].pga == pytest.approx(0.4 * G)


def test_only_nonlinear_work_needs_strength(small, tmp_path):
    low = small.frames[0]
    stories = tuple(replace(story, gravity=50e3) for story in low.stories)
    weak = replace(low, name="weak", stories=stories, fy=2e6)
    campaign = Campaign([low, weak], small.records, engine="fast", audit=0)
    with pytest.raises(FrameError, match="'weak'"):
        run(campaign, tmp_path)
    assert workload(campaign, tmp_path).stored == 0
    results = run(replace(campaign, kinds=["elastic"]), tmp_path)
    assert results.frames["weak"].pushover is None
    assert results.responses["ductility"].isna().all()
    assert results.responses["roof_m"].notna().all()


def test_estimates_outlive_a_worker_that_is_lost_before_them(
    finished, small, copy, tables, monkeypatch
):
    def forgetting(crew, batch, shared):
        results = []
        for task in batch:
            results.append(task.run(shared))
            tasks._roofs.clear()
        return results

    monkeypatch.setattr("comparisons.workers.pool.Crew.run", forgetting)
    with closing(sqlite3.connect(copy / "databank.sqlite")) as connection, connection:
        fast = "SELECT response FROM cases WHERE role = 'grid'"
        connection.execute(f"DELETE FROM responses WHERE key IN ({fast})")
        connection.execute("DELETE FROM estimates")
    assert run(small, copy).provenance["computed"] == {"grid": 16, "estimates": 16}
    assert tables(copy) == tables(finished[0])
    assert run(small, copy).provenance["computed"] == {}


def test_batches_start_with_the_longest_and_lose_no_case(small, copy):
    long = replace(small.records[0], name="long", acceleration=np.sin(np.arange(40_000)))
    plan = Plan(replace(small, records=[*small.records, long], scales=[3, 4]))
    with peeking(copy) as databank:
        recall(plan, databank)
        jobs, _ = jobs_for(plan.grid(), plan, databank, retry=True)
    batches = list(batches_of(jobs, plan, slots=2))
    assert sorted(task.case for batch in batches for task in batch[:-1]) == sorted(plan.grid())
    assert all([task.case for task in batch[:-1]] == batch[-1].cases for batch in batches)
    assert (batches[0][0].case.record, batches[0][0].case.analysis) == (2, "nonlinear")


@pytest.mark.parametrize(
    ("capacity", "ending", "expected"),
    [
        (0.33, "collapsed", [0.1, 0.2, 0.3, 0.4, 0.35, 0.325, 0.3375]),
        (0.03, "not_converged", [0.1, 0.05, 0.025, 0.0375]),
        (0.15, "crashed", [0.1, 0.2]),
        (9.0, "collapsed", [0.1, 0.2, 0.3, 0.4, 0.45]),
    ],
)
def test_ida_steps_up_then_bisects(capacity, ending, expected):
    steps = []
    while (sa := next_intensity(steps, Ida(step_g=0.1, max_sa_g=0.45))) is not None:
        steps.append(
            (sa, Outcome("ok", 0.1, 0.01) if sa < capacity else Outcome(ending, None, None))
        )
    assert [sa for sa, _ in steps] == expected


@pytest.mark.parametrize("start", [0.1, 5.0])
def test_growing_steps_bracket_a_collapse_from_either_side(start):
    steps, ida = [], Ida(step_g=start, growth=1.2, max_sa_g=9, bisections=12, precision=0.015)
    while (sa := next_intensity(steps, ida)) is not None:
        steps.append((sa, Outcome("ok", 0.1, 0.01) if sa < 1.3 else Outcome("collapsed", 0, None)))
    tried = [sa for sa, _ in steps]
    low, high = max(sa for sa in tried if sa < 1.3), min(sa for sa in tried if sa >= 1.3)
    assert 1.005 < high / low <= 1.015
    assert tried[1] == pytest.approx(1.2 * start if start < 1.3 else start / 2)


def test_growing_steps_end_at_the_highest_intensity():
    assert Ida(step_g=1, growth=2, max_sa_g=5).steps() == [1, 2, 4, 5]
    assert Ida(step_g=1, growth=2, max_sa_g=4).steps() == [1, 2, 4]
    with pytest.raises(CampaignError, match="raises each step by 20 %"):
        Ida(growth=0.2)


def test_an_ida_brackets_the_drift_limit_and_resumes(small, copy):
    ida = Ida(step_g=0.5, max_sa_g=30, drift_limit=0.03, bisections=3)
    campaign = replace(small, kinds=["nonlinear"], scales=(), sa_g=[0.5], ida=ida, audit=0)
    results = run(campaign, copy)
    assert results.provenance["ida"]["drift_limit"] == 0.03
    assert results.responses["ida"].all()
    assert not results.responses.duplicated(["frame", "record", "scale"]).any()
    assert set(results.estimates["case"]) == set(results.responses.index)
    curves = results.responses.groupby(["frame", "record"])
    assert len(curves) == 4
    for _, curve in curves:
        stands = curve["max_drift"] < 0.03
        gap = curve["sa_g"][~stands].min() - curve["sa_g"][stands].max()
        assert gap == pytest.approx(0.5 / 2**3)
    again = run(campaign, copy)
    assert again.provenance["computed"] == {}
    assert again.responses.equals(results.responses)


def test_a_script_needs_no_main_guard_and_never_loads_opensees(tmp_path):
    script = tmp_path / "study.py"
    script.write_text("""
import sys
import numpy as np
from comparisons import Campaign, run_campaign
from frames import generic_frame
from records import Record

print("started")
record = Record("r", 0.02, np.sin(np.arange(30) / 3))
campaign = Campaign([generic_frame(1, rho=1, period=0.5)], [record], kinds="nonlinear")
results = run_campaign(campaign, "out", jobs=1, report=False)
print(*results.responses["status"], any(name.startswith("openseespy") for name in sys.modules))
""")
    done = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("started\nok False\n", "")
