import math

import numpy as np
import pandas as pd
import pytest

from comparisons.reproductions.claims import (
    Claim,
    absolute,
    bounded,
    checks_table,
    claims_table,
    relative,
    unless,
)
from comparisons.reproductions.karavasilis.curves import refit_curve
from comparisons.reproductions.refits import refit


def claim_of(*values):
    return Claim("near 2", [relative(str(value), value, 2, 0.1) for value in values])


@pytest.mark.parametrize(
    ("values", "verdict"),
    [
        ((1.8, 2.2), "holds"),
        ((2.0, 2.21), "holds in part"),
        ((2.0, 1.79, 2.21), "fails"),
        ((math.inf,), "fails"),
        ((2.0, math.nan), "holds in part"),
        ((3.0, math.nan), "fails"),
        ((math.nan,), "not tested"),
        ((), "not tested"),
    ],
)
def test_verdict(values, verdict):
    assert claim_of(*values).verdict == verdict


def test_limits():
    assert relative("", -3.4, -3.1, 0.1).passed and not relative("", 3.1, -3.1, 0.1).passed
    assert absolute("", 0.8, 0.7, 0.1).passed and not absolute("", 0.81, 0.7, 0.1).passed
    assert bounded("", -5, "", high=1).passed and not bounded("", 0.9, "", low=1).passed


def test_a_claim_that_lacks_its_records_shows_no_number_and_cannot_pass():
    claims = unless("needs Takatori", [claim_of(2.0)])
    row = claims_table(claims).iloc[0]
    assert (row["verdict"], row["ours"], row["note"]) == ("not tested", "", "needs Takatori")
    assert checks_table(claims).empty


def test_tables_give_every_value_or_their_range():
    claims = [claim_of(1.9, 2.5), claim_of(1.5, 1.9, 2, 2.1, 2.25, 2.25)]
    table = claims_table(claims)
    assert table["ours"].tolist() == ["1.90, 2.50", "1.50 to 2.25"]
    assert table["passed"].tolist() == [1, 3]
    assert len(checks_table(claims)) == 8


def test_refit_recovers_known_coefficients_and_fails_wrong_ones():
    x = np.linspace(0.1, 3, 40)
    fit = refit("Eq.", lambda a, b: a * x**b, {"a": 1.0, "b": 0.2}, 2.5 * x**0.7)
    assert fit.fitted == pytest.approx({"a": 2.5, "b": 0.7})
    assert fit.claim().verdict == "fails"


def test_refit_that_the_data_cannot_determine_is_not_tested():
    # The starting values are the paper's, so leaving them unchanged would pass by default.
    x = np.ones(40)
    assert (
        refit("Eq.", lambda a, b: a * x**b, {"a": 1.0, "b": 0.2}, x).claim().verdict == "not tested"
    )


def test_the_master_curve_is_refitted_across_r_of_zero():
    pi2, pi3 = (grid.ravel() for grid in np.meshgrid([0.2, 1, 4], np.geomspace(0.2, 5, 9)))
    table = pd.DataFrame({"pi2": pi2, "pi3": pi3, "pi1": (8 - 6 * pi3**-0.1) * pi2**-0.3})
    fit = refit_curve("Eq. 16", table, {"p": -3.1, "q": 4.7, "r": 0.17, "s": -0.24})
    assert fit.fitted == pytest.approx({"p": 8, "q": -6, "r": -0.1, "s": -0.3}, rel=1e-4)
