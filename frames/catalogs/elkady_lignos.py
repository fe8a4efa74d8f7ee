"""The special moment frame archetypes of Elkady and Lignos (2014, 2015): one of two frames.

Members, doublers, masses and loads are those of the authors' OpenSees scripts.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from frames.catalogs.schedules import shapes
from frames.files.explicit import explicit_frame
from frames.frame import Frame
from frames.keys import KIP
from frames.units import inch

NAME = "elkady-lignos"
DESCRIPTION = "Special moment frames of 2 to 20 stories, with IMK hinges, RBS and panel zones"

MODEL = {
    "bay_width_ft": [20] * 3,
    "e_ksi": 29000,
    "fy_ksi": 55,
    "damping": 0.02,
    "hinge_model": "imk",
    "connection": "rbs",
    "panel_zones": "skiadopoulos",
}
KG_PER_KIP_S2_IN = KIP / inch
# On the first floor, a typical one and the roof.
BY_FLOOR = {
    "story_height_ft": (15, 13, 13),
    "floor_mass_kg": tuple(KG_PER_KIP_S2_IN * mass for mass in (1.8647, 1.8338, 1.7325)),
    "outer_joint_load_kip": (28.75, 28.225, 23.313),
    "inner_joint_load_kip": (43.125, 42.338, 34.969),
    "leaning_load_kip": (693.45, 689.775, 620.888),
}
# Outer columns, inner columns, beams, and outer and inner doublers in hundredths of an inch.
SCHEDULES = {
    2: ("W24x131*2", "W24x162*2", "W30x132 W16x31", "38 0", "119 0"),
    4: ("W24x103*3 62", "W24x103*3 62", "W21x73*2 57*2", "0 0 0 0", "31 31 31 31"),
    8: (
        "W24x146*3 131*4 94",
        "W24x192*3 176*2 131*2 94",
        "W30x108 116*2 W27x94*2 84*2 W21x68",
        "0 6 6 0 0 0 0 0",
        "38 44 63 31 56 44 56 31",
    ),
    12: (
        "W24x229*3 192*2 162*2 131*4 84",
        "W24x279*3 250*2 207*2 176*2 131*2 94",
        "W30x124 132*3 116*4 W27x94*2 W24x84*2",
        "0 0 0 0 0 0 6 6 0 0 6 6",
        "6 19 38 38 44 44 63 63 56 56 56 56",
    ),
    20: (
        "W14x500*3 455*4 370*4 311*2 283*2 233*2 193*2 132",
        "W36x527*3 487*2 439*2 393*2 359*2 328*2 260*2 232*2 194*2 150",
        "W33x152*3 169*9 152*3 W24x207*3 76*2",
        "0 0 0 0 0 0 0 0 0 0 0 0 0 0 13 6 100 100 6 6",
        "0 0 0 0 0 0 0 0 13 13 25 25 38 38 31 81 100 100 0 0",
    ),
}


def builders() -> dict[str, Callable[[], Frame]]:
    return {f"{NAME}/smf{stories}": partial(build, stories) for stories in SCHEDULES}


def build(stories: int) -> Frame:
    outer, inner, beams, *doublers = SCHEDULES[stories]
    table: dict[str, Any] = {
        key: [first, *[typical] * (stories - 2), roof]
        for key, (first, typical, roof) in BY_FLOOR.items()
    }
    for side, plates in zip(("outer", "inner"), doublers, strict=True):
        table[f"{side}_doubler_in"] = [int(plate) / 100 for plate in plates.split()]
    table |= {
        "name": f"{NAME}/smf{stories}",
        "base": "pinned" if stories == 2 else "fixed",
        "outer_columns": shapes(outer),
        "inner_columns": shapes(inner),
        "beams": shapes(beams),
        "splice_stories": list(range(3, stories, 2)),
        "damping_modes": [1, min(stories, 3)],
    }
    return explicit_frame(table | MODEL)
