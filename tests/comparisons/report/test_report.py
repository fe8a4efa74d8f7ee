import csv
import re
import shlex
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace
from urllib.request import url2pathname
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

from approximations import formula
from approximations.registry import method_of
from comparisons import load_results, run_campaign, validate, write_report
from comparisons.figures.method_colours import unlike_colours
from comparisons.figures.overview import master_curve_figure
from comparisons.report import drift_profiles, explorer
from comparisons.report.leaderboards import Board


@formula(quantity="max_drift", analysis="elastic", name="<i>mine</i>")
def mine(frame, motion):
    return 1.9 * motion.sd(frame.period, frame.damping) / frame.height


@pytest.fixture(scope="module")
def report(campaign_folder, tmp_path_factory):
    return write_report(validate(mine, campaign_folder), tmp_path_factory.mktemp("report"))


def test_the_leaderboard_sorts_and_links_to_each_method(visit, report):
    page = visit(report)
    board = page.locator("#board-elastic-max-drift")

    def dispersions():
        place = [text.strip() for text in board.locator("th").all_text_contents()].index(
            "Dispersion"
        )
        cells = board.locator(f"tbody td:nth-child({place + 1})")
        return [float(text) for text in cells.all_inner_texts()]

    ranked = dispersions()
    for descending in (False, True):
        board.get_by_role("button", name="Dispersion").click()
        assert ranked != dispersions() == sorted(ranked, reverse=descending)
    board.get_by_role("link", name="Miranda 1999, profile").click()
    assert page.locator("[data-panel=method]:visible h3").inner_text().count("miranda_profile")
    page.select_option("#pick-contest", label="Nonlinear roof displacement")
    assert (
        page.locator("[data-panel=contest]:visible").get_attribute("id") == "errors-nonlinear-roof"
    )
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 100)")


def test_profiles_are_offered_in_the_order_of_their_own_contest(campaign_folder):
    found = validate(mine, campaign_folder)
    samples = [each for each in found.samples if each.method.analysis == "nonlinear"]
    curves = drift_profiles.gather(found, samples).curves
    errors = found.summary.query("quantity == 'profile' and analysis == 'nonlinear'")
    assert len(errors) > 5
    assert [curve.method.name for curve in curves[:5]] == errors["method"].tolist()[:5]


def test_the_verdict_says_how_large_a_weakest_group_must_be(report):
    assert "a group of 10 runs or more" in report.read_text(encoding="utf-8")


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


def test_names_stay_text_in_the_page_and_the_csv_files(visit, report):
    page = visit(report)
    assert page.locator("h1").inner_text() == "How far can <i>mine</i> be trusted?"
    assert "</script><img src=x" in page.locator("#frames").inner_text()
    assert page.locator("img[onerror], #records b").count() == 0
    tables = list(report.parent.glob("*.csv"))
    rows = [row for path in tables for row in csv.reader(path.read_text("utf-8").splitlines())]
    assert "'=1+1 $x_{$ 楼" in {cell for row in rows for cell in row}
    assert not any(cell.startswith(("=", "@")) for row in rows for cell in row)


def test_every_section_figure_and_table_is_written(report, campaign_folder):
    html = report.read_text(encoding="utf-8")
    assert re.findall(r'<section id="(\w+)"', html) == [
        *("verdict", "leaderboard", "profiles", "errors", "methods", "ida", "jan", "master"),
        *("inputs", "failed", "audit", "files", "repeat"),
    ]
    assert all(record.digest in html for record in load_results(campaign_folder).records.values())
    names = set(re.findall(r"figures/([a-z-]+)\.pdf", html))
    assert {"master-curve", "pushover-curves", "parity-nonlinear-roof", "ida-fragility"} <= names
    files = {path.name for path in (report.parent / "figures").iterdir()}
    assert files == {f"{name}.{suffix}" for name in names for suffix in ("png", "pdf")}
    assert len(pd.read_csv(report.parent / "jan_covariance.csv")) == 20
    assert len(pd.read_csv(report.parent / "ida_fragility.csv")) == 8
    assert not re.search(r">\s*(nan|None|&lt;NA&gt;)\b| nan\b", html)


def test_a_report_of_failures_alone_says_so_and_clears_an_earlier_one(visit, made_up, tmp_path):
    results = made_up()
    results.responses[["status", "max_drift", "message"]] = ["crashed", np.nan, "the worker died"]
    results.exact_profiles().clear()
    (tmp_path / "figures").mkdir()
    earlier = [tmp_path / "figures" / "master-curve.png", tmp_path / "ida_curves.csv"]
    for path in [*earlier, tmp_path / "figures" / "users-own.png"]:
        path.touch()
    with pytest.warns(UserWarning, match="covers no case"):
        page = visit(write_report(validate(mine, results), tmp_path, figures="main"))
    assert "Of 96 elastic runs, 96 crashed" in page.locator("#verdict").inner_text()
    assert "No run of this frame finished" in page.locator("#profile-note").inner_text()
    assert "the worker died" in page.locator("#failed").inner_text()
    assert not any(path.exists() for path in earlier)
    assert (tmp_path / "figures" / "users-own.png").exists()


def test_a_large_campaign_is_thinned_by_whole_frames_and_its_bands_are_not(made_up, monkeypatch):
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


def test_the_profile_table_gives_medians_of_each_runs_maximum(visit, made_up, tmp_path):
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
    visit, report, campaign_folder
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


