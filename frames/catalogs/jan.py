"""The single-bay frames of Jan, Lin and Wu (2010): those of Table 1 and of Appendix B.

fy = 250 MPa is assumed. Where the printed periods are close, sized models come out identical:
2 to 4 at 5 and 20 stories, and 1 and 2 at 10.

             printed T (s)            without P-delta          with          printed Γ1  Γ1
5 stories    1.16, 1.18, 1.19, 1.19   1.15, 1.18, 1.18, 1.18   1.17 to 1.20  1.35-1.36   1.33-1.34
10 stories   2.10, 2.10, 2.16, 2.17   2.09, 2.09, 2.16, 2.18   2.15 to 2.24  1.38-1.39   1.37
20 stories   3.82, 3.88, 3.89, 3.89   3.78, 3.89, 3.89, 3.89   3.94 to 4.07  1.44        1.42
preliminary  3.53                     3.48                     3.60                      1.43
redesigned   2.42                     3.11                     3.20                      1.43
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from frames.frame import Frame
from frames.generators.sized import sized_frame
from frames.layout import Layout
from frames.sections.names import section
from frames.units import g

NAME = "jan-2010"
DESCRIPTION = "One bay, W shapes: 5, 10 and 20 stories, and the worked example"

BAY_WIDTH = 7.0
# The printed 2354 and 1784 "kgf" fit kgf·s²/m for a whole floor, which two frames share.
FLOOR_MASS, ROOF_MASS = 2354 * g / 2, 1784 * g / 2
MODEL: dict[str, Any] = {"fy": 250e6, "hinges": "beams", "hardening": 0.02, "damping": 0.05}

# Table 1: the first period in s of models 1 to 4, designed for growing distances from the fault.
PERIODS = {5: (1.16, 1.18, 1.19, 1.19), 10: (2.10, 2.10, 2.16, 2.17), 20: (3.82, 3.88, 3.89, 3.89)}
# Table 1 gives no members. These are the ρ and the taper of Appendix B's preliminary frame.
RHO, TAPER = 0.16, 0.8

# Appendix B: columns, then beams, from the ground up. A bare weight is that of a W14.
APPENDIX = {
    "preliminary": (
        "159 145 145 132 120 99 99 82 82 74 68 61 53 48 43 38 34 30 26 22",
        "74 74 74 74 61 61 61 53 53 53 53 48 48 43 38 34 30 30 22 W12x19",
    ),
    # Story 15's column is printed as W14x58, which is not rolled. W14x61 is the nearest.
    "redesigned": (
        "W12x252 176 159 159 145 132 132 120 109 99 90 82 74 68 61 48 43 34 26 22",
        "99 90 90 82 82 82 74 74 74 61 53 48 48 43 43 43 38 38 30 W12x22",
    ),
}


def builders() -> dict[str, Callable[[], Frame]]:
    frames: dict[str, Callable[[], Frame]] = {}
    for stories, periods in PERIODS.items():
        for model, period in enumerate(periods, 1):
            name = f"{NAME}/{stories}s-model{model}"
            frames[name] = partial(_sized, name, stories, period)
    for design, members in APPENDIX.items():
        name = f"{NAME}/20s-{design}"
        frames[name] = partial(_listed, name, *members)
    return frames


def _layout(stories: int) -> dict[str, Any]:
    """A square two-way floor puts half of the frame's weight on its beam."""
    masses = [FLOOR_MASS] * (stories - 1) + [ROOF_MASS]
    return {
        "story_height": [4.0] + [3.2] * (stories - 1),
        "bay_width": BAY_WIDTH,
        "floor_mass": masses,
        "gravity": [mass * g / 2 / BAY_WIDTH for mass in masses],
        "leaning_load": [mass * g / 2 for mass in masses],
    }


def _sized(name: str, stories: int, period: float) -> Frame:
    # The printed periods are taken as first-order, as a design program reports them.
    frame = sized_frame(
        stories,
        rho=RHO,
        period=period,
        sections="W14/W14",
        taper=TAPER,
        p_delta=False,
        **_layout(stories),
        **MODEL,
    )
    return replace(frame, name=name, family=f"{NAME}/{stories}s", p_delta=True, asked=())


def _listed(name: str, columns: str, beams: str) -> Frame:
    def rows(shapes: str, count: int) -> list:
        names = (shape if "x" in shape else f"W14x{shape}" for shape in shapes.split())
        return [[section(each)] * count for each in names]

    layout = Layout.of(20, 1, **_layout(20))
    return layout.frame(name, rows(columns, 2), rows(beams, 1), family=f"{NAME}/20s", **MODEL)
