"""The SAC Los Angeles buildings, pre-Northridge: one of the two north-south frames of each.

Members and masses are those of FEMA 355C (2000), Appendix B. The model is its M1: centrelines,
bilinear hinges at the expected yield stresses, and P-delta.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from frames.catalogs.schedules import shapes
from frames.files.explicit import explicit_frame
from frames.frame import Frame
from frames.units import foot, g

NAME = "sac"
DESCRIPTION = "The Los Angeles 3-, 9- and 20-story buildings, as bilinear centreline frames"

MODEL = {"fy_beam_mpa": 339.2, "fy_column_mpa": 397.8, "damping": 0.02, "shear_deformation": False}
# On a floor and on the roof of the 3-story frame, whose bays are 30 ft. The taller frames' loads
# are not in the sources read, and are assumed to be these, scaled to their bays.
SPAN_KN_M, OUTER_KN, INNER_KN = (14.594, 12.405), (109.375, 93.75), (155.36, 137.95)

BUILDINGS: dict[str, dict[str, Any]] = {
    "la3": {
        "bay_width_ft": [30] * 4,
        "story_height_ft": [13] * 3,
        "columns": [shapes("W14x257 311 311 257 68")] * 3,
        "beams": [[beam] * 3 + ["W21x44"] for beam in shapes("W33x118 W30x116 W24x68")],
        "pinned_bays": [4],
        "weak_axis_lines": [5],
        "floor_mass_t": [478.169, 478.169, 517.354],
    },
    "la9": {
        "bay_width_ft": [30] * 5,
        "story_height_ft": [12, 18] + [13] * 8,
        "basements": 1,
        "base": "pinned",
        "outer_columns": shapes("W14x370*5 283*2 257*2 233"),
        "inner_columns": shapes("W14x500*3 455*2 370*2 283*2 257"),
        "splice_stories": [3, 5, 7, 9],
        "splice_height_ft": 6,
        "beams": shapes("W36x160*3 135*4 W30x99 W27x84 W24x68"),
        "pinned_right_ends": [5],
        "weak_axis_lines": [6],
        "floor_mass_t": [482.5, 503.781] + [495.171] * 7 + [533.407],
    },
    "la20": {
        "bay_width_ft": [20] * 5,
        "story_height_ft": [12, 12, 18] + [13] * 19,
        "basements": 2,
        "base": "pinned",
        "outer_columns": shapes("box15x15x2in*4 1.25in*3 1in*9 0.75in*5 0.5in"),
        "inner_columns": shapes("W24x335*7 229*6 192*3 131*3 117*2 84"),
        "splice_stories": [4, 7, 13, 16, 19, 21],
        "splice_height_ft": 6,
        "beams": shapes("W14x22 W30x99*5 108*6 99*6 W27x84*2 W24x62 W21x50"),
        "pinned_bays": [[1, 2, 3, 4, 5]] + [[]] * 21,
        "inner_doubler_in": [0] * 15 + [0.625] * 5 + [0] * 2,
        "floor_mass_t": [265.61, 265.61, 281.881] + [275.533] * 18 + [292.316],
        "damping_modes": [1, 5],
    },
}


def builders() -> dict[str, Callable[[], Frame]]:
    return {f"{NAME}/{key}": partial(_build, key) for key in BUILDINGS}


def _build(key: str) -> Frame:
    table = BUILDINGS[key]
    widths, masses = table["bay_width_ft"], table["floor_mass_t"]
    span, outer, inner = (
        [load * widths[0] / 30 for load in [floor] * (len(masses) - 1) + [roof]]
        for floor, roof in (SPAN_KN_M, OUTER_KN, INNER_KN)
    )
    # The rest of each floor's seismic weight leans on the frame.
    leaning = [
        mass * g - w * sum(widths) * foot - 2 * end - (len(widths) - 1) * middle
        for mass, w, end, middle in zip(masses, span, outer, inner, strict=True)
    ]
    loads = {
        "gravity_kn_m": span,
        "outer_joint_load_kn": outer,
        "inner_joint_load_kn": inner,
        "leaning_load_kn": leaning,
    }
    return explicit_frame(table | loads | MODEL | {"name": f"{NAME}/{key}"})