def test_every_file_that_is_named_is_a_link_that_leads_to_it(visit, report):
    page = visit(report)
    links = page.eval_on_selector_all("a:not([href^='#'])", "links => links.map(a => a.pathname)")
    paths = {Path(url2pathname(link)) for link in links}
    assert all(path.is_file() for path in paths)
    written = {path for path in report.parent.rglob("*.*") if path.suffix != ".html"}
    assert {path for path in written if "histories" not in path.parts} <= paths
    unlinked = page.locator("span.file:not(:has(a))").all_text_contents()
    assert not [text for text in unlinked if re.search(r"\.(csv|tex|bib|pdf)$", text)]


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


def test_the_remark_on_ductility_counts_the_methods_that_fall():
    def remark(*methods):
        """Each method is its (median, runs) in three ranges of ductility."""
        entries = [
            SimpleNamespace(
                bins={
                    ("ductility", label): SimpleNamespace(median=median, n=runs)
                    for label, (median, runs) in enumerate(method)
                }
            )
            for method in methods
        ]
        bins = {"ductility": [(0, "low"), (1, "middle"), (2, "high")]}
        return Board(pd.DataFrame(), entries, bins, []).ductility_remark

    falls, rises = [(1.0, 9), (1.3, 9), (0.8, 9)], [(1.0, 9), (0.7, 9), (1.2, 9)]
    too_few, out_of_range = [(1.0, 9), (0.9, 9), (0.5, 1)], [(1.0, 9), (0.9, 9)]
    assert "falls for 1 of the 3 methods" in remark(falls, rises, rises, too_few, out_of_range)
    assert remark(too_few, out_of_range) == ""


def test_the_verdict_gives_the_best_of_each_league_once(visit, report, campaign_folder):
    cards = visit(report).locator("#verdict .card")
    rows = validate(mine, campaign_folder).contest_rows(("elastic", "max_drift", False))
    best = rows.query("n >= 20 and fitted == 0").groupby("league", observed=True).head(1)
    assert sorted(cards.locator(".name a").all_inner_texts()) == sorted(
        {method_of(mine).title, *best["title"]}
    )
    for card in cards.all():
        assert "needs" in card.locator("h4").inner_text()
        assert card.inner_text().count(card.locator("dd").first.inner_text()) == 1
        assert "nine of ten" not in card.inner_text()


@pytest.mark.parametrize(("media", "width"), [("screen", 360), ("screen", 800), ("print", 703)])
def test_no_table_is_cut_off_and_the_factor_shows(visit, report, media, width):
    page = visit(report)
    page.set_viewport_size({"width": width, "height": 740})
    page.emulate_media(media=media)
    page.reload()
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    cut = (
        "all => all.filter(box => box.scrollWidth > box.clientWidth + 1).map(box => box.innerText)"
    )
    assert page.eval_on_selector_all(".scroll", cut) == []
    for heading in ("Band", "Factor"):
        box = page.locator("#board-nonlinear-max-drift").locator("th", has_text=heading)
        assert box.bounding_box()["x"] + box.bounding_box()["width"] <= width


@pytest.mark.slow
def test_one_building_has_no_leaderboard_on_its_page(visit, small, tmp_path):
    campaign = replace(small, frames=small.frames[:1], audit=0)
    run_campaign(campaign, tmp_path, engine="fast", jobs=1, progress=False)
    page = visit(tmp_path / "report.html")
    assert page.locator("#leaderboard, #master, a[href$='.tex']").count() == 0
    assert page.locator("#verdict .card").count() and (tmp_path / "leaderboard.tex").exists()
    assert page.get_attribute("body", "data-databank") == "."
    assert page.locator("#files a[href='responses.csv']").count() == 1


@pytest.mark.parametrize(("runs", "curves"), [(3, 0), (60, 2)])
def test_the_master_curves_legend_names_only_what_is_drawn(runs, curves):
    terms = pd.DataFrame({"pi1": 2.0, "pi2": np.geomspace(0.2, 1, runs), "pi3": 0.5})
    legends = master_curve_figure(terms, 3.5).legends
    assert sum(len(legend.texts) for legend in legends) == curves


def test_two_formulas_on_the_same_axes_differ_in_colour():
    methods = [method_of(mine), replace(method_of(mine), name="other")]
    assert len(set(unlike_colours(methods).values())) == 2


def test_figures_fit_a_journals_column_and_embed_truetype(report):
    for path in (report.parent / "figures").glob("*.pdf"):
        content = path.read_bytes()
        assert b"/MediaBox [ 0 0 252 " in content
        assert b"/FontFile2" in content
        assert b"/Type3" not in content


def test_the_latex_tables_escape_names_and_cite_what_the_bibliography_holds(report):
    latex, bibtex = (
        (report.parent / name).read_text("utf-8") for name in ("leaderboard.tex", "methods.bib")
    )
    assert r"\textless{}i\textgreater{}mine" in latex
    cited = {key for keys in re.findall(r"\\cite\{(.+?)\}", latex) for key in keys.split(",")}
    assert cited == set(re.findall(r"^@\w+\{(.+),$", bibtex, re.MULTILINE)) != set()
    for columns, body in re.findall(r"tabular\}\{(\w+)\}(.*?)\\bottomrule", latex, re.DOTALL):
        rows = [line for line in body.splitlines() if line.endswith(r"\\")]
        assert {row.count(" & ") + 1 for row in rows} == {len(columns)}
