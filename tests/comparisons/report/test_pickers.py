"""The page's two pickers: of drift profiles, and of the cases behind the parity plot."""

import re
import shlex
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

from comparisons import load_results, validate, write_report
from comparisons.report import drift_profiles, explorer


def test_profiles_are_offered_in_the_order_of_their_own_contest(mine, campaign_folder):
    found = validate(mine, campaign_folder)
    samples = [each for each in found.samples if each.method.analysis == "nonlinear"]
    curves = drift_profiles.gather(found, samples).curves
    errors = found.summary.query("quantity == 'profile' and analysis == 'nonlinear'")
    assert len(errors) > 5
    assert [curve.method.name for curve in curves[:5]] == errors["method"].tolist()[:5]


def test_the_picker_draws_the_chosen_run(visit, report, campaign_folder):
    runs = load_results(campaign_folder).responses
    run = runs.query("analysis == 'nonlinear' and stories == 5 and scale == 0.1").iloc[0]
    page = visit(report)
    for menu, label in (
        ("analysis", "nonlinear"),
        ("frame", run["frame"]),
        ("level", "× 0.1"),
        ("record", run["record"]),
    ):
        page.select_option(f"#pick-{menu}", label=label)
    exact = page.locator("#profile-legend tbody td").nth(1).inner_text()
    assert float(exact) == pytest.approx(100 * run["max_drift"], rel=0.006)
    assert page.locator("#profile-plot .band, #profile-plot .exact").count() == 2
    drawn = page.locator("#profile-plot .method").count()
    page.locator("#profile-legend tr:not(.faint) input:enabled:checked").first.click()
    assert page.locator("#profile-plot .method").count() == drawn - 1


def test_a_large_campaign_is_thinned_by_whole_frames_and_its_bands_are_not(
    mine, made_up, monkeypatch
):
    results = made_up(within=0.3)
    found = validate(mine, results)
    monkeypatch.setattr(drift_profiles, "MOST_RUNS", 40)
    monkeypatch.setattr(explorer, "BUDGET", 200)
    data = explorer.explorer_data({"elastic": drift_profiles.gather(found, found.samples)})
    assert 0 < data["runs"]["shown"] < 36 < data["runs"]["all"] == 96
    assert data["frames"] == {"shown": 3, "all": 8}
    view = data["analyses"]["elastic"]["views"][0]
    drifts = results.responses.query("frame == @view['frame']")["max_drift"]
    expected = np.percentile(100 * drifts, [16, 50, 84])
    assert [profile[1] for profile in view["band"]] == pytest.approx(expected, rel=0.005)


def test_the_profile_table_gives_medians_of_each_runs_maximum(mine, visit, made_up, tmp_path):
    results = made_up()
    for case, profile in results.exact_profiles().items():  # the worst story moves from run to run
        profile[:] = np.where(np.arange(len(profile)) == case % len(profile), 0.01, 0.005)
    page = visit(write_report(validate(mine, results), tmp_path, figures="main"))
    page.select_option("#pick-frame", label="4-0.2")
    assert page.locator("#profile-legend tbody td").nth(1).inner_text() == "1.00"


@pytest.mark.slow
def test_a_point_names_its_case_and_the_command_that_opens_it(
    visit, report, campaign_folder, cli, tmp_path, monkeypatch
):
    page = visit(report)
    page.locator("#parity-plot .point").first.click(force=True)
    _, *arguments = shlex.split(page.inner_text("#parity-command code"))
    case = arguments[arguments.index("--case") + 1]
    run = load_results(campaign_folder).responses.set_index("case_id").loc[case]
    said = page.locator("#parity-case").inner_text()
    assert f"{run['frame']} under {run['record']}" in said
    assert f"exact value {100 * run['max_drift']:.3g} %" in said

    opened = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("webbrowser.open", lambda address: opened.append(address) or True)
    assert cli(*arguments)[0] == 0
    assert f"repeats the stored peaks of case {case}" in visit(*opened).inner_text("#outcome")


