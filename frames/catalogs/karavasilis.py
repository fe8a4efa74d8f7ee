"""The 216 frames of Karavasilis, Makris, Bazeos and Beskos (2010), with their printed results.

Sections are those of Table 2. E = 200 GPa and shear deformation are assumptions. All 36 values of
ρ agree with the table: 34 to rounding, and two (0.3549 and 0.2748, printed as 0.36 and 0.28) if
rounded first to three places. Our period over the printed one (least, median and greatest) is:

                  with P-delta           without
    36 flexible   0.993, 1.016, 1.024    0.974, 1.000, 1.015
    35 stiff      0.981, 1.014, 1.035    0.967, 0.994, 1.024

Table 2 was read from a copy that is damaged from the 9-story rows on: the stiff period of 9s-6b-3
is illegible, and is NaN, and that of 9s-3b-3 (1.10 s) may be a repeat of the row above.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import product

from frames.errors import FrameError
from frames.frame import Frame, Story
from frames.sections.names import section
from frames.units import g

NAME = "karavasilis-2010"
DESCRIPTION = "Eurocode designs, HEB and IPE, 3 to 20 stories, 3 or 6 bays"

STORY_HEIGHT, BAY_WIDTH, GRAVITY = 3.0, 5.0, 27.5e3
GRADES = (235, 275, 355)
# The paper does not give the stiff family's mass. Its periods and its Vy/W both imply this share.
MASS_SHARE = {"flexible": 1.0, "stiff": 0.53}

# Table 2: three schedules a height, from the ground up, as HEB column-IPE beam(stories).
SCHEDULES = {
    3: ("240-330(1-3)", "260-330(1-3)", "280-330(1-3)"),
    6: ("280-360(1-4) 260-330(5-6)", "300-360(1-4) 280-330(5-6)", "320-360(1-4) 300-330(5-6)"),
    9: (
        "340-360(1) 340-400(2-5) 320-360(6-7) 300-330(8-9)",
        "360-360(1) 360-400(2-5) 340-360(6-7) 320-330(8-9)",
        "400-360(1) 400-400(2-5) 360-360(6-7) 340-330(8-9)",
    ),
    12: (
        "400-360(1) 400-400(2-3) 400-450(4-5) 360-400(6-7) 340-400(8-9) 340-360(10) 340-330(11-12)",
        "450-360(1) 450-400(2-3) 450-450(4-5) 400-450(6-7) 360-400(8-9) 360-360(10) 360-330(11-12)",
        "500-360(1) 500-400(2-3) 500-450(4-5) 450-450(6-7) 400-400(8-9) 400-360(10-11) 400-330(12)",
    ),
    15: (
        "500-300(1) 500-400(2-3) 500-450(4-5) 450-400(6-7) 400-400(8-12) 400-360(13-14) "
        "400-330(15)",
        "550-300(1) 550-400(2-3) 550-450(4-5) 500-400(6-7) 450-400(8-12) 450-360(13-14) "
        "450-330(15)",
        "600-300(1) 600-400(2-3) 600-450(4-5) 550-450(6-7) 500-450(8-9) 500-400(10-12) "
        "500-360(13-14) 500-330(15)",
    ),
    20: (
        "600-300(1) 600-400(2-3) 600-450(4-5) 550-450(6-10) 500-450(11-13) 500-400(14-16) "
        "450-400(17) 450-360(18-19) 450-330(20)",
        "650-300(1) 650-400(2-3) 650-450(4-5) 600-450(6-10) 550-450(11-13) 550-400(14-16) "
        "500-400(17) 500-360(18-19) 500-330(20)",
        "700-300(1) 700-360(2) 700-400(3) 700-450(4-5) 650-450(6-10) 600-450(11-13) "
        "600-400(14-16) 550-400(17) 550-360(18-19) 550-330(20)",
    ),
}

# Tables 2 and 3: ρ; the flexible and stiff periods in s; then for each grade the flexible and
# stiff Vy/W, and uy in m. One period is illegible in the copy that was read.
PRINTED = """\
3s-3b-1   0.47  0.73 0.53  0.40 0.76 0.084  0.47 0.89 0.098  0.61 1.15 0.127
3s-3b-2   0.36  0.69 0.50  0.46 0.87 0.080  0.54 1.02 0.094  0.70 1.32 0.121
3s-3b-3   0.28  0.65 0.47  0.51 0.96 0.080  0.60 1.12 0.094  0.77 1.45 0.121
3s-6b-1   0.54  0.75 0.54  0.38 0.72 0.081  0.45 0.84 0.095  0.58 1.09 0.122
3s-6b-2   0.41  0.70 0.51  0.44 0.83 0.081  0.52 0.98 0.095  0.67 1.26 0.122
3s-6b-3   0.31  0.66 0.48  0.46 0.87 0.075  0.54 1.02 0.088  0.70 1.32 0.113
6s-3b-1   0.38  1.22 0.89  0.22 0.41 0.140  0.26 0.48 0.164  0.33 0.63 0.211
6s-3b-2   0.29  1.17 0.85  0.24 0.45 0.125  0.28 0.53 0.146  0.36 0.68 0.189
6s-3b-3   0.24  1.13 0.82  0.25 0.47 0.125  0.29 0.55 0.146  0.38 0.71 0.189
6s-6b-1   0.43  1.25 0.90  0.21 0.40 0.140  0.25 0.46 0.164  0.32 0.60 0.211
6s-6b-2   0.33  1.19 0.86  0.23 0.43 0.138  0.27 0.51 0.161  0.35 0.65 0.208
6s-6b-3   0.27  1.15 0.83  0.24 0.45 0.138  0.28 0.53 0.161  0.36 0.68 0.208
9s-3b-1   0.28  1.55 1.13  0.18 0.33 0.180  0.21 0.39 0.211  0.27 0.50 0.272
9s-3b-2   0.24  1.52 1.10  0.18 0.33 0.175  0.21 0.39 0.205  0.27 0.50 0.264
9s-3b-3   0.18  1.46 1.10  0.19 0.35 0.175  0.22 0.41 0.205  0.29 0.53 0.264
9s-6b-1   0.32  1.57 1.14  0.17 0.31 0.175  0.20 0.36 0.205  0.25 0.47 0.264
9s-6b-2   0.28  1.53 1.12  0.18 0.33 0.175  0.21 0.39 0.205  0.27 0.50 0.264
9s-6b-3   0.21  1.47 nan   0.18 0.34 0.175  0.21 0.40 0.205  0.28 0.52 0.264
12s-3b-1  0.24  1.90 1.40  0.15 0.27 0.225  0.17 0.32 0.263  0.22 0.41 0.340
12s-3b-2  0.26  1.78 1.31  0.16 0.29 0.225  0.18 0.34 0.263  0.24 0.44 0.340
12s-3b-3  0.19  1.72 1.26  0.17 0.31 0.225  0.19 0.36 0.263  0.25 0.46 0.340
12s-6b-1  0.28  1.90 1.39  0.13 0.25 0.215  0.16 0.29 0.252  0.20 0.38 0.325
12s-6b-2  0.30  1.78 1.31  0.15 0.27 0.215  0.17 0.32 0.252  0.22 0.41 0.325
12s-6b-3  0.22  1.72 1.26  0.15 0.29 0.215  0.18 0.34 0.252  0.23 0.43 0.325
15s-3b-1  0.13  2.29 1.68  0.11 0.21 0.265  0.13 0.24 0.310  0.17 0.31 0.400
15s-3b-2  0.10  2.22 1.63  0.12 0.21 0.265  0.14 0.25 0.310  0.18 0.32 0.400
15s-3b-3  0.11  2.10 1.53  0.13 0.24 0.265  0.16 0.29 0.310  0.20 0.37 0.400
15s-6b-1  0.15  2.30 1.66  0.11 0.20 0.250  0.13 0.23 0.293  0.16 0.30 0.378
15s-6b-2  0.11  2.21 1.62  0.11 0.21 0.250  0.13 0.24 0.293  0.17 0.31 0.378
15s-6b-3  0.13  2.10 1.52  0.12 0.23 0.230  0.14 0.27 0.269  0.19 0.34 0.347
20s-3b-1  0.11  2.82 2.10  0.09 0.16 0.325  0.10 0.19 0.380  0.14 0.25 0.491
20s-3b-2  0.09  2.76 2.00  0.09 0.17 0.325  0.11 0.20 0.380  0.14 0.26 0.491
20s-3b-3  0.07  2.73 2.00  0.10 0.17 0.325  0.11 0.20 0.380  0.14 0.26 0.491
20s-6b-1  0.13  2.75 2.00  0.09 0.16 0.285  0.10 0.19 0.334  0.13 0.24 0.431
20s-6b-2  0.10  2.70 1.98  0.09 0.16 0.290  0.10 0.19 0.339  0.14 0.25 0.438
20s-6b-3  0.08  2.67 1.97  0.09 0.17 0.275  0.11 0.19 0.322  0.14 0.25 0.415
"""


@dataclass(frozen=True)
class Published:
    """What the paper prints for one frame, in s and m. An illegible value is NaN."""

    rho: float
    period: float
    vy_over_w: float
    uy: float


def published(name: str) -> Published:
    """The values of Tables 2 and 3 for the catalog frame of that name."""
    if name not in builders():
        raise FrameError(f"{name!r} is not a frame of the {NAME} catalog")
    design, mass, grade = name.removeprefix(f"{NAME}/").rsplit("-", 2)
    row = next(line.split() for line in PRINTED.splitlines() if line.startswith(design))
    rho, *values = map(float, row[1:])
    stiff = list(MASS_SHARE).index(mass)
    first = 2 + 3 * GRADES.index(int(grade[1:]))
    return Published(rho, values[stiff], values[first + stiff], values[first + 2])


def builders() -> dict[str, Callable[[], Frame]]:
    frames: dict[str, Callable[[], Frame]] = {}
    for stories, bays, number, mass, grade in product(
        SCHEDULES, (3, 6), (1, 2, 3), MASS_SHARE, GRADES
    ):
        name = f"{NAME}/{stories}s-{bays}b-{number}-{mass}-S{grade}"
        schedule = SCHEDULES[stories][number - 1]
        frames[name] = partial(_build, name, schedule, bays, MASS_SHARE[mass], grade)
    return frames


def _build(name: str, schedule: str, bays: int, mass_share: float, grade: int) -> Frame:
    mass = mass_share * GRAVITY * bays * BAY_WIDTH / g
    stories: list[Story] = []
    for column, beam, first, last in re.findall(r"(\d+)-(\d+)\((\d+)-?(\d*)\)", schedule):
        columns, beams = (section(f"HEB{column}"),) * (bays + 1), (section(f"IPE{beam}"),) * bays
        count = int(last or first) - int(first) + 1
        stories += [Story(STORY_HEIGHT, columns, beams, mass, GRAVITY)] * count
    family = f"{NAME}/{len(stories)}s"
    return Frame(name, (BAY_WIDTH,) * bays, tuple(stories), fy=grade * 1e6, family=family)
