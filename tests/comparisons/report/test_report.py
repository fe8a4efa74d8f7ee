"""The page as a whole: its verdict, its leaderboards and its links."""

import csv
import re
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace
from urllib.request import url2pathname

import numpy as np
import pandas as pd
import pytest

from approximations.registry import method_of
from comparisons import load_results, run_campaign, validate, write_report
from comparisons.report.leaderboards import Board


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


def test_the_verdict_says_how_large_a_weakest_group_must_be(report):
    assert "a group of 10 runs or more" in report.read_text(encoding="utf-8")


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


def test_a_report_of_failures_alone_says_so_and_clears_an_earlier_one(
    mine, visit, made_up, tmp_path
):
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


def test_every_file_that_is_named_is_a_link_that_leads_to_it(visit, report):
    page = visit(report)
    links = page.eval_on_selector_all("a:not([href^='#'])", "links => links.map(a => a.pathname)")
    paths = {Path(url2pathname(link)) for link in links}
    assert all(path.is_file() for path in paths)
    written = {path for path in report.parent.rglob("*.*") if path.suffix != ".html"}
    assert {path for path in written if "histories" not in path.parts} <= paths
    unlinked = page.locator("span.file:not(:has(a))").all_text_contents()
    assert not [text for text in unlinked if re.search(r"\.(csv|tex|bib|pdf)$", text)]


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


def test_the_verdict_gives_the_best_of_each_league_once(mine, visit, report, campaign_folder):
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