def test_the_command_follows_a_campaigns_folder_when_it_is_moved(visit, report, tmp_path):
    moved = tmp_path / "Jo's résults" / "report.html"
    moved.parent.mkdir()
    html = re.sub(r'data-databank=".*?"', 'data-databank="."', report.read_text("utf-8"))
    moved.write_text(html, encoding="utf-8")
    assert shlex.split(visit(moved).inner_text("#parity-command code"))[2] == str(moved.parent)


def test_back_and_a_shared_link_restore_the_choices(visit, report):
    page = visit(report)

    def state():
        menus = page.eval_on_selector_all("select", "menus => menus.map(menu => menu.value)")
        parts = "#profile-legend", "#profile-plot", "#parity-plot", "#parity-case"
        return menus, [page.inner_html(part) for part in parts]

    def panels():
        return page.locator("[data-panel]:visible h3").all_inner_texts()

    at_first = state()
    page.click("nav a[href='#profiles']")
    for menu in ("frame", "record", "contest", "parity", "method"):
        page.select_option(f"#pick-{menu}", index=1)
    page.locator("#profile-legend input:not(:checked)").first.click()
    page.press("#pick-point", "Home")
    chosen, link = (state(), panels()), page.url
    assert chosen[0] != at_first
    page.goto("about:blank")
    page.go_back()
    assert (state(), panels()) == chosen
    page.go_back()
    assert state() == at_first
    page.goto("about:blank")
    visit(link)
    assert (state(), panels()) == chosen
    visit(f"{report.as_uri()}?frame=gone&point=gone&method=gone&contest=gone")
    assert state() == at_first


@pytest.mark.slow
def test_the_ring_starts_on_the_worst_case_and_the_keyboard_reaches_the_others(
    mine, visit, report, campaign_folder
):
    page, ratios = visit(report), validate(mine, campaign_folder).estimates["ratio"].dropna()

    def ratio():
        return float(re.search(r"a ratio of (\d+\.\d+)", page.inner_text("#parity-case"))[1])

    assert "farthest from the line" in page.inner_text("#parity-case")
    assert ratio() == pytest.approx(max(ratios, key=lambda each: abs(np.log(each))), rel=0.02)
    reached = []
    for key in ["Home", *["ArrowRight"] * (len(ratios) - 1)]:
        page.press("#pick-point", key)
        reached.append(ratio())
    assert reached == pytest.approx(sorted(ratios), rel=0.02)

    row = page.locator("[data-panel=method]:visible tr:has(a.file)").last
    row.locator("a").click()
    assert row.locator("a").inner_text() in page.inner_text("#parity-command")


def test_a_composed_plot_is_saved_with_its_key(visit, report):
    page = visit(report)
    page.select_option("#pick-frame", index=1)
    saved = {}
    for form in ("SVG", "PNG"):
        with page.expect_download() as download:
            page.locator("#profiles").get_by_role("button", name=form).click()
        saved[form] = Path(download.value.path()).read_bytes()
    text = " ".join(ElementTree.fromstring(saved["SVG"]).itertext())
    assert page.input_value("#pick-frame") in text and "exact, 16 to 84 %" in text
    assert saved["PNG"].startswith(b"\x89PNG") and len(saved["PNG"]) > 20_000


@pytest.mark.slow
def test_each_ticked_method_has_a_colour_of_its_own_or_a_reason(visit, report):
    page = visit(report)
    page.select_option("#pick-analysis", "nonlinear")
    while (unticked := page.locator("#profile-legend input:not(:checked)")).count():
        unticked.first.evaluate("box => box.click()")
    ticked = page.locator("#profile-legend input:enabled").count()
    for record in (0, 1):
        page.select_option("#pick-record", index=record)
        lines = page.locator("#profile-plot .method polyline")
        colours = lines.evaluate_all("lines => lines.map(line => line.getAttribute('stroke'))")
        reasons = page.locator("#profile-legend small").all_inner_texts()
        assert len(set(colours)) == len(colours) == ticked - len(reasons) > 5
        assert reasons and not any(explorer.NO_REASON in reason for reason in reasons)
