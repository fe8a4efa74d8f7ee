from dataclasses import replace

import numpy as np
import pytest

from analyses.time_step import has_weak_columns
from comparisons import Campaign, run_campaign
from comparisons.campaign.audit import Candidate, complaint, share_of, spread
from comparisons.campaign.plan import Plan
from comparisons.databank.audit import Peaks, compare
from comparisons.databank.rows import Case
from frames import catalog, generic_frame
from records import suite


def ok(roof, *drifts):
    return Peaks("ok", roof, np.array(drifts))


def ended(status):
    return Peaks(status, np.nan, np.array([]))


@pytest.mark.parametrize(
    ("fast", "reference", "verdict"),
    [
        (ok(0.1019, 0.02, 0.001), ok(0.1, 0.02, 0.001), "agrees"),
        (ok(0.1021, 0.02, 0.001), ok(0.1, 0.02, 0.001), "disagrees"),
        (ok(0.1, 0.02, 0.00097), ok(0.1, 0.02, 0.001), "disagrees"),  # the lesser story counts
        (ok(0.3, 0.095), ok(0.3, 0.09), "disagrees"),  # being near collapse is no excuse
        (ok(np.nan, 0.02), ok(0.1, 0.02), "disagrees"),
        (ended("collapsed"), ended("collapsed"), "agrees"),
        (ok(0.3, 0.099), ended("collapsed"), "agrees"),
        (ended("collapsed"), ok(0.3, 0.099), "agrees"),
        (ok(0.3, 0.09), ended("collapsed"), "disagrees"),
        (ended("not_converged"), ok(0.1, 0.02), "disagrees"),
        (ok(0.1, 0.02), ended("not_converged"), "unchecked"),
        (ok(0.1, 0.02), ended("crashed"), "unchecked"),
    ],
)
def test_verdicts(fast, reference, verdict):
    comparison = compare(fast, reference, tolerance=0.02, collapse_drift=0.1)
    assert (comparison.verdict, comparison.passed) == (verdict, verdict == "agrees")


def test_an_audit_fails_on_a_disagreement_or_with_no_agreement():
    assert complaint([]) == complaint(["agrees", "unchecked"]) == ""
    assert "1 of 2" in complaint(["agrees", "disagrees"])
    assert "none" in complaint(["unchecked"])


def run_of(frame, record, analysis, ductility, status="ok"):
    key = f"{frame} {record} {analysis} {ductility}".encode()
    case = Case(frame, record, ductility, analysis, "fast", "grid", key, b"")
    return Candidate(case, status, ductility)


def test_the_default_sample_is_a_dozen_that_miss_no_rare_kind(small, monkeypatch):
    frames = [generic_frame(2, rho=1, period=0.3 + n / 100, name=f"{n}") for n in range(30)]
    frames += [generic_frame(15, rho=1, period=2), replace(frames[0], name="odd", hinges="beams")]
    frames += [replace(frames[0], name="rigid", shear_deformation=not frames[0].shear_deformation)]
    campaign = Campaign(frames, small.records)
    seconds = Plan(campaign).audit_seconds
    runs = [
        run_of(frame, record, analysis, ductility)
        for frame in range(len(frames))
        for record in (0, 1)
        for analysis in ("elastic", "nonlinear")
        for ductility in (0.5, 1.5, 3)
    ]
    hardest, fallen = run_of(7, 1, "nonlinear", 9), run_of(8, 0, "nonlinear", 0, "collapsed")
    runs += [hardest, fallen]
    chosen = spread(runs, campaign, seconds)
    assert len(set(chosen)) == 12
    assert chosen[0] == hardest.case and fallen.case in chosen
    assert {30, 31, 32} <= {case.frame for case in chosen}
    assert {case.scale for case in chosen if case.analysis == "nonlinear"} == {0, 0.5, 1.5, 3, 9}
    assert 1 <= sum(case.analysis == "elastic" for case in chosen) <= 3
    assert chosen == spread(runs[::-1], campaign, seconds)
    assert chosen != spread(runs, replace(campaign, seed=1), seconds)
    assert len(spread(runs[:3] * 2, campaign, seconds)) == 3
    monkeypatch.setattr("comparisons.campaign.audit.BUDGET_SECONDS", 0)
    fewest = spread(runs, campaign, seconds)
    assert len(fewest) < 10 and {30, 31, 32} <= {case.frame for case in fewest}


def test_the_default_sample_is_cheap_but_still_holds_a_frame_with_weak_columns():
    frames = [*catalog("karavasilis-2010/3s-3b-*"), *catalog("akkar-2004/5s-rhoinf")]
    campaign = Campaign(frames, suite("p695-pulse"))
    runs = [run_of(f, r, "nonlinear", 3) for f in range(len(frames)) for r in range(28)]
    seconds = Plan(campaign).audit_seconds
    chosen = spread(runs, campaign, seconds)
    cheapest_quarter = np.percentile([seconds(run.case) for run in runs], 25)
    assert np.median([*map(seconds, chosen)]) < cheapest_quarter
    assert {has_weak_columns(frames[case.frame]) for case in chosen[1:]} == {True, False}


def test_the_default_audit_is_stored_and_says_what_it_shows(small, copy):
    campaign = replace(small, audit="auto")
    results = run_campaign(campaign, copy, jobs=1, report=False)
    assert results.audit["passed"].tolist() == [True] * 12
    assert set(results.audit["analysis"]) == {"elastic", "nonlinear"}
    # Superposition on both sides would agree to rounding, and check nothing.
    assert (results.audit.query("analysis == 'elastic'")["drift_difference"] > 1e-6).all()
    assert "not a rare one in the other 4" in results.provenance["audit_scope"]
    assert run_campaign(campaign, copy, jobs=1, report=False).provenance["computed"] == {}


def test_the_sample_is_seeded_and_holds_the_most_ductile():
    def runs(analysis, numbers):
        return [run_of(n, 0, analysis, n) for n in numbers]

    both = runs("nonlinear", range(100)) + runs("elastic", range(100, 200))
    chosen = share_of(both, 0.07, seed=0)
    assert len(set(chosen)) == 7
    assert chosen[0].frame == 99
    assert all(case.analysis == "nonlinear" for case in chosen)
    assert chosen == share_of(both[::-1], 0.07, seed=0) != share_of(both, 0.07, seed=1)
    assert [case.frame for case in share_of(both[100:], 1e-6, seed=0)] == [199]


def test_a_real_audit_agrees(finished):
    results = finished[1]
    most = results.responses.query("analysis == 'nonlinear'").nlargest(1, "ductility")
    assert len(results.audit) == 2
    assert len(results.audit.merge(most, on=["frame", "record", "scale"])) == 1
    assert results.audit["passed"].all()
    assert (results.audit["drift_difference"] > 0).all()  # two solvers, not one result read twice
    assert set(results.responses["engine"]) == {"fast"}
