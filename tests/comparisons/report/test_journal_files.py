"""The figures and LaTeX tables that a report writes for a journal."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from approximations.registry import method_of
from comparisons.figures.method_colours import unlike_colours
from comparisons.figures.overview import master_curve_figure


@pytest.mark.parametrize(("runs", "curves"), [(3, 0), (60, 2)])
def test_the_master_curves_legend_names_only_what_is_drawn(runs, curves):
    terms = pd.DataFrame({"pi1": 2.0, "pi2": np.geomspace(0.2, 1, runs), "pi3": 0.5})
    legends = master_curve_figure(terms, 3.5).legends
    assert sum(len(legend.texts) for legend in legends) == curves


def test_two_formulas_on_the_same_axes_differ_in_colour(mine):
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
