"""A large campaign's statistics begin during its audit, and a worker writes its bulky tables.

Users must not be able to tell.
"""

import shutil

import pytest

from comparisons import CampaignError, load_results, run_campaign
from comparisons.campaign import drafts, exports, findings
from records.files import ledger

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def every_campaign_is_large(monkeypatch):
    monkeypatch.setattr(drafts, "FEWEST_CASES", 0)


def outputs(folder):
    paths = [path for path in folder.rglob("*") if path.suffix in (".csv", ".tmp")]
    return {path.relative_to(folder): path.is_file() and path.read_bytes() for path in paths}


def test_the_files_are_those_that_the_client_writes(finished, small, copy, monkeypatch):
    monkeypatch.setattr(exports, "write_demands", None)  # so the client cannot
    (copy / "estimates.csv").write_text("stale")
    (copy / "demands" / "gone-level1.csv").write_text("stale")
    (copy / ".tables.new.1.tmp").mkdir()  # as a kill leaves it
    run_campaign(small, copy, jobs=2, report=False)
    assert outputs(copy) == outputs(finished[0])


def test_results_that_were_read_during_the_audit_hold_it_afterwards(
    finished, small, tmp_path, monkeypatch
):
    audited, read = [], findings.read_results

    def reading(*arguments):
        results = read(*arguments)
        audited.append(len(results.audit))
        return results

    monkeypatch.setattr(findings, "read_results", reading)
    results, stored = run_campaign(small, tmp_path, jobs=2), load_results(tmp_path)
    assert audited == [0]
    assert results.audit["passed"].sum() == 2 and results.audit.equals(stored.audit)
    assert results.provenance == stored.provenance and results.provenance["finished"]
    assert outputs(finished[0]).items() <= outputs(tmp_path).items()
    assert "OpenSees repeated 2 runs" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_the_report_links_to_tables_that_are_still_being_drafted(small, copy):
    (copy / "estimates.csv").unlink()
    run_campaign(small, copy, jobs=2)
    assert 'href="estimates.csv"' in (copy / "report.html").read_text(encoding="utf-8")
    assert (copy / "estimates.csv").stat().st_size > 1000


def test_the_client_writes_them_if_the_worker_cannot(finished, small, copy, monkeypatch):
    monkeypatch.setattr(drafts, "hidden", lambda *_: copy / "databank.sqlite" / "no folder")
    shutil.rmtree(copy / "demands")
    run_campaign(small, copy, jobs=2, report=False)
    assert outputs(copy) == outputs(finished[0])


def test_a_draft_never_replaces_an_input(small, copy, monkeypatch):
    monkeypatch.setattr(ledger, "_read", {})
    (copy / "demands" / "index.csv").write_text("mine")
    ledger.note_read(copy / "demands" / "index.csv")
    before = outputs(copy)
    with pytest.raises(CampaignError, match="one of the inputs"):
        run_campaign(small, copy, jobs=2, report=False)
    assert outputs(copy) == before
